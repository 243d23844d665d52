# EWMA-PCA, Fig. 6, 8 and 9: 500 s from empty caches. The last two entries are other readings of the estimates.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: {random: 4}
consumers: {weights: {r1: 2}} # 12 consumers on 11 routers
cache: {size: 13000}
workload: {zipf: {alpha: 0.7, q: 5, contents: 10000000}, requests: 120000, rate: 240}
schemes:
  - lce: {label: uniform}
  - lce: {label: degree, sizing: degree}
  - lce: {label: ewma-pca, sizing: {ewma-pca: {interval: 10ms}}}
  - lce: {label: ewma-pca-mean, sizing: {ewma-pca: {interval: 10ms, estimate: mean}}}
  - lce: {label: ewma-pca-cumulative, sizing: {ewma-pca: {interval: 10ms, hits: cumulative}}}
seeds: 10
