package scheme_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/app"
	"ndnlab/router-image/nodelog"
)

const producer = -1

// servers gives the router whose store served each request, or producer.
func servers(result *simtest.Result) []int {
	var list []int
	for _, r := range result.Requests() {
		if r.Outcome == nodelog.FromOrigin {
			r.Source = producer
		}
		list = append(list, r.Source)
	}
	return list
}

// askInTurn has routers ask for one item, a second apart, after the first second.
func askInTurn(lab *simtest.Lab, routers ...int) *simtest.Lab {
	for i, router := range routers {
		lab.Ask(time.Duration(i+1)*time.Second, router, 1)
	}
	return lab
}

// fork is the line 0-1 with the branches 1-2 and 1-3-4.
func fork() *simtest.Lab {
	return simtest.New(5, [2]int{0, 1}, [2]int{1, 2}, [2]int{1, 3}, [2]int{3, 4})
}

func TestWhoServes(t *testing.T) {
	for _, c := range []struct {
		name string
		lab  *simtest.Lab
		want []int
	}{
		{"mcd moves the copy down and keeps the last", askInTurn(simtest.Line(3).Scheme("mcd"), 2, 2, 2, 2, 2, 1), []int{producer, 0, 1, 2, 2, producer}},
		{"mcd passes routers with no cache", askInTurn(simtest.Line(4).Scheme("mcd").CacheSize(0, 1, 3), 3, 3, 3, 3, 0), []int{producer, 0, 2, 2, producer}},
		{"edge neither looks nor stores in transit", askInTurn(simtest.Line(3).Scheme("edge"), 1, 2, 2, 0), []int{producer, producer, 2, producer}},
		{"edge uses the first router with a cache", askInTurn(simtest.Line(3).Scheme("edge").CacheSize(0, 2), 2, 2, 1), []int{producer, 1, 1}},
		{"edge stores for one that joined", askInTurn(simtest.Line(3).Scheme("edge").Ask(0, 2, 1).Ask(2*time.Millisecond, 1, 1), 1, 2), []int{producer, producer, 1, 2}},
		{"betw starts at the centre", askInTurn(simtest.Line(5).Scheme("betw").Producers(0), 4, 4, 4, 4), []int{producer, 2, 3, 4}},
		{"betw ignores a centre with no cache", askInTurn(simtest.Line(5).Scheme("betw").CacheSize(0, 1, 2), 4, 4), []int{producer, 3}},
		{"wave is lcd for files of one chunk", askInTurn(simtest.Line(4).Scheme("wave").CacheSize(0, 1), 3, 3, 3, 3), []int{producer, 0, 2, 3}},
		{"hash with no cache anywhere", askInTurn(simtest.Line(3).Scheme("hash").CacheSize(0), 2, 2), []int{producer, producer}},
	} {
		if got := servers(c.lab.Run(t)); !slices.Equal(got, c.want) {
			t.Errorf("%s: served by %v, want %v", c.name, got, c.want)
		}
	}
}

func TestBetwBreaksATieTowardTheConsumer(t *testing.T) {
	lab := simtest.Line(4).Scheme("betw")
	for i := range 3 {
		lab.Config.Network.Routers[i].Consumer = false
	}
	if got := servers(askInTurn(lab, 3, 3).Run(t)); got[1] != 2 {
		t.Errorf("served by %v: routers 1 and 2 tie, and 2 should store", got)
	}
}

const items = 5000

// expectShares asks for new items by each of the routers at once, and compares the share
// of the items that each router stored with the wanted one, within 4 standard deviations.
func expectShares(t *testing.T, lab *simtest.Lab, askers []int, want ...float64) {
	t.Helper()
	for i := range uint32(items) {
		for _, router := range askers {
			lab.Ask(time.Duration(i)*100*time.Millisecond+50*time.Millisecond, router, i+1)
		}
	}
	// Insertions are counted up to the last request, so one more keeps the count open.
	result := lab.Ask(items*100*time.Millisecond+time.Second, askers[0], items+1).Run(t)
	for router, p := range want {
		got := float64(result.Logs[router].End.Router.Insertions) / items
		if math.Abs(got-p) > 4*math.Sqrt(p*(1-p)/items) {
			t.Errorf("router %d stored %.4f of the items, want %.4f", router, got, p)
		}
	}
}

