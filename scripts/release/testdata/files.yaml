topology: ring:6
producers: [r1, r4]
consumers:
  - {routers: [r2, r3], producers: [r4], share: 2}
  - {routers: [r5, r6], producers: [r1], share: 1}
forwarding: fastest
cache: {size: 60}
workload:
  catalogue: per-producer
  zipf: {alpha: 1, contents: 30}
  files: {mean_chunks: 12}
  chunk_bytes: 512
  warmup: 1000
  requests: 3000
schemes: [lce, wave, ccndn, ccndns]
