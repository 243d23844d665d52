package main

import (
	"testing"

	"ndnlab/router-image/app"
	"ndnlab/router-image/ndn"
)

func TestOnlyTheRightReplyCounts(t *testing.T) {
	name := func(item uint32) ndn.Name { return (&app.Request{Item: item}).Name() }
	data := func(item uint32, stamp byte, size int) []byte {
		d := &ndn.Data{Name: name(item), Content: []byte{0, 0, 0, stamp}, Padding: size - 4}
		return (&ndn.Packet{Kind: ndn.KindData, Data: d}).AppendWire(nil)
	}
	damaged := data(7, 7, contentBytes)
	damaged[contentBytes/2]++
	l := load{pending: map[ndn.Name]uint32{name(7): 7}}
	for fault, frame := range map[string][]byte{
		"another name":    data(8, 8, contentBytes),
		"another content": data(7, 8, contentBytes),
		"too short":       data(7, 7, contentBytes-1),
		"damaged":         damaged,
		"truncated":       damaged[:100],
		"a Nack":          (&ndn.Packet{Kind: ndn.KindNack, Interest: ndn.Interest{Name: name(7)}}).AppendWire(nil),
	} {
		if l.verify(frame) == nil {
			t.Errorf("%s: accepted", fault)
		}
	}
	if err := l.verify(data(7, 7, contentBytes)); err != nil {
		t.Error(err)
	}
	if l.verify(data(7, 7, contentBytes)) == nil {
		t.Error("a second copy was accepted")
	}
}
