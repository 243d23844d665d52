# CCndnS, Fig. 13: Seattle's cache (r4) grows, and those of Kansas City (r8) and Houston (r9) stay large.
# Every router has its own size, so the warning about the budget is expected.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
routers: {r4: {size: 1000}, r8: {size: 20000}, r9: {size: 20000}, r1: &small {size: 1000},
  r2: *small, r3: *small, r5: *small, r6: *small, r7: *small, r10: *small, r11: *small}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 800000
  requests: 100000
schemes:
  - lce
  - ccndns: {segments: 3, hops: 7, label: ccndns}
seeds: 5
sweep: {routers.r4.size: [1000, 30000]}
