# EWMA-PCA, Fig. 6, for choice C of producers, cut to a profiling run and a measured run of 25 s each for containers.
# It has fewer files, smaller caches, and the estimates' means, because their last values depend on a few milliseconds of timing.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: [r2, r7, r9, r10]
consumers: {routers: [r1, r2, r4, r5, r6, r7, r9, r10], weights: {r2: 2, r4: 2, r9: 2, r10: 2}} # 12 consumers
cache: {size: 200}
workload: {zipf: {alpha: 0.7, q: 5, contents: 5000}, warmup: 2000, requests: 4000, rate: 240}
schemes:
  - lce: {label: ewma-pca, sizing: {ewma-pca: {interval: 10ms, estimate: mean}}}
