package node

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/app"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/param"
	"ndnlab/router-image/timeline"
)

type sentPacket struct {
	face int
	ndn.Packet
}

type recorder struct{ sent []sentPacket }

func (r *recorder) Send(face int, p *ndn.Packet) { r.sent = append(r.sent, sentPacket{face, *p}) }

// only returns the one packet sent since the last call, which must have left by the face.
func (r *recorder) only(t *testing.T, face int) *ndn.Packet {
	t.Helper()
	sent := r.sent
	if r.sent = nil; len(sent) != 1 || sent[0].face != face {
		t.Fatalf("sent %+v, want one packet by face %d", sent, face)
	}
	return &sent[0].Packet
}

// mixedPair is a foreign router 0 with the producer, and router 1 of ours.
func mixedPair(t *testing.T, index int) (*Node, *recorder) {
	t.Helper()
	factory, err := Prepare(&Config{
		Network: netmap.Spec{
			Routers:   []netmap.Router{{CacheSize: 5, Consumer: true}, {CacheSize: 5, Consumer: true}},
			Links:     []netmap.Link{{A: 0, B: 1, WeightAB: 1, WeightBA: 1}},
			Producers: []int{0},
		},
		Caching: []Caching{{Scheme: param.Choice{Name: Ndnd}}, {Scheme: param.Choice{Name: "lce"}, Policy: param.Choice{Name: "lru"}}},
		Catalog: app.Catalog{ChunkBytes: 64}, Patience: app.Patience{Timeout: time.Second}, LogRequests: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	out := &recorder{}
	return factory.Node(index, out), out
}

// produce returns what the foreign router's producer makes of an Interest.
func produce(t *testing.T, n *Node, out *recorder, interest ndn.Interest) *ndn.Packet {
	t.Helper()
	n.Receive(0, forwarder.ProducerFace, &ndn.Packet{Kind: ndn.KindInterest, Interest: interest, Header: ndn.Header{PitToken: "sixsix"}})
	data := out.only(t, forwarder.ProducerFace)
	if data.Header != (ndn.Header{PitToken: "sixsix", Congested: true}) {
		t.Fatalf("the producer's header is %+v", data.Header)
	}
	return data
}

func TestAForeignNodeOnlyConsumesAndProduces(t *testing.T) {
	n, out := mixedPair(t, 0)
	for _, marked := range []bool{true, false, false} {
		n.Request(0, app.Request{Item: 7, Measured: true})
		interest := out.only(t, forwarder.ConsumerFace)
		if interest.Header != (ndn.Header{}) {
			t.Fatalf("the consumer's header is %+v", interest.Header)
		}
		data := produce(t, n, out, interest.Interest)
		data.Header.Congested = marked
		n.Receive(0, forwarder.ConsumerFace, data)
	}
	n.Apply(0, timeline.Event{Kind: timeline.StopRouter})
	n.Request(0, app.Request{Item: 7, Measured: true})
	n.Wake(time.Second)

	log := n.Log(time.Second)
	want := nodelog.Router{FromConsumer: 4, ToConsumer: 3, ToProducer: 3, FromProducer: 3, WhileStopped: 1}
	if !reflect.DeepEqual(log.End.Router, want) || len(out.sent) > 0 || log.Start.Policy != "lru" || !log.Start.Untraced || log.End.Faces[0].Peer != 1 {
		t.Errorf("the log has %+v and %+v", log.Start, log.End)
	}
	c := log.End.Consumer
	if c.CacheHits != 2 || c.OriginHits != 1 || c.Failed != 1 || *c.Untraced != (nodelog.Untraced{FromCache: 2, FromProducer: 1}) ||
		len(c.HitsBy)+len(c.Hops)+len(c.OriginHops)+len(c.DirectFromCache)+len(c.DirectFromProducer) > 0 || c.ProducerHops+c.Aggregated > 0 {
		t.Errorf("the consumer has %+v", c)
	}
	var text bytes.Buffer
	if err := log.Write(&text); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(text.String()) {
		if strings.HasPrefix(line, `{"request"`) && (strings.Contains(line, "source") || strings.Contains(line, "hops")) {
			t.Errorf("an untraced request is logged as %s", line)
		}
	}
	if read, err := nodelog.Read(&text); err != nil || len(read.Requests) != 4 || !reflect.DeepEqual(read.Requests, log.Requests) {
		t.Errorf("read back %+v, %v", read, err)
	}
}

func TestOurRouterBesideAForeignOne(t *testing.T) {
	foreign, foreignOut := mixedPair(t, 0)
	n, out := mixedPair(t, 1)
	n.Request(0, app.Request{Item: 7})
	interest := out.only(t, 0).Interest
	n.Receive(0, 0, produce(t, foreign, foreignOut, interest))
	n.Measure(0, true)
	n.Request(0, app.Request{Item: 7, Measured: true})
	n.Measure(0, false)

	n.Receive(0, 0, &ndn.Packet{Kind: ndn.KindInterest, Interest: interest})
	hit := out.only(t, 0)
	interest.Name = ndn.NewName(ndn.Generic("unrouted"))
	n.Receive(0, 0, &ndn.Packet{Kind: ndn.KindInterest, Interest: interest})
	if hit.Header.Congested || len(out.sent) > 0 {
		t.Errorf("a hit has %+v, and no route gives %+v", hit.Header, out.sent)
	}
	end := n.Log(0).End
	if r := end.Router; r.Lookups != 3 || r.StoreHits != 2 || r.NoRoute != 1 || end.Faces[0].DataBytes != uint64(hit.Size()) ||
		*end.Consumer.Untraced != (nodelog.Untraced{FromCache: 1, FromProducer: 1}) {
		t.Errorf("the log has %+v and %+v", end, end.Consumer)
	}
}
