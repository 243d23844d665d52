# NACID, Fig. 11(a) after the longest automatic warm-up, to see whether LCD still gains. No claim runs it.
version: 1
topology: grid:10x10
cache: {size: 100, policy: lru}
workload: {zipf: {alpha: 0.5, contents: 5000}, warmup: 2000000, requests: 100000, rate: 100}
schemes:
  - lcd
  - nacid: {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, filter_bytes: 5120, label: nacid}
seeds: {max: 3}
