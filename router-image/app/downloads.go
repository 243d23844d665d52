package app

import (
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
)

// downloads remembers the furthest answer of each file that is being fetched, for a
// scheme that has a part at the consumer.
type downloads struct {
	hook scheme.ConsumerHook // nil for most schemes
	open map[uint32]*download
}

type download struct {
	last     scheme.Answer
	answered bool
}

// fields returns what the scheme attaches to the first Interest of a request.
func (d *downloads) fields(catalog *Catalog, r *Request) ndn.Fields {
	if d.hook == nil {
		return ndn.Fields{}
	}
	state := d.open[r.Download]
	if r.Chunk+1 >= catalog.Chunks(r.Producer, r.Item) {
		delete(d.open, r.Download)
	} else if state == nil {
		d.open[r.Download] = &download{}
	}
	if state == nil || !state.answered {
		return d.hook.Ask(r.Chunk, nil)
	}
	return d.hook.Ask(r.Chunk, &state.last)
}

func (d *downloads) answered(r *Request, p *ndn.Packet) {
	state := d.open[r.Download]
	if state == nil || state.answered && state.last.Chunk > r.Chunk {
		return
	}
	state.answered, state.last = true, scheme.Answer{
		Data: p.Data, Chunk: r.Chunk, Hops: int(p.Header.Hops) + 1,
		FromProducer: p.Header.Flags.Has(ndn.FromProducer), Fields: p.Header.Fields,
	}
}
