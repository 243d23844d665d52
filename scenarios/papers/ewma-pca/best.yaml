# EWMA-PCA, Fig. 6 to 9: 500 s from empty caches. The 16 hosts are where Table 2's betweenness puts them.
# Choice C of producers: of the 70, the one with the largest gain for Table 2's sizes.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: [r2, r7, r9, r10]
consumers: {routers: [r1, r2, r4, r5, r6, r7, r9, r10], weights: {r2: 2, r4: 2, r9: 2, r10: 2}} # 12 consumers
cache: {size: 13000, policy: lru}
workload: {zipf: {alpha: 0.7, q: 5, contents: 10000000}, requests: 120000, rate: 240}
schemes:
  - lce: {label: uniform}
  - lce: {label: degree, sizing: degree}
  - lce: # in proportion to the links to routers and hosts
      label: degree-hosts
      routers: {r1: {size: 9750}, r2: {size: 16250}, r3: {size: 6500}, r4: {size: 13000}, r5: {size: 13000}, r6: {size: 9750},
        r7: {size: 16250}, r8: {size: 9750}, r9: {size: 19500}, r10: {size: 19500}, r11: {size: 9750}}
  - lce: # Eq. 11-16 applied to the features in the paper's Table 2
      label: table-2
      routers: {r1: {size: 0}, r2: {size: 16137}, r3: {size: 1452}, r4: {size: 7669}, r5: {size: 3745}, r6: {size: 10676},
        r7: {size: 24246}, r8: {size: 12006}, r9: {size: 21337}, r10: {size: 22843}, r11: {size: 22889}}
  - lce: # the same with the absolute values of the component, so that no size is negative
      label: table-2-absolute
      routers: {r1: {size: 2347}, r2: {size: 16207}, r3: {size: 3190}, r4: {size: 6841}, r5: {size: 4409}, r6: {size: 11407},
        r7: {size: 22756}, r8: {size: 10719}, r9: {size: 22133}, r10: {size: 22572}, r11: {size: 20419}}
  - lce: # as table-2, but New York has no limit, which is what a size of 0 means in ndnSIM
      label: table-2-no-limit
      routers: {r1: {size: 120000}, r2: {size: 16137}, r3: {size: 1452}, r4: {size: 7669}, r5: {size: 3745}, r6: {size: 10676},
        r7: {size: 24246}, r8: {size: 12006}, r9: {size: 21337}, r10: {size: 22843}, r11: {size: 22889}}
  - lce: {label: ewma-pca, sizing: {ewma-pca: {interval: 10ms, hits: interval, estimate: last, betweenness: hosts}}}
  - lce: {label: ewma-pca-mean, sizing: {ewma-pca: {interval: 10ms, hits: interval, estimate: mean, betweenness: hosts}}}
seeds: 10
