topology: line:2
cache: {size: 20}
workload: {zipf: {alpha: 0.8, q: 2, contents: 300}, warmup: 500, requests: 2000, arrivals: constant}
schemes: [lce]
sweep:
  cache.policy: [ar, arc, ewma, fifo, lfu, lru, perfect-lfu, probation-lru, random, s3-fifo, sieve, slru, sma]
