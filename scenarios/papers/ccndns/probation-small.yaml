# CCndnS, Fig. 6: LRU against the paper's "SLRU", with small caches. Core routers have 1.5 or 2 times an edge router's.
# Files and caches are a tenth of the paper's.
version: 1
topology: abilene
forwarding: fastest
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 155}
routers: {r1: {size: 110}, r3: {size: 110}, r4: {size: 110}, r5: {size: 110}, r8: {size: 220}, r9: {size: 220},
  r2: {size: 165}, r6: {size: 165}, r7: {size: 165}, r10: {size: 165}, r11: {size: 165}}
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
