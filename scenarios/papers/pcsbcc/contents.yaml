# PCSBCC, Fig. 4 at 10,000 contents. 50 requests/s in all, for 200 s.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 10000}, requests: 10000, rate: 50}
schemes:
  - betw
  - catt
  - pcsbcc: {popularity: rank, period: 100ms, label: PCSBCC}
seeds: 3
