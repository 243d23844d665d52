package nodelog

import "time"

// Host is what the machine did to a router in a real-time run, warm-up included.
type Host struct {
	Serial  bool          `json:"serial,omitempty"` // one request was in flight at a time
	Timeout time.Duration `json:"timeout_ns"`       // after which a consumer tries again
	// StartError is how far the router's time zero can have been from the orchestrator's.
	StartError time.Duration `json:"start_error_ns,omitempty"`
	// GaveUp says that the router left its remaining requests out, because the host had
	// already spoilt the run.
	GaveUp bool `json:"gave_up,omitempty"`

	// These have an entry for each packet, to four significant bits.
	QueueLag   Histogram `json:"queue_lag"`   // from the end of its delay until it was sent
	SocketWait Histogram `json:"socket_wait"` // from its arrival until it was read
	// Coordination is counted apart from those. It comes in bursts, so its lags say little
	// about what requests met.
	ControlQueueLag   Histogram `json:"control_queue_lag,omitempty"`
	ControlSocketWait Histogram `json:"control_socket_wait,omitempty"`

	SocketDrops    uint64 `json:"socket_drops"`    // at full receive buffers
	InterfaceDrops uint64 `json:"interface_drops"` // sent packets that a link's interface dropped

	// The rest runs from the start to the end of the last request. What the kernel does
	// not tell is left out.
	Cores   int            `json:"cores"` // that the router may use
	CPU     time.Duration  `json:"cpu_ns"`
	CPUWait *time.Duration `json:"cpu_wait_ns,omitempty"` // its threads were ready, but had no core
	// Shares of the whole machine's time.
	Pressure *float64 `json:"cpu_pressure,omitempty"` // some task waited for a core
	Steal    *float64 `json:"cpu_steal,omitempty"`    // a hypervisor withheld the cores
}

// Crossing is the delay of one direction of a link between two hosts: what the router or
// its kernel added, and half a round trip of the hosts' network during the run.
type Crossing struct {
	Asked  time.Duration `json:"asked_ns"`
	Median time.Duration `json:"median_ns"`
	P95    time.Duration `json:"p95_ns"`
}
