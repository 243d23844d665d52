# CCndnS, Fig. 8 and 9 (S = 5, H = 7) and Fig. 10 (S = 3, H = 4): what skipping saves, and its errors.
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
  warmup: 150000
  requests: 100000
schemes:
  - ccndn: {segments: 5, label: ccndn-s5}
  - ccndns: {segments: 5, label: ccndns-s5}
  - ccndns: {hops: 4, label: ccndns-s3}
seeds: 3
sweep: {cache.size: [100, 2500]}
