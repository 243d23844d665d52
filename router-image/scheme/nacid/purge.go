package nacid

import (
	"bytes"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/seeded"
)

const (
	// maxWatched bounds the versions that a repository watches. A round takes twice as many.
	maxWatched = 1 << 16
	// purgeRounds is how often a version is announced. Repeats make up for lost messages
	// and catch copies that were on their way.
	purgeRounds = 3

	// These give about one false positive in a million.
	purgeBytesPerKey = 4
	purgeHashes      = 12
	minPurgeBytes    = 64
)

// versionKey identifies one version of a chunk, so that a purge can be repeated without
// harm to fresh copies. It ignores final zeros, as padding is content only on the wire.
func versionKey(d *ndn.Data) uint64 {
	return seeded.Mix(d.Name.Hash(), xxhash.Sum64(bytes.TrimRight(d.Content, "\x00")))
}

// repository watches the versions that a router's producer has handed out.
type repository struct {
	watched []version // the oldest first
	known   map[uint64]bool
	rounds  [purgeRounds][]uint64 // keys to announce, by the times they have been
}

type version struct {
	key  uint64
	data *ndn.Data
}

func (r *repository) watch(d *ndn.Data) {
	key := versionKey(d)
	if r.known[key] {
		return
	}
	if len(r.watched) == maxWatched {
		// Copies that nobody watches could stay stale for good, so they go too.
		r.retire(r.watched[0].key)
		r.watched = r.watched[1:]
	}
	r.known[key], r.watched = true, append(r.watched, version{key, d})
}

func (r *repository) retire(key uint64) {
	delete(r.known, key)
	if len(r.rounds[0]) < 2*maxWatched {
		r.rounds[0] = append(r.rounds[0], key)
	}
}

// nextRound returns the keys to announce now.
func (r *repository) nextRound(outdated func(*ndn.Data) bool) []uint64 {
	r.watched = slices.DeleteFunc(r.watched, func(v version) bool {
		gone := outdated(v.data)
		if gone {
			r.retire(v.key)
		}
		return gone
	})
	keys := slices.Concat(r.rounds[:]...)
	copy(r.rounds[1:], r.rounds[:])
	r.rounds[0] = nil
	return keys
}

func (n *router) startRepository(p param.Values, reshufflePeriod time.Duration) {
	if !slices.Contains(n.Net.Producers, n.ID) {
		return
	}
	period := p.Duration("purge_period")
	if p.IsAuto("purge_period") {
		period = max(reshufflePeriod/10, time.Millisecond)
	}
	n.repository = &repository{known: map[uint64]bool{}}
	n.Every(period, period, n.announceChanges)
}

// OnServe notes what the router's producer hands out. An application reports no changes.
func (n *router) OnServe(r *scheme.Reply) {
	if n.repository != nil && r.FromProducer && scheme.Catalogued(r.Data.Name) {
		n.repository.watch(r.Data)
	}
}

// announceChanges floods the whole network: copies are not confined to the adverts' range.
func (n *router) announceChanges() {
	for keys := range slices.Chunk(n.repository.nextRound(n.Outdated), maxFilterBytes/purgeBytesPerKey) {
		f := shape{max(purgeBytesPerKey*len(keys), minPurgeBytes), purgeHashes}.build(keys)
		n.purges.start(f)
		n.Count("purges")
		n.purge(n.ID, f)
	}
}

// purge drops the chunks of one repository that are in its filter.
func (n *router) purge(origin int, f filter) {
	s := shape{len(f), purgeHashes}
	for data := range n.Store.All() {
		if n.Origin(data.Name) != origin {
			continue
		}
		if n.probe = s.locate(n.probe, versionKey(data)); f.has(n.probe) {
			n.Store.Remove(data.Name)
			n.Count("purged")
		}
	}
}
