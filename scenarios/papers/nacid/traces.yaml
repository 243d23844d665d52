# NACID, Fig. 16: five of its data sets and the first tenth of Kosarak, each to its end. all-traces has the whole figure.
version: 1
topology: grid:10x10
cache: {size: 100, policy: lru}
workload: {trace: retail, warmup: auto, rate: 100}
schemes:
  - lce
  - lcd
  - probcache: {variant: ccnsim, t_tw: 10, label: probcache}
  - fixed: {p: 0.1, label: fixed}
  - nacid: {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, filter_bytes: 5120, label: nacid}
seeds: {max: 3}
sweep: {workload.trace: [kosarak-prefix, retail, t10i4d100k, chess, connect, mushroom]}
