package nacid

import (
	"math"
	"time"

	"ndnlab/router-image/internal/demand"
	"ndnlab/router-image/internal/spread"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

const (
	longestTime    = 1000 * time.Hour
	maxFilterBytes = 1 << 24
	minAutoBytes   = 8

	// paperRequests is the paper's 200 s at its one request a second. It is the least for a period or a slot.
	paperRequests = 200
	// periodsPerStore lets a consumer ask for half a store in a period. That can renew the short-term
	// cache, and a request's share of the reshuffles and adverts is the same for all larger stores.
	periodsPerStore = 2
	// periodsPerLife shortens the period if copies expire, since adverts name those that outlast it.
	// greatestSpeedUp bounds what that adds to the adverts' traffic.
	periodsPerLife  = 4
	greatestSpeedUp = 8
	// storesPerSlot gives five slots ten stores' worth of requests. Under Zipf 0.8, a store of 1% of
	// the contents needs about that many to see one request for the last chunk that it should hold.
	storesPerSlot = 2
	// falsePositives is the paper's target, but for a search of all neighbours and not of one.
	falsePositives = 0.01
)

func params() []param.Spec {
	duration := func(name, doc string) param.Spec {
		return param.Duration(name, 0, time.Millisecond, longestTime, doc).OrAuto()
	}
	return append([]param.Spec{
		param.Int("range", 6, 0, 255, "hops that an advert travels"),
		duration("period", "time between reshuffles; auto follows the mean cache size and the rate"),
		param.Float("long_term", 0.75, 0, 1, "share of the store that is long-term"),
		param.Int("filter_bytes", 0, 1, maxFilterBytes, "size of an advert's Bloom filter; auto misleads 1% of the searches").OrAuto(),
		param.Int("hashes", 6, 1, 32, "hash functions of an advert's Bloom filter"),
		param.Int("expiry", 3, 1, 1000, "periods after which a silent neighbour's advert is dropped"),
		param.Enum("steer", []string{string(steerAny), string(steerNearer)}, "Interests go to any copy, or to one nearer than the producer"),
		param.Enum("spread", []string{"tree", "flood"}, "adverts reach each router once, or cross every link"),
		param.Enum("advertise", []string{"fresh", "all"}, "if copies expire, adverts name those likely to be fresh, or all"),
		duration("purge_period", "time between a repository's checks for changed contents"),
		param.Int("watched", 0, 1, maxWatched, "most versions that a repository watches for changes").OrAuto(),
		param.Enum("predictor", []string{string(demand.SMA), string(demand.EWMA), string(demand.AR)}, "model of demand"),
	}, demand.Params(demand.SMA, demand.EWMA, demand.AR)...)
}

// config is what all routers work out alike before a run.
type config struct {
	scheme.Setting
	reach   int
	period  time.Duration // the same everywhere, as a router expires others' adverts by its own
	way     spread.Way
	shape   shape    // of every probe
	layouts []layout // of each router's advert
}

func newConfig(s scheme.Setting) *config {
	c := &config{Setting: s, reach: s.Params.Int("range"), period: s.Params.Duration("period"), way: spread.Tree{}}
	if s.Params.IsAuto("period") {
		c.period = c.autoPeriod()
	}
	if s.Params.Word("spread") == "flood" {
		c.way = spread.Flood{}
	}
	c.sizeFilters()
	return c
}

func (c *config) autoPeriod() time.Duration {
	usual := c.timeFor(c.totalPlaces() / len(c.Net.Routers) / periodsPerStore)
	quick := max(c.Freshness/periodsPerLife, usual/greatestSpeedUp, time.Millisecond)
	if quick >= c.Freshness { // copies never expire, or too soon for any advert
		return usual
	}
	return min(quick, usual)
}

func (c *config) timeFor(requests int) time.Duration {
	return demand.TimeFor(max(requests, paperRequests), c.ConsumerRate)
}

func (c *config) totalPlaces() int {
	total := 0
	for _, r := range c.Net.Routers {
		total += r.CacheSize
	}
	return total
}

// longPlaces leaves the short-term cache a place, as chunks enter by it.
func (c *config) longPlaces(router int) int {
	size := c.Net.Routers[router].CacheSize
	return max(0, min(int(c.Params.Float("long_term")*float64(size)+1e-9), size-1))
}

func (c *config) demand(capacity int) demand.Config {
	return demand.ReadConfig(demand.Model(c.Params.Word("predictor")), c.Params, capacity, c.timeFor(storesPerSlot*capacity))
}

func (c *config) sizeFilters() {
	c.layouts = make([]layout, len(c.Net.Routers))
	hashes := c.Params.Int("hashes")
	if !c.Params.IsAuto("filter_bytes") {
		given := newLayout(c.Params.Int("filter_bytes"))
		c.shape = shape{given.partBytes, hashes}
		for router := range c.layouts {
			c.layouts[router] = given
		}
		return
	}
	c.shape = shape{anySize, hashes}
	// With m bits a key and k hashes, a filter errs with the probability (1 − e^(−k/m))^k.
	each := falsePositives / float64(max(1, mostNeighbours(c.Net, c.reach)))
	bitsPerKey := -float64(hashes) / math.Log1p(-math.Pow(each, 1/float64(hashes)))
	for router := range c.layouts {
		bytes := math.Ceil(bitsPerKey * float64(c.longPlaces(router)) / 8)
		c.layouts[router] = newLayout(int(min(max(bytes, minAutoBytes), maxFilterBytes)))
	}
}

// mostNeighbours returns the most routers that any one has within reach. It counts links
// and needs no routes, which can only be longer.
func mostNeighbours(net *netmap.Map, reach int) int {
	most := 0
	hops := make([]int, len(net.Routers)) // plus one, or 0 if not found
	var found []int
	for start := 0; start < len(hops) && most < len(hops)-1; start++ {
		clear(hops)
		hops[start] = 1
		found = append(found[:0], start)
		for i := 0; i < len(found) && hops[found[i]] <= reach; i++ {
			for _, f := range net.Faces(found[i]) {
				if hops[f.Peer] == 0 {
					hops[f.Peer] = hops[found[i]] + 1
					found = append(found, f.Peer)
				}
			}
		}
		most = max(most, len(found)-1)
	}
	return most
}

// partDelay spreads the parts of an advert over a tenth of the period. Sent at once they
// could overflow a link's queue, and the same last parts would be lost each time.
func (c *config) partDelay(p part) time.Duration {
	return c.period / 10 / time.Duration(p.of) * time.Duration(p.index)
}

// settle is the time by which each router has a long-term cache, and has sent all of its advert.
func settle(s scheme.Setting) time.Duration {
	c := newConfig(s)
	var sending time.Duration
	for _, l := range c.layouts {
		sending = max(sending, c.partDelay(l.part(l.parts-1)))
	}
	return c.period + sending
}
