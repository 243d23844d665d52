# PCSBCC, Fig. 3, cut to 24 s for containers: best routes, 20 contents and caches of 2.
# Eq. 7 caches so rarely that with more contents a few chance copies would decide so short a run.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 2}
workload: {zipf: {alpha: 0.7, contents: 20}, warmup: 1200, requests: 8400, rate: 400}
schemes:
  - pcsbcc: {popularity: rank, label: PCSBCC}
seeds: 1
