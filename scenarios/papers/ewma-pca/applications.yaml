# EWMA-PCA, Fig. 6, where each of the four producers ranks a quarter of the files on its own.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: {random: 4}
consumers: {weights: {r1: 2}} # 12 consumers on 11 routers
cache: {size: 13000}
workload: {catalogue: per-producer, zipf: {alpha: 0.7, q: 5, contents: 2500000}, requests: 120000, rate: 240}
schemes:
  - lce: {label: uniform}
  - lce: {label: ewma-pca, sizing: {ewma-pca: {interval: 10ms}}}
seeds: 10
