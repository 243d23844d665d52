# CoMon, Fig. 3: server hit ratio on Exodus at Zipf 1.2 and 1.5.
version: 1
topology: exodus-weights
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {contents: 79000}, warmup: auto, requests: 1000000, rate: 1000}
schemes:
  - lce
  - lcd
  - probcache: {variant: ccnsim, label: probcache}
  - comon: {monitors: central, share: 0.05, mar: v1, ftbm: true, threshold: 0.2, label: CoMon}
seeds: {precision: 0.02, max: 10}
sweep: {workload.zipf.alpha: [1.2, 1.5]}
