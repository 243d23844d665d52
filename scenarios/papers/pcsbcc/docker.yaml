# PCSBCC, Fig. 3, cut to 36 s for containers: best routes, 20 contents and caches of 2.
# Eq. 7 caches so rarely that with more contents a few chance copies would decide so short a run.
# The period keeps the paper's one draw for five requests.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 2}
workload: {zipf: {alpha: 0.7, contents: 20}, warmup: 1800, requests: 9000, rate: 300}
schemes:
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 833ms, label: PCSBCC}
seeds: 1
