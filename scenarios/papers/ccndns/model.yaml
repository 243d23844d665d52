# CCndnS, Fig. 14 to 16: the model (models.csv), where two pairs of edge routers ask for each other's files.
# All four flows cross Sunnyvale (r5), the paper's R2. Both S = 3 and S = 6 give the C_r of Fig. 14.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r4], producers: [r3]}
  - {routers: [r3], producers: [r4]}
  - {routers: [r5], producers: [r1]}
  - {routers: [r1], producers: [r5]}
cache: {size: 25000}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 800000
  requests: 150000
schemes:
  - ccndns: {segments: 3, hops: 7, label: ccndns-s3}
  - ccndns: {segments: 6, hops: 7, label: ccndns-s6}
seeds: 5
