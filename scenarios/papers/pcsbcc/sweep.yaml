# PCSBCC, Fig. 1 and 2, with 50 requests/s at each router for 200 s. The degree of Eq. 4 is the number of links.
# papers/pcsbcc/per-consumer has the paper's own threshold and period for the same requests.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50, policy: lru}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 5000}, warmup: 0, requests: 500000, rate: 2500}
schemes:
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.02, period: 10ms, label: period 10ms}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.02, period: 300ms, label: period 300ms}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.002, period: 100ms, label: threshold 0.002}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.2, period: 100ms, label: threshold 0.2}
seeds: 5
