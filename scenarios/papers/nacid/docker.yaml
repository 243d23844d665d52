# NACID, Fig. 11(a) on its 100 routers, in 38 s a run. The catalogue, the caches, the filter and the requests in a period are
# a tenth of the paper's, so that the caches fill and every router advertises five times.
version: 1
topology: grid:10x10
cache: {size: 10, policy: lru}
workload: {zipf: {alpha: 0.5, contents: 500}, warmup: 6000, requests: 5400, rate: 300}
schemes:
  - lcd
  - nacid: {steer: any, spread: tree, period: 6667ms, slot: 6667ms, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, filter_bytes: 512, label: nacid}
seeds: 1
