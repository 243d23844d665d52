# CCndnS, Fig. 4 and 5: CCndn against LCE, LCD and MCD.
# Files and caches are a tenth of the paper's.
version: 1
topology: abilene
forwarding: fastest
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 50}
  warmup: 200000
  requests: 100000
schemes: [lce, lcd, mcd, ccndn]
seeds: 3
sweep: {cache.size: [100, 500, 2500]}
