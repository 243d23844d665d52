package ndn

import (
	"testing"
	"time"
)

func typicalPackets() map[string]*Packet {
	name := NewName(Generic("ndnlab"), Generic("12345"), Segment(0))
	header := Header{Flags: Measured, Hops: 2, Fields: Fields{1}}
	data := &Data{Name: name, Freshness: time.Hour, Content: []byte("12345678"), Padding: 1016}
	return map[string]*Packet{
		"interest": {Kind: KindInterest, Header: header, Interest: Interest{
			Name: name, Nonce: 1, HasNonce: true, Lifetime: time.Second, HasLifetime: true, HopLimit: 64, HasHopLimit: true,
		}},
		"literal": {Kind: KindData, Header: header, Data: data},
		"encoded": {Kind: KindData, Header: header, Data: digestSigned(data)},
	}
}

func TestAllocations(t *testing.T) {
	limit := func(what string, most float64, f func()) {
		t.Helper()
		if got := testing.AllocsPerRun(20, f); got > most {
			t.Errorf("%s: %v allocations, want at most %v", what, got, most)
		}
	}
	var d Decoder
	var got Packet
	buf := make([]byte, 0, MaxFrameSize)
	for kind, p := range typicalPackets() {
		limit("encode "+kind, 0, func() { buf = p.AppendWire(buf[:0]) })
		most := 0.0
		if p.Kind == KindData {
			most = 2
		}
		limit("decode "+kind, most, func() {
			if err := d.Decode(buf, &got); err != nil {
				t.Fatal(err)
			}
		})
		limit("refuse "+kind, 0, func() { _ = d.Decode(buf[:20], &got) })
	}
	var name, parent Name
	limit("build a name", 1, func() { name, _ = NameFromWire(AppendSegment(AppendGeneric(buf[:0], []byte("abc")), 7)) })
	limit("Parent", 0, func() { parent = name.Parent() })
	limit("Append", 1, func() { name = parent.Append("\x08\x01a") })
}

func BenchmarkCodec(b *testing.B) {
	for _, kind := range []string{"interest", "literal", "encoded"} {
		p := typicalPackets()[kind]
		frame := p.AppendWire(nil)
		b.Run("size/"+kind, func(b *testing.B) {
			for b.Loop() {
				p.Size()
			}
		})
		b.Run("encode/"+kind, func(b *testing.B) {
			for b.Loop() {
				frame = p.AppendWire(frame[:0])
			}
		})
		b.Run("decode/"+kind, func(b *testing.B) {
			var d Decoder
			var got Packet
			for b.Loop() {
				if err := d.Decode(frame, &got); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
