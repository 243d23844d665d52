# PCSBCC, Fig. 3 and 4, with 50 requests/s at each router for 200 s. The degree of Eq. 4 is normalised.
# CATT does not flood here, as that alone would add more than half to the cost.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50, policy: lru}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 5000}, warmup: 0, requests: 500000, rate: 2500}
schemes:
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 100ms, label: normalised degree}
  - betw
  - betw: {forwarding: best-route, label: routed betw}
  - catt: {range: 2, forwarding: best-route, label: routed catt}
sweep: {workload.zipf.contents: [5000, 10000]}
seeds: 5
