# PCSBCC, Fig. 4 at 10,000 contents, with 50 requests/s in the whole network for 200 s.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50, policy: lru}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 10000}, warmup: 0, requests: 10000, rate: 50}
schemes:
  - betw
  - catt: {range: 2, label: catt}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.02, period: 100ms, label: PCSBCC}
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 100ms, label: normalised degree}
seeds: 3
