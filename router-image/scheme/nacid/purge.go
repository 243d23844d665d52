package nacid

import (
	"bytes"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/seeded"
	"ndnlab/router-image/store"
)

const (
	// A repository that watches too few versions purges good copies. Many that it hands out are
	// stored nowhere, so by default it watches several for each place in the network.
	watchedPerPlace = 4
	minAutoWatched  = 1 << 16
	maxWatched      = 1 << 28
	// checksPerPeriod sets the shortest default time between checks.
	checksPerPeriod = 10
	// checkedPerRequest lengthens that time, as a check visits every watched version and a purge every
	// stored chunk. A request adds one version at most, so it is still checked this often in its life.
	checkedPerRequest = 20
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
	limit   int           // of the watched versions; a round takes twice as many
	pause   time.Duration // after a check, for each version still watched
	due     time.Duration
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
	if len(r.watched) == r.limit {
		// Copies that nobody watches could stay stale for good, so they go too.
		r.retire(r.watched[0].key)
		r.watched = r.watched[1:]
	}
	r.known[key], r.watched = true, append(r.watched, version{key, d})
}

func (r *repository) retire(key uint64) {
	delete(r.known, key)
	if len(r.rounds[0]) < 2*r.limit {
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

func (n *router) startRepository() {
	if !slices.Contains(n.Net.Producers, n.ID) {
		return
	}
	c := n.config
	n.repository = &repository{limit: c.Params.Int("watched"), known: map[uint64]bool{}}
	if c.Params.IsAuto("watched") {
		n.repository.limit = min(max(watchedPerPlace*c.totalPlaces(), minAutoWatched), maxWatched)
	}
	period := c.Params.Duration("purge_period")
	if c.Params.IsAuto("purge_period") {
		period, n.repository.pause = c.autoChecks()
	}
	n.Every(period, period, n.announceChanges)
}

// autoChecks returns the shortest time between checks, and the time for each watched version.
// The first does not grow with the stores, since a copy is stale until the next check.
func (c *config) autoChecks() (period, pause time.Duration) {
	period = c.period
	if c.Params.IsAuto("period") {
		period = c.timeFor(paperRequests)
	}
	consumers := 0
	for _, r := range c.Net.Routers {
		if r.Consumer {
			consumers++
		}
	}
	// Each producer has its share of the requests.
	request := c.timeFor(paperRequests) / paperRequests / time.Duration(max(consumers, 1)) * time.Duration(len(c.Net.Producers))
	return max(period/checksPerPeriod, time.Millisecond), request / checkedPerRequest
}

// OnServe notes what the router's producer hands out. An application reports no changes.
func (n *router) OnServe(r *scheme.Reply) {
	if n.repository != nil && r.FromProducer && scheme.Catalogued(r.Data.Name) {
		n.repository.watch(r.Data)
	}
}

// announceChanges floods the whole network: copies are not confined to the adverts' range.
func (n *router) announceChanges() {
	r := n.repository
	if n.Now() < r.due {
		return
	}
	for keys := range slices.Chunk(r.nextRound(n.Outdated), maxPartBytes/purgeBytesPerKey) {
		f := shape{max(purgeBytesPerKey*len(keys), minPurgeBytes), purgeHashes}.build(keys)
		n.purges.start(0, f)
		n.Count("purges")
		n.purge(n.ID, f)
	}
	r.due = n.Now() + time.Duration(len(r.watched))*r.pause
}

// heldVersion saves hashing a stored chunk's content again for each purge.
type heldVersion struct {
	data   *ndn.Data
	digest digest
}

// purge drops the chunks of one repository that are in its filter.
func (n *router) purge(origin int, f filter) {
	n.versions = append(n.versions, make([]heldVersion, len(n.cache.chunks)-len(n.versions))...)
	for slot := range n.versions {
		held, data := &n.versions[slot], n.Store.At(store.Slot(slot))
		if data == nil {
			continue
		}
		if held.data != data {
			*held = heldVersion{data, newDigest(versionKey(data))}
		}
		if f.hasDigest(&held.digest, purgeHashes) && n.Origin(data.Name) == origin {
			n.Store.Remove(data.Name)
			n.Count("purged")
		}
	}
}
