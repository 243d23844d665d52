# CCndnS, Fig. 14 to 16: the model (models.csv), where two pairs of edge routers ask for each other's files.
# Files and caches have the paper's sizes, since Eq. 7 depends on a file's length. The model takes best routes.
version: 1
topology: abilene
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1], producers: [r4]}
  - {routers: [r4], producers: [r1]}
  - {routers: [r3], producers: [r5]}
  - {routers: [r5], producers: [r3]}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 250000
  requests: 350000
schemes:
  - ccndns: {label: ccndns-s3}
  - ccndns: {segments: 5, label: ccndns-s5}
seeds: 3
sweep: {cache.size: [1000, 5000]}
