topology: abilene
cache: {size: 15}
workload: {zipf: {contents: 300}, warmup: 500, requests: 1500}
schemes: [lce]
sweep: {cache.sizing: [uniform, degree, betweenness, closeness, repo-closeness, black-white, ewma-pca]}
