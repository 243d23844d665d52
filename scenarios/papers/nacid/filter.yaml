# NACID, Fig. 14: the size of the adverts' Bloom filter.
version: 1
topology: grid:10x10
workload: {zipf: {alpha: 1, contents: 5000}, warmup: auto, requests: 50000, rate: 100}
schemes:
  - nacid: {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, label: nacid}
seeds: {max: 3}
sweep: {cache.size: [100, 300], schemes.nacid.filter_bytes: [40, 1280, 5120]}
