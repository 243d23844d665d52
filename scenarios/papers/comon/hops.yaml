# CoMon, Fig. 4: hops of the Interests that reach a producer, with and without monitor-aware routing.
# They depend on where the egress routers fall, so this has many seeds and short runs.
# Results count the hops of Data, which are those of the Interest only with retrace.
version: 1
consumers: {random: 70%}
producers: {routers: rest, random: 3}
cache: {size: 10}
workload: {zipf: {alpha: 0.8, q: 5, contents: 79000}, warmup: 17000, requests: 8000, rate: 1000}
schemes:
  - lce
  - comon: {monitors: central, share: 0.05, mar: v1, ftbm: true, threshold: 0.2, retrace: true, label: CoMon}
  - comon: {monitors: central, share: 0.05, mar: v2, ftbm: true, threshold: 0.2, retrace: true, label: CoMon V2}
seeds: 40
sweep: {topology: [exodus-weights, exodus]}
