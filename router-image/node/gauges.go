package node

import "ndnlab/router-image/nodelog"

// Gauges returns the router's part of a sample, without logging it.
func (n *Node) Gauges() (sample nodelog.Sample) {
	n.forwarder.Gauges(&sample)
	return sample
}
