package node

import (
	"time"

	"ndnlab/router-image/app"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
)

// accessLinks carry packets between the router and its applications. Even with no delay
// they queue, so that no part of a node is called from within its own call.
type accessLinks struct {
	delay   time.Duration
	queue   []accessPacket // a ring
	head    int
	length  int
	current accessPacket // the one being delivered, as the ring may grow meanwhile
}

type accessPacket struct {
	packet   ndn.Packet
	due      time.Duration
	face     int
	toRouter bool
}

func (a *accessLinks) put(now time.Duration, face int, toRouter bool, p *ndn.Packet) {
	if a.length == len(a.queue) {
		larger := make([]accessPacket, max(2*len(a.queue), 2))
		wrapped := copy(larger, a.queue[a.head:])
		copy(larger[wrapped:], a.queue[:a.head])
		a.queue, a.head = larger, 0
	}
	tail := &a.queue[(a.head+a.length)&(len(a.queue)-1)]
	tail.packet, tail.due, tail.face, tail.toRouter = *p, now+a.delay, face, toRouter
	a.length++
}

func (a *accessLinks) next() time.Duration {
	if a.length == 0 {
		return Never
	}
	return a.queue[a.head].due
}

func (a *accessLinks) take() *accessPacket {
	a.current = a.queue[a.head]
	a.head = (a.head + 1) & (len(a.queue) - 1)
	a.length--
	return &a.current
}

// settle delivers the packets on the access links that are due.
func (n *Node) settle() {
	for n.access.next() <= n.now {
		switch p := n.access.take(); {
		case p.toRouter && n.foreign != nil:
			n.toForeign(p.face, &p.packet)
		case p.toRouter:
			n.forwarder.Receive(n.now, p.face, &p.packet)
		case p.face == forwarder.ConsumerFace:
			n.consumer.Receive(n.now, &p.packet)
		default:
			n.producer.Receive(n.now, &p.packet)
		}
	}
}

func (n *Node) uplink(face int) app.Uplink {
	return func(p *ndn.Packet) { n.access.put(n.now, face, true, p) }
}

// routerOutput sorts the forwarder's packets onto the access links and the other faces.
type routerOutput Node

func (n *routerOutput) Send(face int, p *ndn.Packet) {
	if face != forwarder.ConsumerFace && face != forwarder.ProducerFace {
		n.out.Send(face, p)
	} else {
		n.access.put(n.now, face, false, p)
	}
}
