# CCndnS, Fig. 3: the number of segments at Zipf 1.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 10000}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 450000
  requests: 250000
schemes:
  - ccndn: {segments: 2, hops: 7, label: ccndn-s2}
  - ccndn: {segments: 3, hops: 7, label: ccndn-s3}
  - ccndn: {segments: 5, hops: 7, label: ccndn-s5}
seeds: 5
