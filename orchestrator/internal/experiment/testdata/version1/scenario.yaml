version: 1
topology: line:2
links: {delay: 1ms, rate: 1Gbit, loss: 0%}
producers: [r1]
consumers: all
cache: {size: 10, policy: lru, sizing: uniform}
workload: {zipf: {alpha: 0.8, q: 0, contents: 100}, warmup: 50, requests: 200, rate: 1000, arrivals: poisson}
schemes: [lce, {fixed: {p: 0.1}}]
seeds: 1
sweep: {cache.size: [10]}
