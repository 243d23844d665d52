# CCndnS, Fig. 9, cut to 24 s for containers: fewer and shorter files.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 100}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 50}
  files: {mean_chunks: 20}
  warmup: 3000
  requests: 5400
  rate: 350
schemes: [{ccndns: {segments: 3, hops: 7}}]
