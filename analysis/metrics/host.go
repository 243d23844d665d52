package metrics

import (
	"time"

	"ndnlab/router-image/nodelog"
)

// host sums up what the machine did to the routers of a real-time run.
type host struct {
	serial               bool
	timeout              time.Duration
	gaveUp               []string
	queueLag, socketWait nodelog.Histogram
	// The same without coordination.
	requestQueueLag, requestSocketWait nodelog.Histogram

	socketDrops, interfaceDrops uint64

	cores           int
	cpu, busiestCPU time.Duration
	cpuWait         Value // seconds
	pressure, steal Value
}

// sumHosts returns nil for a run in virtual time.
func sumHosts(logs []*nodelog.Log) *host {
	var h *host
	for _, log := range logs {
		part := log.End.Host
		if part == nil {
			continue
		}
		if h == nil {
			h = &host{serial: part.Serial, timeout: part.Timeout, queueLag: nodelog.Histogram{}, socketWait: nodelog.Histogram{}}
			h.requestQueueLag, h.requestSocketWait = nodelog.Histogram{}, nodelog.Histogram{}
		}
		if part.GaveUp {
			h.gaveUp = append(h.gaveUp, log.Start.Node)
		}
		h.queueLag.Merge(part.QueueLag)
		h.queueLag.Merge(part.ControlQueueLag)
		h.socketWait.Merge(part.SocketWait)
		h.socketWait.Merge(part.ControlSocketWait)
		h.requestQueueLag.Merge(part.QueueLag)
		h.requestSocketWait.Merge(part.SocketWait)
		h.socketDrops += part.SocketDrops
		h.interfaceDrops += part.InterfaceDrops
		h.cores = max(h.cores, part.Cores)
		h.cpu += part.CPU
		h.busiestCPU = max(h.busiestCPU, part.CPU)
		if part.CPUWait != nil {
			h.cpuWait = Value{h.cpuWait.Number + part.CPUWait.Seconds(), true}
		}
		h.pressure, h.steal = larger(h.pressure, part.Pressure), larger(h.steal, part.Steal)
	}
	return h
}

func larger(v Value, other *float64) Value {
	if other == nil {
		return v
	}
	return Value{max(v.Number, *other), true}
}

// crossings is the mean number of links between routers that an answered request and its
// Data crossed.
func (r *Run) crossings() float64 {
	if r.untraced { // there is no coordination, so every packet on a link belongs to a try
		return ratio(r.sumFaces(func(f nodelog.Face) uint64 { return f.Sent }), r.sum(tries)).Number
	}
	return 2 * max(0, float64(r.hops)-float64(r.answered+r.originHits)) / float64(max(r.answered, 1))
}

// hostDelay estimates what the host added to the mean latency.
func (r *Run) hostDelay() time.Duration { return r.alongPath(nodelog.Histogram.Mean) }

// alongPath adds up a figure of the host's lags over the steps of an average request.
func (r *Run) alongPath(figure func(lags nodelog.Histogram) time.Duration) time.Duration {
	perLink := figure(r.host.requestQueueLag) + figure(r.host.requestSocketWait)
	return figure(r.sendLag) + time.Duration(r.crossings()*float64(perLink))
}

// ofHost makes a metric that only real-time runs have.
func ofHost(metric func(*Run, *host) Value) func(*Run) Value {
	return func(r *Run) Value {
		if r.host == nil {
			return Value{}
		}
		return metric(r, r.host)
	}
}

func hostDelayMs(r *Run, _ *host) Value { return milliseconds(r.sendLag, r.hostDelay()) }
func queueLagP99(_ *Run, h *host) Value { return milliseconds(h.queueLag, h.queueLag.Quantile(0.99)) }
func socketWaitP99(_ *Run, h *host) Value {
	return milliseconds(h.socketWait, h.socketWait.Quantile(0.99))
}
func hostDrops(r *Run, h *host) Value {
	return count(h.socketDrops + h.interfaceDrops + r.sum(notTaken))
}
func cpuPerRequest(r *Run, h *host) Value { return ratio(float64(h.cpu.Microseconds()), r.issued) }
func cpuWait(_ *Run, h *host) Value       { return h.cpuWait }
func cpuPressure(_ *Run, h *host) Value   { return h.pressure }
func cpuSteal(_ *Run, h *host) Value      { return h.steal }
