# PCSBCC, Fig. 3: papers/pcsbcc/per-consumer with the degree of Eq. 4 normalised.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50}
workload: {zipf: {alpha: 0.7, contents: 5000}, requests: 500000, rate: 2500}
schemes:
  - pcsbcc: {popularity: rank, degree: normalised, label: normalised degree}
seeds: 3
