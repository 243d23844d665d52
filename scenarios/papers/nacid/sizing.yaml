# NACID, Fig. 19: uneven cache sizes, on the two dense topologies and two sparse ones.
version: 1
topology: geant
cache: {size: 100}
workload: {zipf: {alpha: 1, contents: 5000}, warmup: 70000, requests: 20000, rate: 100}
schemes: [nacid]
seeds: 3
sweep:
  topology: [ccnsim-abilene, dtelecom, geant, level3]
  cache.sizing: [uniform, degree, closeness, betweenness, repo-closeness]
