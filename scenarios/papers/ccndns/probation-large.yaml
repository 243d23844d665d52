# CCndnS, Fig. 6: LRU against the paper's "SLRU", with large caches. Core routers have 1.5 or 2 times an edge router's.
# LCD with probation-lru is left out, as it needs a warm-up of more than 5 million requests.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 14091}
routers: {r1: &edge {size: 10000}, r3: *edge, r4: *edge, r5: *edge, r8: &core {size: 20000}, r9: *core,
  r2: &between {size: 15000}, r6: *between, r7: *between, r10: *between, r11: *between}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 1500000
  requests: 200000
schemes:
  - lcd
  - ccndn: {segments: 3, hops: 7, label: ccndn}
  - ccndn: {segments: 3, hops: 7, policy: {probation-lru: {position: 0.9}}, label: ccndn-probation}
seeds: 5
