# EWMA-PCA, Fig. 6, cut to two runs of 12 s for containers: fewer files, smaller caches, and the estimates' means,
# because their last values depend on a few milliseconds of timing.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: {random: 4}
consumers: {weights: {r1: 2}} # 12 consumers on 11 routers
cache: {size: 200}
workload: {zipf: {alpha: 0.7, q: 5, contents: 5000}, warmup: 2000, requests: 4000, rate: 500}
schemes:
  - lce: {label: ewma-pca, sizing: {ewma-pca: {estimate: mean}}}
