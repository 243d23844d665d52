# CoMon, Fig. 3: server hit ratio on Exodus at Mandelbrot-Zipf 0.8, q = 5.
version: 1
topology: exodus
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, q: 5, contents: 79000}, warmup: 100000, requests: 100000}
schemes:
  - lce
  - lcd
  - probcache
  - comon: {label: CoMon}
  - comon: {threshold: 0, label: CoMon threshold 0}
seeds: 3
