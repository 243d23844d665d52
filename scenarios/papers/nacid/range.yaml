# NACID, Fig. 13: how far the adverts travel.
version: 1
topology: grid:10x10
workload: {zipf: {alpha: 1, contents: 5000}, warmup: auto, requests: 50000, rate: 100}
schemes:
  - nacid: {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      filter_bytes: 5120, label: nacid}
seeds: {max: 5}
sweep: {cache.size: [100, 300], schemes.nacid.range: [2, 6, 12]}
