# CCndnS, Fig. 6: LRU against the paper's "SLRU", with large caches. Core routers have 1.5 or 2 times an edge router's.
# Files and caches are a tenth of the paper's.
version: 1
topology: abilene
forwarding: fastest
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 1550}
routers: {r1: {size: 1100}, r3: {size: 1100}, r4: {size: 1100}, r5: {size: 1100}, r8: {size: 2200}, r9: {size: 2200},
  r2: {size: 1650}, r6: {size: 1650}, r7: {size: 1650}, r10: {size: 1650}, r11: {size: 1650}}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 50}
  warmup: 200000
  requests: 100000
schemes:
  - lcd
  - lcd: {policy: probation-lru, label: lcd-probation}
  - ccndn
  - ccndn: {policy: probation-lru, label: ccndn-probation}
seeds: 3
