# Every scheme and sizing that was corrected. The labels keep the runs' names when parameters are added.
# A consumer makes 200 requests a second, so the release gives NACID a period of one second.
topology: abilene
producers: [r1, r4]
consumers: [r2, r3, r5, r6, r7]
cache: {size: 30}
workload: {zipf: {alpha: 0.9, contents: 100}, files: {mean_chunks: 5}, warmup: 6000, requests: 6000, rate: 1000}
schemes:
  - nacid: {label: a}
  - comon: {label: b}
  - pcsbcc: {label: c}
  - ccndns: {label: d}
  - lce: {label: e, sizing: ewma-pca}
sweep: {workload.update_every: [never, 2s]}
