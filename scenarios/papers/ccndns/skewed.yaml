# CCndnS, Fig. 3a: CCndn at Zipf 2.5.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 5000}
workload:
  catalogue: per-producer
  zipf: {alpha: 2.5, contents: 500}
  files: {mean_chunks: 500}
  warmup: 200000
  requests: 100000
schemes:
  - ccndn: {segments: 3, hops: 7, label: ccndn}
seeds: 5
