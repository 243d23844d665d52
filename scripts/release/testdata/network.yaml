version: 1
routers:
  - {name: paris, label: Paris, latitude: 48.86, longitude: 2.35}
  - {name: bern, label: Bern, latitude: 46.95, longitude: 7.45}
  - {name: rome, id: "7", latitude: 41.9, longitude: 12.5}
  - home
links:
  - {a: paris, b: bern, delay: 3ms, jitter: 0.1ms, rate: 10Gbit, queue: 1MiB, weight: 3}
  - {a: bern, b: home, delay: 8ms, ab: {rate: 50Mbit}, ba: {rate: 10Mbit, loss: 1%}}
  - {a: bern, b: rome, queue: 20 packets}
  - [paris, home]
