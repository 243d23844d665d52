version: 1
topology: tree:2x3
consumers: leaves
cache: {size: 50}
workload:
  zipf: {alpha: 0.8, contents: 1000}
  warmup: 5000
  requests: 10000
schemes: [lce, {far: {hops: 3}}]
seeds: 2
sweep: {cache.policy: [lru, mru]}
