# CCndnS, Fig. 8 and 9 (S = 5, H = 7) and Fig. 10 (H = 4): what skipping saves, and its errors. LCE is for Fig. 12.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 25000}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 750000
  requests: 100000
schemes:
  - lce
  - ccndn: {segments: 5, hops: 7, label: ccndn-s5}
  - ccndns: {segments: 5, hops: 7, label: ccndns-s5}
  - ccndns: {segments: 3, hops: 4, label: ccndns-s3}
  - ccndns: {segments: 18, hops: 4, label: ccndns-s18}
seeds: 5
