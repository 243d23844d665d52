package app

import (
	"testing"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// echoHook attaches what it was told: the chunk, and the last answer's chunk, hops and field.
type echoHook struct{}

func (echoHook) Ask(chunk uint32, last *scheme.Answer) ndn.Fields {
	if last == nil {
		return ndn.Fields{chunk}
	}
	return ndn.Fields{chunk, last.Chunk, uint32(last.Hops), last.Fields[0]}
}

func TestADownloadRemembersItsOwnFurthestAnswer(t *testing.T) {
	files := Catalog{MeanChunks: 1e6}
	d := downloads{hook: echoHook{}, open: map[uint32]*download{}}
	ask := func(why string, r Request, want ndn.Fields) {
		t.Helper()
		if got := d.fields(&files, &r); got != want {
			t.Errorf("%s: got %v, want %v", why, got, want)
		}
	}
	answer := func(r Request, hops uint16) {
		d.answered(&r, &ndn.Packet{Header: ndn.Header{Hops: hops, Fields: ndn.Fields{9}}})
	}

	ask("the first chunk", Request{}, ndn.Fields{})
	ask("before any answer", Request{Chunk: 1}, ndn.Fields{1})
	answer(Request{Chunk: 1}, 2)
	answer(Request{}, 5)
	ask("after answers out of order", Request{Chunk: 2}, ndn.Fields{2, 1, 3, 9})
	ask("another download of the file", Request{Download: 1}, ndn.Fields{})

	answer(Request{Download: 1}, 4)
	ask("its number used for another file", Request{Download: 1, Item: 1}, ndn.Fields{})
	answer(Request{Download: 1}, 4)
	ask("after a late answer for the old file", Request{Download: 1, Item: 1, Chunk: 1}, ndn.Fields{1})

	last, otherLast := files.Chunks(0, 0)-1, files.Chunks(0, 1)-1
	ask("the last chunk", Request{Chunk: last}, ndn.Fields{last, 1, 3, 9})
	ask("the other's last chunk", Request{Download: 1, Item: 1, Chunk: otherLast}, ndn.Fields{otherLast})
	answer(Request{Chunk: last}, 1)
	if len(d.open) != 0 {
		t.Errorf("%d finished downloads are remembered", len(d.open))
	}
}

func TestNoDownloadIsRememberedWithoutNeed(t *testing.T) {
	for why, c := range map[string]struct {
		hook  scheme.ConsumerHook
		files Catalog
	}{"no hook": {nil, Catalog{MeanChunks: 1e6}}, "one chunk": {echoHook{}, Catalog{}}} {
		d := downloads{hook: c.hook, open: map[uint32]*download{}}
		d.fields(&c.files, &Request{})
		d.answered(&Request{}, &ndn.Packet{})
		if len(d.open) != 0 {
			t.Errorf("%s: a download is remembered", why)
		}
	}
}
