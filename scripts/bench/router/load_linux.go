package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"ndnlab/router-image/app"
	"ndnlab/router-image/ndn"
)

const (
	patience = 4 * time.Second
	// hotNames are asked for again and again, and all fit in the cache.
	hotNames  = 1000
	cacheSize = 1024
)

// load is the generator on one side of a subject and the responder on the other. It
// fails unless every Interest gets its own Data, once and intact.
type load struct {
	generator, responder *port
	echoed               bool // replies are the Interests themselves, padded

	decoder   ndn.Decoder
	pending   map[ndn.Name]uint32 // to the item
	nonce     uint32
	lastItem  uint32
	responses int
}

// hits asks for names that are in the cache. The returned function does the asking.
func (l *load) hits(count, outstanding int) (func() error, error) {
	first, i := l.lastItem+1, uint32(0)
	if err := l.misses(hotNames); err != nil {
		return nil, err
	}
	return func() error {
		return l.ask(count, outstanding, 0, func() uint32 { i++; return first + i%hotNames })
	}, nil
}

// misses asks for names that were never asked for.
func (l *load) misses(count int) error {
	return l.ask(count, window, count, func() uint32 { l.lastItem++; return l.lastItem })
}

func (l *load) ask(count, outstanding, wantResponses int, nextItem func() uint32) error {
	l.responses = 0
	refill := func() {
		for ; count > 0 && len(l.pending) < outstanding; count-- {
			l.request(nextItem())
		}
	}
	onReply := func(frame []byte) error {
		err := l.verify(frame)
		refill()
		return err
	}
	refill()
	err := l.generator.flush()
	polls := []unix.PollFd{{Fd: int32(l.generator.fd), Events: unix.POLLIN}, {Fd: int32(l.responder.fd), Events: unix.POLLIN}}
	for err == nil && len(l.pending) > 0 {
		switch ready, failure := unix.Poll(polls, int(patience.Milliseconds())); {
		case errors.Is(failure, unix.EINTR):
		case failure != nil:
			err = failure
		case ready == 0:
			err = fmt.Errorf("%d Interests got no reply", len(l.pending))
		case polls[1].Revents != 0:
			err = l.responder.exchange(l.respond)
		default:
			err = l.generator.exchange(onReply)
		}
	}
	if err == nil && !l.echoed && l.responses != wantResponses {
		return fmt.Errorf("%d Interests missed the cache, not %d", l.responses, wantResponses)
	}
	return err
}

func (l *load) request(item uint32) {
	l.nonce++
	name := (&app.Request{Item: item}).Name()
	l.pending[name] = item
	p := ndn.Packet{Kind: ndn.KindInterest, Interest: ndn.Interest{
		Name: name, Nonce: l.nonce, HasNonce: true, Lifetime: patience, HasLifetime: true,
	}}
	l.generator.queue(p.AppendWire)
}

func (l *load) respond(frame []byte) error {
	var p ndn.Packet
	err := l.decoder.Decode(frame, &p)
	item, asked := l.pending[p.Interest.Name]
	if err != nil || p.Kind != ndn.KindInterest || !asked {
		return errors.Join(errors.New("the responder got something other than a pending Interest"), err)
	}
	l.responses++
	reply := ndn.Packet{Kind: ndn.KindData, Header: ndn.Header{PitToken: p.Header.PitToken}, Data: &ndn.Data{
		Name: p.Interest.Name, Freshness: time.Hour, Content: binary.BigEndian.AppendUint32(nil, item), Padding: contentBytes - 4,
	}}
	l.responder.queue(reply.AppendWire)
	return nil
}

func (l *load) verify(frame []byte) error {
	if l.echoed {
		frame = frame[:max(0, len(frame)-contentBytes)]
	}
	var p ndn.Packet
	if err := l.decoder.Decode(frame, &p); err != nil {
		return fmt.Errorf("a reply is malformed: %w", err)
	}
	item, asked := l.pending[p.Name()]
	if !asked || !l.echoed && !carries(&p, item) {
		return fmt.Errorf("the reply %s is not the Data of a pending Interest", p.Name())
	}
	delete(l.pending, p.Name())
	return nil
}

func carries(p *ndn.Packet, item uint32) bool {
	return p.Kind == ndn.KindData && len(p.Data.Content) == contentBytes &&
		binary.BigEndian.Uint32(p.Data.Content) == item && p.Data.Intact()
}
