# CoMon, Fig. 3: server hit ratio on Exodus at Zipf 0.8, with the paper's variants.
# The paper gives no observation period. The long one is a tenth of its run.
version: 1
topology: exodus-weights
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, contents: 79000}, warmup: auto, requests: 1000000, rate: 1000}
schemes:
  - lce
  - lcd
  - probcache: {variant: ccnsim, label: probcache}
  - comon: {monitors: central, share: 0.05, mar: v1, ftbm: true, threshold: 0.2, label: CoMon}
  - comon: {monitors: central, share: 0.05, mar: v2, ftbm: true, threshold: 0.2, label: CoMon V2}
  - comon: {monitors: ingress, mar: v1, ftbm: true, threshold: 0.2, label: CoMon ingress}
  - comon: {monitors: central, share: 0.05, mar: v1, ftbm: true, threshold: 0.2, period: 100s, window: 1, label: CoMon long period}
seeds: {precision: 0.02, max: 10}
