# CoMon, Fig. 3, cut to 24 s for containers: a tenth of the contents, and a period of 1,200 requests.
version: 1
topology: exodus
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, contents: 7900}, warmup: 3600, requests: 3600, rate: 300}
schemes:
  - comon: {period: 4s, prefetch_rate: 200, label: CoMon}
seeds: 1
