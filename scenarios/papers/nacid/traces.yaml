# NACID, Fig. 16: the start of Kosarak and of Retail. all-traces has the whole figure.
version: 1
topology: grid:10x10
cache: {size: 100}
workload: {trace: retail, warmup: 100000, requests: 40000, rate: 100}
schemes: [lce, lcd, probcache, {fixed: {p: 0.1, label: fixed}}, nacid]
seeds: 3
sweep: {workload.trace: [kosarak-prefix, retail]}
