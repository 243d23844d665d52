# NACID, Fig. 18: the eight topologies of Fig. 17, with the repository at the first router.
version: 1
topology: geant
cache: {size: 100}
workload: {zipf: {alpha: 1, contents: 5000}, warmup: 100000, requests: 20000, rate: 100}
schemes: [lce, lcd, probcache, {fixed: {p: 0.1, label: fixed}}, nacid]
seeds: 3
sweep:
  topology: [ccnsim-abilene, dtelecom, geant, level3, ndn-testbed, tiger, ccnsim-tree, ccnsim-grid100]
