package simtest

import "ndnlab/orchestrator/internal/plan"

// The parts of a Lab that it shares with the engines.
type (
	// Network is the routers' names and the links.
	Network = plan.Network
	// Link joins routers A and B, with the profiles AB and BA.
	Link = plan.Link
	// Request is an app.Request and the Router whose consumer makes it.
	Request = plan.Request
)
