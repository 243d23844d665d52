# EWMA-PCA, Fig. 6, if each of the four applications has 10^7 files of its own, and two of them are at Chicago.
# These places were picked for their large gain, and the paper has 10^7 files in all, so no verdict rests on this.
# A router has one producer, so the second application there is another ranking of its files.
version: 1
topology: abilene
links: {delay: 5ms, rate: 10Gbit, access_delay: 1ms}
producers: {routers: [r2, r7, r10], weights: {r2: 2}}
consumers: # the same 12 in each group
  - &app {name: first, producers: [r2], routers: [r1, r2, r4, r5, r6, r7, r9, r10], weights: {r4: 2, r9: 3, r10: 2}}
  - {<<: *app, name: second, ranking: own}
  - {<<: *app, name: third, producers: [r7]}
  - {<<: *app, name: fourth, producers: [r10]}
cache: {size: 13000, policy: lru}
workload: {catalogue: per-producer, zipf: {alpha: 0.7, q: 5, contents: 10000000}, requests: 120000, rate: 240}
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
seeds: 10
