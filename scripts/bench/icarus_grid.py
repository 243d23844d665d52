"""Runs the grid case in Icarus, and prints the requests' CPU seconds and the hit ratio."""
import sys
import time

import fnss
import networkx
from icarus.execution import exec_experiment
from icarus.scenarios import IcnTopology, StationaryWorkload

SIDE, CONTENTS, CACHE, ALPHA = 10, 5000, 100, 0.8

topology = IcnTopology(networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(SIDE, SIDE)))
routers = list(topology)
for router in routers:
    consumer = len(routers) + router
    topology.add_edge(router, consumer)
    fnss.add_stack(topology, router, "router", {"cache_size": CACHE})
    fnss.add_stack(topology, consumer, "receiver")
producer = 2 * len(routers)
topology.add_edge(0, producer)
fnss.add_stack(topology, producer, "source", {"contents": set(range(1, CONTENTS + 1))})
fnss.set_delays_constant(topology, 1, "ms")
fnss.set_weights_constant(topology, 1)
networkx.set_edge_attributes(topology, "internal", "type")

workload = StationaryWorkload(topology, CONTENTS, ALPHA, n_warmup=0, n_measured=int(sys.argv[1]), seed=1)
clock = []


def timed():
    """Starts the clock at the first request, after imports and routes."""
    clock.append(time.process_time())
    yield from workload
    clock.append(time.process_time())


results = exec_experiment(topology, timed(), {}, {"name": "LCE"}, {"name": "LRU"}, {"CACHE_HIT_RATIO": {}, "LATENCY": {}})
print(clock[1] - clock[0], results["CACHE_HIT_RATIO"]["MEAN"])
