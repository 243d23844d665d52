topology: ring:5
links: {delay: 2ms, jitter: 200us, rate: 20Mbit, loss: 1%, queue: 32KiB}
cache: {size: 15}
workload: {zipf: {contents: 200}, warmup: 500, requests: 2500, rate: 500, timeout: 100ms, retries: 2}
schemes: [lcd, hash]
convergence: 200ms
events:
  - {at: 1500ms, link: [r1, r2], state: down}
  - {at: 2500ms, link: [r1, r2], state: up}
  - {at: 3s, link: [r1, r5], delay: 10ms, loss: 5%, one_way: true}
  - {at: 3500ms, router: r3, state: stop}
  - {at: 4s, router: r3, state: start}
  - {at: 5s, router: r4, state: restart}
