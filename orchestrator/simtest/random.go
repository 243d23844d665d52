package simtest

import (
	"math"
	"slices"
	"time"

	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/app"
	"ndnlab/router-image/seeded"
)

// Random returns a lab drawn from a seed: 4 to 12 routers joined with cycles and uneven
// delays, one or two producers, small caches of uneven size, some of them 0, and the given
// number of requests for 60 contents, close enough in time to overlap.
func Random(seed uint64, requests int) *Lab {
	random := seeded.Stream(seed, "random lab", 0)
	routers := 4 + random.IntN(9)
	var links [][2]int
	for b := 1; b < routers; b++ {
		links = append(links, [2]int{random.IntN(b), b})
	}
	for extra := 1 + random.IntN(routers/2); extra > 0; {
		link := [2]int{random.IntN(routers), random.IntN(routers)}
		if link[0] < link[1] && !slices.Contains(links, link) {
			links = append(links, link)
			extra--
		}
	}
	l := New(routers, links...).Producers(random.Perm(routers)[:1+random.IntN(2)]...)
	l.Config.Seed = seed
	for i := range l.Network.Links {
		link := &l.Network.Links[i]
		link.AB.Delay = time.Duration(1+random.IntN(5)) * time.Millisecond
		link.BA.Delay = link.AB.Delay
	}
	for i := range routers {
		l.CacheSize(random.IntN(9), i)
	}

	const rate = 500
	l.Config.ConsumerRate = rate / float64(routers)
	var at time.Duration
	for i := range requests {
		at += time.Duration(random.ExpFloat64() * float64(time.Second) / rate)
		item := uint32(math.Pow(61, random.Float64())) // about Zipf 1
		l.Requests = append(l.Requests, plan.Request{Router: random.IntN(routers), Request: app.Request{
			At: at, Item: item, Download: uint32(i), Measured: i >= requests/4,
			Producer: uint16(int(item) % len(l.Config.Network.Producers)),
		}})
	}
	return l
}
