# CoMon, Fig. 3 at Zipf 0.8, cut to 36 s a run for containers. The ranking rests on 6,000 requests.
version: 1
topology: exodus-weights
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, contents: 79000}, warmup: 7200, requests: 3600, rate: 300}
schemes:
  - lcd
  - comon: {monitors: central, share: 0.05, mar: v1, ftbm: true, threshold: 0.2, period: 10s, window: 2, prefetch_rate: 200, label: CoMon}
seeds: 1
