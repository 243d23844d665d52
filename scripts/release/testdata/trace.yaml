topology: network.yaml
cache: {size: 15}
workload: {trace: requests.csv, warmup: 500}
schemes: [lce, lcd]
log: {requests: true}
sweep: {workload.arrivals: [trace, poisson, serial]}
