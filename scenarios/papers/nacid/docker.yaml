# NACID, Fig. 11's grid in 24 s. The catalogue and the caches are a tenth of the paper's, and a
# period is 10 requests a router in place of 200, so that every router advertises several times.
version: 1
topology: grid:10x10
cache: {size: 10}
workload: {zipf: {alpha: 1, contents: 500}, warmup: 1600, requests: 3200, rate: 200}
schemes: [{nacid: {period: 5s, filter_bytes: 512, label: nacid}}]
seeds: 1
