package nacid

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

// starSetting has routers with stores of these sizes, the first in the middle and with the producer.
// Each has a consumer that asks once a second.
func starSetting(t *testing.T, sizes []int, params ...string) scheme.Setting {
	t.Helper()
	spec := netmap.Spec{Producers: []int{0}}
	for i, size := range sizes {
		spec.Routers = append(spec.Routers, netmap.Router{CacheSize: size, Consumer: true})
		if i > 0 {
			spec.Links = append(spec.Links, netmap.Link{A: 0, B: i, WeightAB: 1, WeightBA: 1})
		}
	}
	net, err := netmap.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	choice := param.Choice{Name: "nacid", Params: map[string]string{}}
	for _, p := range params {
		name, value, _ := strings.Cut(p, "=")
		choice.Params[name] = value
	}
	_, values, err := scheme.Registry.Resolve(choice)
	if err != nil {
		t.Fatal(err)
	}
	return scheme.Setting{Net: net, Params: values, ConsumerRate: 1}
}

func TestTimesFollowTheStores(t *testing.T) {
	for _, tc := range []struct {
		sizes                 []int
		params                []string
		period, slot, settled int // seconds; the slot is the first router's
	}{
		{[]int{10, 10}, nil, 200, 200, 200},
		{[]int{100, 100}, nil, 200, 200, 200},
		{[]int{3000, 1000}, nil, 1000, 6000, 1000},
		{[]int{3000, 1000}, []string{"period=7s"}, 7, 6000, 7},
		{[]int{3000, 1000}, []string{"slot=9s"}, 1000, 9, 1000},
		{[]int{3000, 1000}, []string{"filter_bytes=10000"}, 1000, 6000, 1050}, // the second part comes later
	} {
		s := starSetting(t, tc.sizes, tc.params...)
		c := newConfig(s)
		got := [3]int{int(c.period.Seconds()), int(c.demand(tc.sizes[0]).Slot.Seconds()), int(settle(s).Seconds())}
		if want := [3]int{tc.period, tc.slot, tc.settled}; got != want {
			t.Errorf("stores %v with %v: period, slot and time to settle are %v s, want %v", tc.sizes, tc.params, got, want)
		}
	}
}

func TestPeriodFollowsAShortFreshness(t *testing.T) {
	for freshness, want := range map[time.Duration]time.Duration{0: 200, 20: 200, 40: 25, 400: 100, 4000: 200} {
		s := starSetting(t, []int{100})
		s.Freshness = freshness * time.Second
		if got := settle(s); got != want*time.Second {
			t.Errorf("a freshness of %s gives a period of %s, want %s", s.Freshness, got, want*time.Second)
		}
	}
}

func TestAutomaticFiltersMisleadOneSearchInAHundred(t *testing.T) {
	for _, leaves := range []int{2, 40} {
		sizes := make([]int, 1+leaves)
		for i := range leaves {
			sizes[1+i] = []int{12000, 200, 40, 900}[i%4]
		}
		c := newConfig(starSetting(t, sizes))
		random, table := rand.New(rand.NewPCG(1, 1)), neighbours{steer: steerAny}
		for router := 1; router <= leaves; router++ {
			l := c.layouts[router]
			filters := newCountingFilters(l)
			for range c.longPlaces(router) {
				key := random.Uint64()
				filters[partOf(key, l.parts)].add(c.shape.locate(nil, key))
			}
			for i, f := range filters {
				table.put(neighbour{router: router, hops: 1, part: l.part(i), filter: f.filter})
			}
		}
		misled := 0
		for range 20000 {
			if key := random.Uint64(); table.nearest(key, c.shape.locate(nil, key), 1) != nil {
				misled++
			}
		}
		if misled < 140 || misled > 280 || c.layouts[1].parts < 2 {
			t.Errorf("%d neighbours, the first with %d parts, misled %d of 20,000 searches", leaves, c.layouts[1].parts, misled)
		}
	}
}

func TestOnlyRoutersInRangeAreNeighbours(t *testing.T) {
	net := starSetting(t, make([]int, 5)).Net
	ring, _ := ringRouter(t, 0, "sma")
	got := [4]int{mostNeighbours(net, 0), mostNeighbours(net, 1), mostNeighbours(ring.Net, 2), mostNeighbours(ring.Net, 6)}
	if want := [4]int{0, 4, 4, 7}; got != want {
		t.Fatalf("got %v, want %v", got, want)
	}
}

// checked counts the versions that a repository asks its producer about.
type checked struct {
	surroundings
	versions int
}

func (c *checked) Outdated(*ndn.Data) bool {
	c.versions++
	return false
}

func repositoryRouter(t *testing.T, size int, params ...string) (*router, *checked) {
	t.Helper()
	s, env := starSetting(t, []int{size}, params...), &checked{}
	s.Updates = true
	r := &scheme.Router{Net: s.Net, Rand: rand.New(rand.NewPCG(1, 1)), Clock: env, Transport: env, Producers: env, Tally: env}
	return newRouter(r, newConfig(s)), env
}

func TestRepositoryWatchesMoreThanTheStoresHold(t *testing.T) {
	auto, _ := repositoryRouter(t, 100_000)
	given, _ := repositoryRouter(t, 100_000, "watched=65536")
	if auto.repository.limit != 400_000 || given.repository.limit != 65536 {
		t.Fatalf("it watches %d versions by default, and %d when told 65,536", auto.repository.limit, given.repository.limit)
	}
}

func TestChecksForChangesCostEachRequestAlike(t *testing.T) {
	const requests = 10_000
	n, env := repositoryRouter(t, 100_000)
	period, _ := n.config.autoChecks()
	for i := range requests {
		env.now += time.Second
		n.repository.watch(numbered(i))
		if env.now%period == 0 {
			n.announceChanges()
		}
	}
	if each := env.versions / requests; period != 20*time.Second || each < checkedPerRequest/2 || each > checkedPerRequest+1 {
		t.Fatalf("with checks at least %s apart, a request costs %d visits", period, each)
	}
}
