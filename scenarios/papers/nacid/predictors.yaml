# NACID, Fig. 4: the predictors against LRU in one cache, on the first tenth of Kosarak.
version: 1
topology: line:1
workload: {trace: kosarak-prefix, rate: 1, arrivals: constant}
schemes:
  - lce: {policy: lru, label: lru}
  - lce: {policy: sma, label: sma}
  - lce: {policy: ewma, label: ewma}
  - lce: {policy: ar, label: ar}
  - lce: {policy: {sma: {slot: 10000s}}, label: sma-long} # the paper gives no slot length
seeds: 1 # nothing here is random
sweep: {cache.size: [100, 500]}
