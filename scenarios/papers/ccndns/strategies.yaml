# CCndnS, Fig. 4 and 5: CCndn against LCE, LCD and MCD, in the paper's largest caches.
# LCD's core routers are full after about 1.2 million requests.
version: 1
topology: abilene-crossing
producers: [r1, r3, r4, r5]
consumers:
  - {routers: [r1, r3], producers: [r4, r5]}
  - {routers: [r4, r5], producers: [r1, r3]}
cache: {size: 25000}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 500}
  files: {mean_chunks: 500}
  warmup: 1200000
  requests: 300000
schemes:
  - lce
  - lcd
  - mcd
  - ccndn: {segments: 3, hops: 7, label: ccndn}
seeds: 5
