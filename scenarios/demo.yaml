# No caching against the two classic schemes: 9 runs of 5 seconds each.
version: 1
topology: abilene
cache: {size: 50}
workload:
  zipf: {alpha: 0.8, contents: 2000}
  warmup: 4000
  requests: 6000
  rate: 2000
schemes: [none, lce, lcd]
seeds: 3
