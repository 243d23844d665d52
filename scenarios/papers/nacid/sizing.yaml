# NACID, Fig. 19 on a dense topology, with the repository at a random router. No claim runs it: topologies has the figure.
version: 1
topology: level3
producers: {random: 1}
cache: {size: 100}
workload: {zipf: {alpha: 1, contents: 5000}, warmup: auto, requests: 50000, rate: 46}
schemes:
  - nacid: {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, filter_bytes: 5120, label: nacid}
seeds: {max: 10}
sweep:
  cache.sizing: [uniform, degree, closeness, betweenness, repo-closeness]
