# NACID, Fig. 14: the size of the adverts' Bloom filter.
version: 1
topology: grid:10x10
cache: {size: 100}
workload: {zipf: {alpha: 1, contents: 5000}, warmup: 100000, requests: 20000, rate: 100}
schemes: [nacid]
seeds: 3
sweep: {schemes.nacid.filter_bytes: [40, 640, 5120]}
