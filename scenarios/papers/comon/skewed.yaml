# CoMon, Fig. 3: server hit ratio on Exodus at Zipf 1.2 and 1.5.
version: 1
topology: exodus
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {contents: 79000}, warmup: 100000, requests: 100000}
schemes:
  - lce
  - lcd
  - probcache
  - comon: {label: CoMon}
  - comon: {threshold: 0, label: CoMon threshold 0}
seeds: 3
sweep: {workload.zipf.alpha: [1.2, 1.5]}
