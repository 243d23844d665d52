package comon

import "time"

// announce tells the controller that this router has started afresh, until it answers.
func (n *node) announce(pause time.Duration) {
	if n.welcomed {
		return
	}
	n.send(message{topic: hello, to: n.controller, sequence: uint64(n.startedAt)})
	n.router.After(pause, func() { n.announce(min(2*pause, longestPause)) })
}

// welcome sends a router that has started afresh all that it has forgotten. The hello's
// sequence number is the time of that start.
func (c *controller) welcome(m message) {
	if m.sequence <= c.started[m.from] {
		return
	}
	c.started[m.from] = m.sequence
	c.router.Count("resynchronisations")
	for _, answer := range []topic{commandAck, listAck} {
		if s := c.exchanges.streams[streamKey{answer, m.from}]; s != nil {
			c.restate(s)
			c.exchanges.start(s)
		}
	}
}

// restate replaces a stream's backlog by the present state.
func (c *controller) restate(s *stream) {
	s.backlog = []entry{{}}
	for _, item := range c.placed {
		if s.topic == list || item.holder == s.peer {
			s.backlog = append(s.backlog, heldBy(item.name, item.holder))
		}
	}
}
