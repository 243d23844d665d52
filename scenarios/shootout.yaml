# Every scheme with its defaults and the same cache budget, on three networks and three workloads.
# CoMon and NACID have their own policies here, and the others LRU; papers/shootout/tuned is the fair comparison.
# For the whole of Kosarak: --set sweep.workload.trace=retail,kosarak,zipf
version: 1
cache: {size: 25}
workload:
  zipf: {alpha: 0.8, contents: 20000}
  warmup: 70000
  requests: 30000
schemes: [lce, none, lcd, mcd, fixed, random-one, edge, betw, probcache, wave, hash, catt, nacid, ccndn, ccndns, pcsbcc, comon]
seeds: 3
sweep:
  topology: [abilene, geant, "grid:10x10"]
  workload.trace: [retail, kosarak-prefix, zipf]
