# PCSBCC, Fig. 1 to 3: the default case, and other thresholds and periods. 50 requests/s in all, for 200 s.
# The last two entries read Eq. 4 in the other ways that the paper allows.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 5000}, requests: 10000, rate: 50}
schemes:
  - betw
  - catt
  - pcsbcc: {popularity: rank, period: 100ms, label: PCSBCC}
  - pcsbcc: {popularity: rank, period: 10ms, label: period 10ms}
  - pcsbcc: {popularity: rank, period: 300ms, label: period 300ms}
  - pcsbcc: {popularity: rank, period: 100ms, threshold: 0.002, label: threshold 0.002}
  - pcsbcc: {popularity: rank, period: 100ms, threshold: 0.2, label: threshold 0.2}
  - pcsbcc: {popularity: rank, period: 100ms, degree: normalised, label: normalised degree}
  - pcsbcc: {popularity: rank, period: 100ms, hosts: merged, label: merged hosts}
seeds: 3
