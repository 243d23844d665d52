# NACID, Fig. 4: the predictors against LRU in one cache, on the first tenth of Kosarak.
version: 1
topology: line:1
workload: {trace: kosarak-prefix, rate: 1, arrivals: constant}
schemes: # the paper gives no slot length; 200 s is its update interval
  - lce: {policy: lru, label: lru}
  - lce: {policy: {sma: {slot: 200s, window: 5}}, label: sma}
  - lce: {policy: {ewma: {slot: 200s, smoothing: 0.3}}, label: ewma}
  - lce: {policy: {ar: {slot: 200s, order: 3}}, label: ar}
  - lce: {policy: {sma: {slot: 10000s, window: 5}}, label: sma-long}
  - lce: {policy: {ewma: {slot: 10000s, smoothing: 0.3}}, label: ewma-long}
  - lce: {policy: {ar: {slot: 10000s, order: 3}}, label: ar-long}
seeds: 2 # nothing here is random, and the second seed shows it
sweep: {cache.size: [100, 500]}
