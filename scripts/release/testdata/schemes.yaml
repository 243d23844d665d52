# Every scheme that runs on sim. The periods are short, so that each coordinates several times.
topology: abilene
producers: [r1, r4]
cache: {size: 15}
workload: {zipf: {alpha: 0.9, contents: 400}, warmup: 1000, requests: 2000, rate: 500}
schemes:
  - none
  - lce
  - lcd
  - mcd
  - betw
  - edge
  - hash
  - random-one
  - wave
  - ccndn
  - ccndns
  - catt
  - comon
  - nacid
  - pcsbcc
  - probcache
  - probcache: {variant: icarus}
  - fixed: {p: 0.3}
  - catt: {period: 500ms}
  - comon: {period: 1s, monitors: ingress}
  - nacid: {period: 1s, range: 2}
  - lcd: {label: flooding, forwarding: flood}
  - lcd: {label: mixed, policy: slru, routers: {r2: {scheme: lce, policy: fifo, size: 30}}}
