# CCndnS, Fig. 3: CCndn at Zipf 2.5.
# Files and caches are a tenth of the paper's.
version: 1
topology: abilene
forwarding: fastest
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 500}
workload:
  catalogue: per-producer
  zipf: {alpha: 2.5, contents: 500}
  files: {mean_chunks: 50}
  warmup: 50000
  requests: 50000
schemes: [ccndn]
seeds: 3
