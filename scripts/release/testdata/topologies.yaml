links: {delay: 2ms, access_delay: 500us}
cache: {size: 10}
workload: {zipf: {contents: 100}, warmup: 200, requests: 500, rate: 200}
schemes: [lcd]
sweep:
  topology:
    - network.yaml
    - network.graphml
    - network.gml
    - network.csv
    - network.conf
    - ring:5
    - star:4
    - grid:2x3
    - waxman:8
    - locality:8
    - barabasi-albert:8
