topology: tree:2x2
consumers: leaves
workload: {zipf: {contents: 200}, warmup: 500, requests: 1000}
schemes: [lce, {fixed: {p: 0.2}}]
against: fixed
seeds: [3, 7]
sweep:
  cache.size: [10, 30]
  workload.zipf.alpha: [0.6, 1.0]
expect: [lce.hit_ratio > 0]
