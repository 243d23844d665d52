# NACID, Fig. 11 and 12: a grid with the repository at a corner.
# The paper gives neither the slot nor the range. The slot is its update interval, and 6 is the range that section 6.2.1 finds enough.
version: 1
topology: grid:10x10
cache: {policy: lru}
workload: {zipf: {contents: 5000}, warmup: auto, requests: 100000, rate: 100}
schemes:
  - lce
  - lcd
  - probcache: {variant: ccnsim, t_tw: 10, label: probcache}
  - fixed: {p: 0.1, label: fixed}
  - nacid: {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, filter_bytes: 5120, label: nacid}
seeds: {max: 3}
sweep: {workload.zipf.alpha: [0.5, 0.8, 1], cache.size: [100, 300]}
