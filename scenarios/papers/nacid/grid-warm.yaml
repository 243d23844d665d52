# NACID, Fig. 11(a) at its largest gain, after a longer warm-up: LCD fills the outer caches slowly.
version: 1
topology: grid:10x10
cache: {size: 100}
workload: {zipf: {alpha: 0.5, contents: 5000}, warmup: 400000, requests: 20000, rate: 100}
schemes: [lcd, nacid]
seeds: 3
