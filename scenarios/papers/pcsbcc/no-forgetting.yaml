# As papers/pcsbcc/normalised, which has the baselines, but distances to copies only fall, as section 4.2.1 has it.
version: 1
topology: locality:50
producers: {routers: edge, random: 2}
cache: {size: 50, policy: lru}
forwarding: flood
workload: {zipf: {alpha: 0.7, contents: 5000}, warmup: 0, requests: 500000, rate: 2500}
schemes:
  - pcsbcc: {popularity: rank, degree: normalised, threshold: 0.02, period: 100ms, copy_memory: 0s, label: normalised degree}
sweep: {workload.zipf.contents: [5000, 10000]}
seeds: 5
