package scheme

import (
	"math/rand/v2"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/store"
)

// Router is the router that a scheme runs on: all that the scheme can know and do.
type Router struct {
	ID  int         // index in Net.Routers
	Net *netmap.Map // given beforehand, like routes
	// Store is nil until the scheme has been made, as it may need the scheme's policy.
	Store *store.Store
	Rand  *rand.Rand // this router's own stream
	Clock
	Transport
	Producers
	Tally
}

// Clock tells the time since the start of the run and sets timers.
type Clock interface {
	Now() time.Duration
	// After calls f once, d from now. Timers stop when the last request has ended.
	After(d time.Duration, f func())
}

// Transport sends coordination over the links. It can be lost like any packet, and it
// is counted in control_bytes.
type Transport interface {
	// Tell sends a message over one of the router's links.
	Tell(face int, message *ndn.Data)
	// Send routes a message to any router, this one included.
	Send(router int, message *ndn.Data)
	// Push sends content from this router's store, unasked, over one of its links.
	Push(face int, data *ndn.Data, fields ndn.Fields)
	// PassOn pushes content further that was pushed here, keeping its source and hops.
	PassOn(face int, d *Delivery)
	// Fetch sends an Interest toward the producer, once. The Data comes to Admit.
	Fetch(name ndn.Name)
}

// Producers tells what a router knows of where contents come from.
type Producers interface {
	// Origin returns the router of a name's producer, or netmap.None. For a prefix that
	// applications have registered it is the nearest such router, and may change.
	Origin(name ndn.Name) int
	// Outdated asks this router's own producer whether it has a newer version of a
	// chunk. It is false for the chunks of any other producer.
	Outdated(data *ndn.Data) bool
}

// Tally adds a scheme's own figures to the node's log.
type Tally interface {
	// Count adds one to a counter, during the time of the measured requests only.
	Count(counter string)
}

// Faces returns the router's links.
func (r *Router) Faces() []netmap.Face { return r.Net.Faces(r.ID) }

// CacheSize returns the capacity of the router's store.
func (r *Router) CacheSize() int { return r.Net.Routers[r.ID].CacheSize }

// Every calls f after first, and from then on once a period.
func (r *Router) Every(first, period time.Duration, f func()) {
	due := r.Now() + first
	var tick func()
	tick = func() {
		f()
		// A late timer neither shifts the phase nor makes up for missed periods.
		due += period * ((r.Now()-due)/period + 1)
		r.After(due-r.Now(), tick)
	}
	r.After(first, tick)
}

// MaxMessageBytes is the largest payload that is sure to fit one message.
const MaxMessageBytes = 8000

// MessageName returns a name for a scheme's messages on one topic.
func MessageName(scheme, topic string) ndn.Name {
	return ndn.NewName(ndn.Generic("ctl"), ndn.Generic(scheme), ndn.Generic(topic))
}
