# EWMA-PCA, Fig. 6, for choice A of producers: each point measures another 100 s of the same 500 s.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: [r1, r4, r5, r9]
consumers: {routers: [r2, r4, r6, r7, r9, r10], weights: {r2: 3, r7: 2, r9: 2, r10: 3}} # 12 consumers
cache: {size: 13000, policy: lru}
workload: {zipf: {alpha: 0.7, q: 5, contents: 10000000}, requests: 24000, rate: 240}
schemes:
  - lce: {label: uniform}
  - lce: # in proportion to the links to routers and hosts
      label: degree-hosts
      routers: {r1: {size: 9750}, r2: {size: 16250}, r3: {size: 6500}, r4: {size: 13000}, r5: {size: 13000}, r6: {size: 9750},
        r7: {size: 16250}, r8: {size: 9750}, r9: {size: 19500}, r10: {size: 19500}, r11: {size: 9750}}
  - lce: # Eq. 11-16 applied to the features in the paper's Table 2
      label: table-2
      routers: {r1: {size: 0}, r2: {size: 16137}, r3: {size: 1452}, r4: {size: 7669}, r5: {size: 3745}, r6: {size: 10676},
        r7: {size: 24246}, r8: {size: 12006}, r9: {size: 21337}, r10: {size: 22843}, r11: {size: 22889}}
seeds: 5
sweep: {workload.warmup: [0, 24000, 48000, 72000, 96000]}
