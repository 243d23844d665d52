topology: grid:2x3
consumers: {random: 70%}
producers: {routers: rest, random: 1}
cache: {size: 20}
workload: {zipf: {contents: 150}, update_every: 1s, warmup: 500, requests: 2500}
schemes: [lce, nacid]
seeds: 2
