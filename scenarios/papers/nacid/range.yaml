# NACID, Fig. 13: how far the adverts travel.
version: 1
topology: grid:10x10
cache: {size: 100}
workload: {zipf: {alpha: 1, contents: 5000}, warmup: 100000, requests: 20000, rate: 100}
schemes: [nacid]
seeds: 3
sweep: {schemes.nacid.range: [2, 6, 12]}
