# PCSBCC, Fig. 1 and 2, with 50 requests/s at each of the 19 edge routers for 200 s. The degree of Eq. 4 is normalised.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50, policy: lru}
forwarding: flood
consumers: edge
workload: {zipf: {alpha: 0.7, contents: 5000}, warmup: 0, requests: 190000, rate: 950}
schemes:
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 100ms, label: normalised degree}
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 10ms, label: period 10ms}
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 300ms, label: period 300ms}
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.002, period: 100ms, label: threshold 0.002}
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.2, period: 100ms, label: threshold 0.2}
seeds: 3
