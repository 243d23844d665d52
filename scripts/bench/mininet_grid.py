"""Builds a 10x10 grid of Mininet hosts, and prints how many seconds that took."""
import time

from mininet.net import Mininet

SIDE = 10

Mininet.inited = True  # or it raises limits of the whole machine, and leaves them so
start = time.monotonic()
net = Mininet(controller=None, build=False)
try:
    hosts = [net.addHost(f"h{i + 1}") for i in range(SIDE * SIDE)]
    for i, host in enumerate(hosts):
        if i % SIDE:
            net.addLink(hosts[i - 1], host)
        if i >= SIDE:
            net.addLink(hosts[i - SIDE], host)
    net.start()
    print(time.monotonic() - start)
finally:
    net.stop()
