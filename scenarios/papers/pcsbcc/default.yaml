# PCSBCC, Fig. 1 to 3, with 50 requests/s in the whole network for 200 s: the default case, and other thresholds and periods.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50, policy: lru}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 5000}, warmup: 0, requests: 10000, rate: 50}
schemes:
  - betw
  - catt: {range: 2, label: catt}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.02, period: 100ms, label: PCSBCC}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.02, period: 10ms, label: period 10ms}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.02, period: 300ms, label: period 300ms}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.002, period: 100ms, label: threshold 0.002}
  - pcsbcc: {popularity: rank, degree: raw, threshold: 0.2, period: 100ms, label: threshold 0.2}
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 100ms, label: normalised degree}
seeds: 3
