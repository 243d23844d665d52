# NACID, Fig. 16 in full: all twelve data sets, each to its end. No claim runs it.
# q148 and nasa have no known source; choose one set with --set workload.trace=NAME.
version: 1
topology: grid:10x10
cache: {size: 100}
workload: {trace: retail, warmup: 100000, rate: 100}
schemes: [lce, lcd, probcache, {fixed: {p: 0.1, label: fixed}}, nacid]
seeds: 3
sweep:
  workload.trace: [kosarak, retail, q148, nasa, t10i4d100k, t40i10d100k, chess, connect, mushroom, pumsb, pumsb-star, accidents]
