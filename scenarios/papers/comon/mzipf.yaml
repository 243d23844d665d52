# CoMon, Fig. 3: server hit ratio on Exodus at Mandelbrot-Zipf 0.8, q = 5.
version: 1
topology: exodus-weights
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, q: 5, contents: 79000}, warmup: auto, requests: 1000000, rate: 1000}
schemes:
  - lce
  - lcd
  - probcache: {variant: ccnsim, label: probcache}
  - comon: {monitors: central, share: 0.05, mar: v1, ftbm: true, threshold: 0.2, label: CoMon}
seeds: {precision: 0.02, max: 10}
