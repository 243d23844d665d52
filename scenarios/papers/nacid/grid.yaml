# NACID, Fig. 11 and 12: a grid with the repository at a corner.
version: 1
topology: grid:10x10
workload: {zipf: {contents: 5000}, warmup: 100000, requests: 20000, rate: 100}
schemes: [lce, lcd, probcache, {fixed: {p: 0.1, label: fixed}}, nacid]
seeds: 3
sweep: {workload.zipf.alpha: [0.5, 0.8, 1], cache.size: [100, 300]}
