# PCSBCC, Fig. 3 at a cache of 50, with 50 requests/s at each router for 200 s.
# Interests take the best route. --set forwarding=flood is the paper's way, at about 20 times the cost.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50}
workload: {zipf: {alpha: 0.7, contents: 5000}, requests: 500000, rate: 2500}
schemes:
  - betw
  - pcsbcc: {popularity: rank, label: PCSBCC}
seeds: 3
