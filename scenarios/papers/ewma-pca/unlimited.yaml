# EWMA-PCA's choice C of producers, with caches that never fill. No sizing can do better, and only the first
# request for each file reaches a producer.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: [r2, r7, r9, r10]
consumers: {routers: [r1, r2, r4, r5, r6, r7, r9, r10], weights: {r2: 2, r4: 2, r9: 2, r10: 2}} # 12 consumers
cache: {size: 120000}
workload: {zipf: {alpha: 0.7, q: 5, contents: 10000000}, requests: 120000, rate: 240}
schemes: [lce]
seeds: 10
