# NACID, Fig. 18 and 19 on one topology, with the repository at the first router.
# Each router makes one request a second. So for another topology, also set workload.rate to its number of routers.
version: 1
topology: geant
cache: {size: 100, policy: lru}
workload: {zipf: {alpha: 1, contents: 5000}, warmup: auto, requests: 50000, rate: 22}
schemes:
  - lce
  - lcd
  - probcache: {variant: ccnsim, t_tw: 10, label: probcache}
  - fixed: {p: 0.1, label: fixed}
  - nacid: &paper {steer: any, spread: tree, period: 200s, slot: 200s, predictor: sma, window: 5, long_term: 0.75, hashes: 6,
      range: 6, filter_bytes: 5120, label: nacid}
  - nacid: {<<: *paper, sizing: degree, label: degree}
  - nacid: {<<: *paper, sizing: closeness, label: closeness}
  - nacid: {<<: *paper, sizing: betweenness, label: betweenness}
  - nacid: {<<: *paper, sizing: repo-closeness, label: repo-closeness}
seeds: {max: 3}
