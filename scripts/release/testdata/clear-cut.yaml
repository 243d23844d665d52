# Well warmed, and lcd leads by far on every seed, so that no rule withholds the verdict.
version: 1
topology: line:3
consumers: [r3]
cache: {size: 20}
workload: {zipf: {alpha: 0.9, contents: 300}, warmup: 6000, requests: 6000}
schemes: [lce, lcd]
seeds: 6
expect:
  - lcd.hit_ratio > 1.1 * lce.hit_ratio
  - lce.failed == 0
