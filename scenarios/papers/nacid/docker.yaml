# NACID, Fig. 11's grid in 77 s, at a rate whose floods of adverts two cores keep up with. The catalogue and the caches are
# a tenth of the paper's, and a period is 10 requests a router in place of 200, so that every router advertises several times.
version: 1
topology: grid:10x10
cache: {size: 10}
workload: {zipf: {alpha: 1, contents: 500}, warmup: 1600, requests: 3200, rate: 62.5}
schemes: [{nacid: {period: 16s, filter_bytes: 512, label: nacid}}]
seeds: 1
