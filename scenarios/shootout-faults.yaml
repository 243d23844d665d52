# The shootout on Abilene with Retail, with 1% loss on every link, and one of the producer's two
# links down for the middle third of the measured requests.
version: 1
topology: abilene
links: {loss: 1%}
cache: {size: 25}
workload: {trace: retail, warmup: 70000, requests: 30000, rate: 1000}
convergence: 1s
events:
  - {at: 80s, link: [r1, r3], state: down}
  - {at: 90s, link: [r1, r3], state: up}
schemes: [lce, none, lcd, mcd, fixed, random-one, edge, betw, probcache, wave, hash, catt, nacid, ccndn, ccndns, pcsbcc, comon]
seeds: 3
