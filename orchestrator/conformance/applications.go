package conformance

import (
	"bytes"
	"strconv"
	"strings"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
)

const (
	fileSegments = 20
	// roundTime is longer than any round trip, and than schemes' periods at fileRate.
	roundTime = 200 * time.Millisecond
	fileRate  = 10_000
)

// applicationLab is a ring with a tail, and has room for all that applications fetch.
func applicationLab() *simtest.Lab {
	lab := simtest.New(5, [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 3}, [2]int{3, 0}, [2]int{2, 4}).CacheSize(50)
	lab.Config.ConsumerRate = fileRate
	return lab
}

// transfer is an application that publishes Data, and another that fetches it.
type transfer struct {
	*network
	publisher, fetcher port
	published          []*ndn.Data
	served             int                  // Interests that the publisher answered
	awaited            map[string]*ndn.Data // by PIT token
	nonce              uint32
}

// newTransfer registers the prefix on a network that has already started.
func newTransfer(n *network, from, to int, prefix ndn.Name) *transfer {
	x := &transfer{network: n, awaited: map[string]*ndn.Data{}}
	x.publisher, x.fetcher = n.attach(from, x.serve), n.attach(to, x.receive)
	n.runFor(roundTime)
	n.register(x.publisher, prefix)
	return x
}

func (x *transfer) publish(name ndn.Name, last ndn.Component) *ndn.Data {
	content := strconv.AppendInt([]byte("content "), int64(len(x.published)), 10)
	literal := &ndn.Data{Name: name, Freshness: time.Hour, FinalBlockID: last, Content: content}
	data := ndn.SignHMAC(literal, ndn.NewName(ndn.Generic("key")), []byte("secret"))
	x.published = append(x.published, data)
	return data
}

func (x *transfer) publishFile(name ndn.Name) (segments []*ndn.Data) {
	for i := range uint64(fileSegments) {
		segments = append(segments, x.publish(name.Append(ndn.Segment(i)), ndn.Segment(fileSegments-1)))
	}
	return segments
}

func (x *transfer) serve(p *ndn.Packet) {
	asked := p.Interest.Name
	for _, data := range x.published {
		if data.Name == asked || p.Interest.CanBePrefix && data.Name.HasPrefix(asked) ||
			asked.Parent() == data.Name && asked.Last() == data.ImplicitDigest() {
			x.served++
			x.put(x.publisher, &ndn.Packet{Kind: ndn.KindData, Data: data})
			return
		}
	}
}

func (x *transfer) ask(interest ndn.Interest, want *ndn.Data) {
	x.nonce++
	interest.Nonce, interest.HasNonce = x.nonce, true
	token := strconv.Itoa(int(x.nonce))
	x.awaited[token] = want
	x.put(x.fetcher, &ndn.Packet{Kind: ndn.KindInterest, Interest: interest, Header: ndn.Header{PitToken: token}})
}

func (x *transfer) receive(p *ndn.Packet) {
	token := p.Header.PitToken
	want := &ndn.Packet{Kind: ndn.KindData, Data: x.awaited[token], Header: ndn.Header{PitToken: token}}
	if want.Data == nil || !bytes.Equal(p.AppendWire(nil), want.AppendWire(nil)) {
		x.t.Fatalf("an application got other bytes than it asked for: %.80s with %+v", p.Name(), p.Header)
	}
	delete(x.awaited, token)
}

func (x *transfer) askFor(segments []*ndn.Data) {
	for _, data := range segments {
		x.ask(ndn.Interest{Name: data.Name}, data)
	}
}

// await fails the test unless all that was asked for arrives.
func (x *transfer) await() {
	x.runFor(roundTime)
	for _, data := range x.awaited {
		x.t.Fatalf("%d Interests of an application got no answer, one for %.80s", len(x.awaited), data.Name)
	}
}

// checkApplications has one application fetch from another, by names and selectors that no
// replay has.
func checkApplications(t *testing.T, choose func(*simtest.Lab) *simtest.Lab) {
	t.Run("carries applications' traffic", func(t *testing.T) {
		for i, strategy := range forwarder.Strategies() {
			lab := choose(applicationLab())
			lab.Config.Forwarding = strategy
			prefix := ndn.NewName(ndn.Generic("app"))
			x := newTransfer(newNetwork(t, &lab.Config), i, 4, prefix)
			under := func(component string) ndn.Name { return prefix.Append(ndn.Generic(component)) }
			file := x.publishFile(under("file"))
			bare, long := x.publish(prefix, ""), x.publish(under(strings.Repeat("x", 8000)), "")
			deep := x.publish(under("deep").Append(ndn.Generic(""), ndn.Segment(1<<63)), ndn.Segment(1<<64-1))
			pinned, hinted := x.publish(under("pinned"), ""), x.publish(ndn.NewName(ndn.Generic("unrouted")), "")
			for range 4 {
				x.askFor(append(file, bare, long, long))
				x.ask(ndn.Interest{Name: under("deep"), CanBePrefix: true, MustBeFresh: true}, deep)
				x.ask(ndn.Interest{Name: pinned.Name.Append(pinned.ImplicitDigest())}, pinned)
				x.ask(ndn.Interest{Name: hinted.Name, Extra: &ndn.InterestExtra{ForwardingHint: []ndn.Name{prefix}}}, hinted)
				x.await()
			}
		}
	})
}
