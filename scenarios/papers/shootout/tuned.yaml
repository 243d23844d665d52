# The shootout with eight candidates for every scheme, of which one is the scheme as its paper has it.
# A scheme with no parameter gets eight policies, and one with parameters four policies for each of two settings.
# NACID and CoMon have their own policies, so they get two values of each of three parameters.
version: 1
topology: geant
workload: {zipf: {alpha: 0.8, contents: 20000}, warmup: 100000, requests: 50000}
schemes:
  - none
  - lce: {label: lce, tune: &eight {policy: [lru, arc, perfect-lfu, sma, lfu, slru, s3-fifo, probation-lru]}}
  - lcd: {label: lcd, tune: *eight}
  - mcd: {label: mcd, tune: *eight}
  - fixed: {label: fixed, tune: {p: [0.1, 0.3], policy: &four [lru, arc, perfect-lfu, sma]}}
  - random-one: {label: random-one, tune: *eight}
  - edge: {label: edge, tune: *eight}
  - betw: {label: betw, tune: *eight}
  - probcache: {label: probcache, tune: {t_tw: [10, 3], policy: *four}}
  - wave: {label: wave, tune: {base: [2, 8], policy: *four}}
  - mpc: {label: mpc, tune: {threshold: [5, 20], policy: *four}}
  - hash: {label: hash, tune: {reply: [symmetric, asymmetric], policy: *four}}
  - catt: {label: catt, tune: {range: [2, 6], policy: *four}}
  - nacid: {label: nacid, tune: {range: [6, 2], steer: [any, nearer], long_term: [0.75, 0.95]}}
  - ccndn: {label: ccndn, tune: &ccndn {hops: [7, 4], policy: [lru, arc, perfect-lfu, probation-lru]}}
  - ccndns: {label: ccndns, tune: *ccndn}
  - pcsbcc: {label: pcsbcc, tune: {degree: [raw, normalised], policy: *four}}
  - comon: {label: comon, tune: {threshold: [0.2, 0], monitors: [central, ingress], scores: [recent, all]}}
  - nrr: {label: nrr, tune: {copies: [lce, lcd], policy: *four}}
tuning: {seeds: 1}
seeds: 5
sweep: {cache.size: [20, 200]}
