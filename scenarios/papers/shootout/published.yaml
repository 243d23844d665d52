# The shootout with every scheme as its paper has it: our defaults, and its own replacement policy or LRU.
# docs/papers/shootout.md has the --set for each of the other workloads.
version: 1
topology: geant
workload: {zipf: {alpha: 0.8, contents: 20000}, warmup: 100000, requests: 50000}
schemes:
  [none, lce, lcd, mcd, fixed, random-one, edge, betw, probcache, wave, mpc, hash, catt, nacid, ccndn, ccndns, pcsbcc, comon, nrr]
seeds: 5
sweep: {cache.size: [20, 200]}