func TestPlacementFromTheProducer(t *testing.T) {
	ccnsim := func(x float64) float64 { return x / 4 * (4 - x + 1) / 10 }
	t.Run("fixed", func(t *testing.T) {
		expectShares(t, simtest.Line(3).Scheme("fixed", "p=0.3").CacheSize(0, 1), []int{2}, 0.3, 0, 0.3)
	})
	t.Run("random-one", func(t *testing.T) {
		expectShares(t, simtest.Line(5).Scheme("random-one").CacheSize(0, 1, 4), []int{4}, 1./3, 0, 1./3, 1./3, 0)
	})
	t.Run("random-one leaves one copy on the path of one that joined", func(t *testing.T) {
		expectShares(t, fork().Scheme("random-one"), []int{2, 4}, 1./3, 1./3, 1./3, 1./6, 1./6)
	})
	t.Run("betw serves each branch", func(t *testing.T) {
		expectShares(t, fork().Scheme("betw").CacheSize(0, 0, 1), []int{2, 4}, 0, 0, 1, 1, 0)
	})
	t.Run("probcache", func(t *testing.T) {
		expectShares(t, simtest.Line(5).Scheme("probcache").CacheSize(0, 2), []int{4}, ccnsim(1), ccnsim(2), 0, ccnsim(3), ccnsim(4))
	})
	t.Run("probcache weighs each branch by its length", func(t *testing.T) {
		expectShares(t, fork().Scheme("probcache"), []int{2, 4}, 1./3*3/10, 2./3*2/10, 0.1, ccnsim(3), ccnsim(4))
	})
	t.Run("probcache of icarus with uneven sizes", func(t *testing.T) {
		lab := simtest.Line(4).Scheme("probcache", "variant=icarus", "t_tw=4").CacheSize(20, 1).CacheSize(0, 2)
		expectShares(t, lab, []int{3}, 40./40/27, 40./80*8/27, 0, 10./40)
	})
	t.Run("hash", func(t *testing.T) {
		expectShares(t, fork().Scheme("hash").CacheSize(0, 0, 3).CacheSize(30, 2), []int{2, 4}, 0, 0.2, 0.6, 0, 0.2)
	})
}

func TestProbCacheFromACache(t *testing.T) {
	for variant, probability := range map[string]func(x float64) float64{
		"ccnsim": func(x float64) float64 { return x / 3 * (3 - x + 2) / 10 },
		"icarus": func(x float64) float64 { return math.Pow(x/4, 4) * (3 - x + 2) / 10 },
	} {
		t.Run(variant, func(t *testing.T) {
			// Router 0 takes every item just before router 3 asks for it.
			lab := simtest.Line(4).Scheme("probcache", "variant="+variant)
			lab.Config.Caching[0].Scheme.Params["t_tw"] = "1"
			for i := range uint32(items) {
				lab.Ask(time.Duration(i)*100*time.Millisecond, 0, i+1)
			}
			expectShares(t, lab, []int{3}, 1, probability(1), probability(2), probability(3))
		})
	}
}

func TestHashDataRetracesTheDetour(t *testing.T) {
	result := askInTurn(fork().Scheme("hash").CacheSize(0, 0, 1, 2, 4), 2, 2).Run(t)
	const name = " /p0/1/seg=0"
	there := []string{"2>1 interest" + name + " for 3", "1>3 interest" + name + " for 3"}
	beyond := []string{"3>1 interest" + name, "1>0 interest" + name, "0>1 data" + name, "1>3 data" + name}
	back := []string{"3>1 data" + name, "1>2 data" + name}
	result.Expect(t, 0, 2*time.Second, "", slices.Concat(there, beyond, back)...)
	result.Expect(t, 2*time.Second, time.Hour, "", slices.Concat(there, back)...)
}

func TestWaveWindowsGrowExponentially(t *testing.T) {
	const chunks = 16
	for _, c := range []struct {
		base int
		want string // for each download, the chunks that routers 0 and 1 served
	}{
		{2, "[[0 0] [1 0] [2 1] [4 3] [8 7]]"},
		{3, "[[0 0] [1 0] [3 1] [9 4] [3 13]]"},
	} {
		lab := simtest.Line(2).Scheme("wave", fmt.Sprint("base=", c.base)).CacheSize(100)
		lab.Config.Catalog.MeanChunks = chunks
		item := uint32(1)
		for lab.Config.Catalog.Chunks(0, item) != chunks {
			item++
		}
		got := make([][2]int, 5)
		for i := range uint32(len(got) * chunks) {
			lab.Requests = append(lab.Requests, simtest.Request{Router: 1, Request: app.Request{
				At: time.Duration(i) * time.Second, Item: item, Chunk: i % chunks, Download: i / chunks, Measured: true,
			}})
		}
		for i, router := range servers(lab.Run(t)) {
			if router != producer {
				got[i/chunks][router]++
			}
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("base %d: %v, want %s", c.base, got, c.want)
		}
	}
}
