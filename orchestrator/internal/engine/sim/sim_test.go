package sim_test

import (
	"reflect"
	"testing"
	"time"

	"ndnlab/orchestrator/simtest"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

const ms = time.Millisecond

func TestHopsLatencyAndAggregation(t *testing.T) {
	lab := simtest.Line(3).Scheme("lcd")
	lab.Config.AccessDelay = 100 * time.Microsecond
	got := lab.Ask(0, 2, 7).Ask(2*ms, 1, 7).Ask(50*ms, 2, 7).Ask(99*ms, 1, 7).Run(t).Requests()
	want := []nodelog.Request{
		{At: 0, Outcome: nodelog.FromOrigin, Hops: 4, Latency: 4400 * time.Microsecond},
		{At: 2 * ms, Outcome: nodelog.FromOrigin, Hops: 3, Latency: 1400 * time.Microsecond, Aggregated: true},
		{At: 50 * ms, Outcome: nodelog.FromCache, Hops: 3, Latency: 4200 * time.Microsecond},
		{At: 99 * ms, Outcome: nodelog.FromCache, Source: 1, Hops: 1, Latency: 200 * time.Microsecond},
	}
	for i := range want {
		want[i].Name, want[i].Measured, want[i].Tries = "/p0/7/seg=0", true, 1
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestLCDPassesARouterWithNoCache(t *testing.T) {
	got := simtest.Line(3).Scheme("lcd").CacheSize(0, 0).Ask(0, 2, 7).Ask(10*ms, 2, 7).Run(t).Requests()[1]
	if got.Outcome != nodelog.FromCache || got.Source != 1 {
		t.Errorf("the second request: %+v", got)
	}
}

func TestARetriedRequestIsLookedUpOnce(t *testing.T) {
	lab := simtest.Line(2).Ask(0, 1, 7)
	lab.Drop = func(p simtest.Packet) bool { return p.Kind == ndn.KindData && p.At < time.Second }
	result := lab.Run(t)
	if got := result.Requests()[0]; got.Tries != 2 || got.Latency != 1002*ms || got.Outcome != nodelog.FromCache {
		t.Errorf("%+v", got)
	}
	if lookups := result.Logs[1].End.Router.Lookups; lookups != 1 {
		t.Errorf("%d lookups", lookups)
	}
}

func TestFloodTakesTheQuickerLongerWay(t *testing.T) {
	lab := simtest.New(3, [2]int{0, 2}, [2]int{0, 1}, [2]int{1, 2}).Scheme("none").Ask(0, 2, 7)
	lab.Network.Links[0].BA.Delay = 10 * ms
	lab.Config.Forwarding = forwarder.Flood
	lab.Run(t).Expect(t, 0, time.Hour, "",
		"2>0 interest /p0/7/seg=0", "2>1 interest /p0/7/seg=0", "1>0 interest /p0/7/seg=0",
		"0>1 data /p0/7/seg=0", "1>2 data /p0/7/seg=0", "0>2 nack /p0/7/seg=0")
}

func TestFastestKeepsThePathThatAnsweredFirst(t *testing.T) {
	lab := simtest.New(4, [2]int{0, 1}, [2]int{0, 2}, [2]int{1, 3}, [2]int{2, 3}).Scheme("none")
	lab.Network.Links[0].AB.Delay = 5 * ms
	lab.Config.Forwarding = forwarder.Fastest
	lab.Ask(0, 3, 7).Ask(50*ms, 3, 7).Ask(100*ms, 3, 8).Requests[1].Chunk = 1
	lab.Run(t).Expect(t, 0, time.Hour, "3>",
		"3>1 interest /p0/7/seg=0", "3>2 interest /p0/7/seg=0", "3>2 interest /p0/7/seg=1",
		"3>1 interest /p0/8/seg=0", "3>2 interest /p0/8/seg=0")
}

// erratic uses every power of a scheme at random.
type erratic struct{ *scheme.Router }

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{Name: "erratic"},
		Prepare: scheme.Simple(func(r *scheme.Router) scheme.Scheme {
			s := erratic{r}
			r.Every(0, 20*ms, s.meddle)
			return s
		}),
	})
}

func (s erratic) sometimes() bool { return s.Rand.IntN(4) == 0 }

func (s erratic) meddle() {
	face := s.Rand.IntN(len(s.Faces()))
	message := &ndn.Data{Name: scheme.MessageName("erratic", "hello"), Content: []byte{1}}
	s.Tell(face, message)
	s.Send(s.Rand.IntN(len(s.Net.Routers)), message)
	for data := range s.Store.All() {
		s.Push(face, data, ndn.Fields{1})
		s.Store.Remove(data.Name)
		s.Fetch(data.Name)
		break
	}
}

func (s erratic) OnMessage(scheme.Message) { s.Count("messages") }

func (s erratic) OnInterest(in *scheme.Interest) { in.Skip = s.sometimes() }

func (s erratic) OnMiss(in *scheme.Interest) {
	if detours := &in.Fields[3]; *detours < 3 && s.sometimes() {
		*detours++
		in.Target, in.Solo = s.Rand.IntN(len(s.Net.Routers)), s.sometimes()
		in.Retrace = in.Retrace || in.Local && s.sometimes()
	}
}

func (s erratic) Admit(d *scheme.Delivery) bool {
	if !d.Wanted && s.sometimes() {
		s.PassOn(s.Rand.IntN(len(s.Faces())), d)
	}
	return s.sometimes()
}

func eachRandomLab(t *testing.T, check func(t *testing.T, lab *simtest.Lab)) {
	for _, strategy := range forwarder.Strategies() {
		for _, name := range []string{"lcd", "erratic"} {
			t.Run(name+"/"+string(strategy), func(t *testing.T) {
				for seed := range uint64(8) {
					lab := simtest.Random(seed, 600).Scheme(name)
					lab.Config.Forwarding = strategy
					t.Log("seed", seed)
					check(t, lab)
				}
			})
		}
	}
}

func TestNoInterestIsStrandedHoweverItIsSteered(t *testing.T) {
	eachRandomLab(t, func(t *testing.T, lab *simtest.Lab) {
		result := lab.Run(t)
		for _, r := range result.Requests() {
			if r.Tries != 1 {
				t.Fatalf("with no loss: %+v\n%q", r, result.Trace(r.At-20*ms, r.At+100*ms, r.Name))
			}
		}
		for _, log := range result.Logs {
			if r := log.End.Router; r.PendingAtEnd != 0 || r.Expired != 0 {
				t.Fatalf("%s: %+v", log.Start.Node, r)
			}
		}
	})
}

func TestEncodingEveryPacketChangesNothing(t *testing.T) {
	eachRandomLab(t, func(t *testing.T, lab *simtest.Lab) {
		lab.Links(impair.Profile{Delay: 2 * ms, Jitter: ms, Rate: 1e7, Loss: 0.02})
		plain := lab.Run(t)
		lab.Encode = true
		if encoded := lab.Run(t); !reflect.DeepEqual(plain.Logs, encoded.Logs) {
			t.Fatal("the logs differ")
		}
		if plain.Metric("failed") != 0 {
			t.Fatal("retries did not make up for the loss")
		}
	})
}
