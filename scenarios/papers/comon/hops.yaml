# CoMon, Fig. 4: hops of the Interests that reach a producer, with and without monitor-aware routing.
# They depend on where the egress routers fall, so this has the paper's 20 seeds and short runs.
# Results count the hops of Data, which are those of the Interest only with retrace.
version: 1
topology: exodus
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, q: 5, contents: 79000}, warmup: 12000, requests: 5000}
schemes:
  - lce
  - comon: {retrace: true, label: CoMon}
  - comon: {mar: v2, retrace: true, label: CoMon V2}
seeds: 20
