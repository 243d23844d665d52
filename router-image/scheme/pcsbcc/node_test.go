package pcsbcc

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"ndnlab/router-image/app"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	"ndnlab/router-image/store"
)

// bench is a router whose clock stands still and whose packets go nowhere.
type bench struct {
	scheme.Transport
	scheme.Producers
	*node
	pushed []int // faces
}

func (*bench) Now() time.Duration                    { return 0 }
func (*bench) After(time.Duration, func())           {}
func (*bench) Count(string)                          {}
func (*bench) Origin(ndn.Name) int                   { return 0 }
func (*bench) Tell(int, *ndn.Data)                   {}
func (b *bench) PassOn(face int, _ *scheme.Delivery) { b.pushed = append(b.pushed, face) }

// newBench makes a router with two links in a network of ten. Under ranks, contents 1 to 4
// have the popularities 12/25, 6/25, 4/25 and 3/25.
func newBench(t rapid.TB, capacity int, params map[string]string) *bench {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	spec := netmap.Spec{Routers: make([]netmap.Router, 10), Links: []netmap.Link{
		{A: 0, B: 1, WeightAB: 1, WeightBA: 1}, {A: 1, B: 2, WeightAB: 1, WeightBA: 1},
	}}
	spec.Routers[1].CacheSize = capacity
	net, err := netmap.New(spec)
	must(err)
	definition, values, err := scheme.Registry.Resolve(param.Choice{Name: "pcsbcc", Params: params})
	must(err)
	maker, err := definition.Prepare(scheme.Setting{Net: net, Params: values, Zipf: &scheme.Zipf{Alpha: 1, Contents: 4}})
	must(err)
	lru, _, err := store.Policies.Resolve(param.Choice{Name: "lru"})
	must(err)
	b := &bench{}
	b.node = maker(&scheme.Router{
		ID: 1, Net: net, Rand: rand.New(rand.NewPCG(1, 2)), Clock: b, Transport: b, Producers: b, Tally: b,
		Store: store.New(capacity, lru.New(store.PolicyConfig{Capacity: capacity})),
	}).(*node)
	return b
}

func item(i uint32) ndn.Name { return (&app.Request{Item: i}).Name() }

func (b *bench) request(i uint32, hops, times int) {
	for range times {
		b.OnInterest(&scheme.Interest{Name: item(i), Hops: hops})
	}
}

func reply(i uint32, hops int, p path) *scheme.Delivery {
	return &scheme.Delivery{Data: &ndn.Data{Name: item(i)}, Hops: hops, Wanted: true, Fields: p.fields()}
}

func (b *bench) keep(i uint32) {
	d := reply(i, 1, path{})
	b.router.Store.Insert(0, d.Data)
	b.OnDelivered(d)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// often compares a frequency with a probability, to four standard deviations.
func often(t *testing.T, what string, want float64, happens func() bool) {
	t.Helper()
	const trials = 20_000
	count := 0.0
	for range trials {
		if happens() {
			count++
		}
	}
	near(t, what, count/trials, want, 4*math.Sqrt(want*(1-want)/trials))
}

func TestEquation4FollowsTheLeastHopCounts(t *testing.T) {
	b := newBench(t, 1, nil)
	check := func(what string, want float64) { t.Helper(); near(t, what, b.concentration(item(1)), want, 1e-15) }
	check("knowing nothing", math.Exp(-10.0/10*2))
	b.request(1, 4, 1)
	b.request(1, 6, 1)
	check("4 from a requester", math.Exp(-10.0/4*2))
	b.Admit(reply(1, 5, path{start: 2}))
	b.Admit(reply(1, 7, path{}))
	check("3 from a copy", math.Exp(-3.0/4*2))
	b.keep(1)
	check("holding it", 1)
	b.keep(2)
	check("after its eviction", math.Exp(-3.0/4*2))

	b = newBench(t, 1, map[string]string{"degree": "normalised", "hosts": "merged"})
	b.request(1, 3, 1)
	check("2 from a requester's router", math.Exp(-10.0/2*2/9))
	b.request(1, 1, 1)
	check("at a requester", 0)
}

func TestEquation5DrawsAmongWhatIsStillCached(t *testing.T) {
	b := newBench(t, 3, map[string]string{"popularity": "rank"})
	if b.draw() != nil {
		t.Fatal("drew from an empty store")
	}
	for i := range uint32(4) {
		b.keep(i + 1)
	}
	drawn := func(i uint32) func() bool { return func() bool { return b.draw().Name == item(i) } }
	for i, want := range []float64{0, 6.0 / 13, 4.0 / 13, 3.0 / 13} {
		often(t, "by rank", want, drawn(uint32(i+1)))
	}

	b = newBench(t, 3, nil)
	for i := range uint32(100) {
		b.keep(i + 1)
	}
	b.request(99, 1, 2)
	b.request(100, 1, 7)
	for i, want := range []float64{0, 0.1, 0.2, 0.7} {
		often(t, "as measured", want, drawn(uint32(97+i)))
	}
	if tickets := b.lottery.weights.Len(); tickets > 14 {
		t.Errorf("%d tickets for 3 contents", tickets)
	}
}

func TestEquation7(t *testing.T) {
	admitted := func(b *bench, hops int, p path) func() bool {
		return func() bool { return b.Admit(reply(2, hops, p)) }
	}
	b := newBench(t, 1, map[string]string{"popularity": "rank"})
	b.request(2, 4, 1)
	fall := 1 - math.Exp(-3.0/4*2)
	often(t, "at the third node", 0.24*fall/0.25, admitted(b, 3, path{begun: true, firstFall: 0.25}))
	often(t, "capped", 1, admitted(b, 3, path{begun: true, firstFall: 0.1}))
	often(t, "after a first fall of 0", 1, admitted(b, 3, path{begun: true}))
	often(t, "at the first node", 0.24, admitted(b, 3, path{start: 2}))
	near(t, "0/0", cachingProbability(0.24, 0, 0), 0.24, 0)
	near(t, "without demand", cachingProbability(0, 0.5, 0), 0, 0)

	d := reply(2, 3, path{start: 2})
	b.Admit(d)
	b.OnDelivered(d) // as if the policy had refused it
	near(t, "the first fall carried on", readPath(d).firstFall, 1-math.Exp(-1.0/4*2), 1e-7)
	b.keep(2)
	b.OnDelivered(d)
	if want := (path{start: 3}).fields(); d.Fields != want {
		t.Errorf("after a new copy the fields are %v, want %v", d.Fields, want)
	}

	b = newBench(t, 1, nil)
	often(t, "at the pusher's popularity", 0.5, admitted(b, 1, path{popularity: 0.5}))
	b.request(1, 1, 9)
	b.request(2, 1, 1)
	often(t, "at its own", 0.1, admitted(b, 1, path{popularity: 0.5}))
}

func TestMeasuredPopularityAgesAndIsBounded(t *testing.T) {
	b := newBench(t, 1, map[string]string{"half_life": "8", "table": "4"})
	b.request(1, 1, 8)
	b.request(2, 1, 2)
	b.OnInterest(&scheme.Interest{Name: item(2), Hops: 1, Retry: true})
	near(t, "a halved count", b.popularity(item(1)), 4.0/6, 1e-15)
	for i := range uint32(8) {
		b.request(10+i, 1, 1)
	}
	near(t, "a forgotten count", b.popularity(item(1)), 0, 0)
}

func TestAChunkIsAsPopularAsItsFile(t *testing.T) {
	chunk := func(file uint32, segment uint64) ndn.Name { return item(file).Parent().Append(ndn.Segment(segment)) }
	for countBy, want := range map[string]float64{"file": 0.75, "chunk": 0.15} {
		b := newBench(t, 2, map[string]string{"count_by": countBy})
		for _, file := range []uint32{1, 2, 1, 1} {
			for segment := range uint64(5) {
				b.OnInterest(&scheme.Interest{Name: chunk(file, segment), Hops: 1})
			}
		}
		near(t, "by "+countBy+", the first chunk's popularity", b.popularity(chunk(1, 0)), want, 1e-15)
		near(t, "by "+countBy+", a later chunk's popularity", b.popularity(chunk(1, 3)), want, 1e-15)
		near(t, "by "+countBy+", its weight in a draw", b.weight(chunk(1, 3))/b.weight(chunk(2, 4)), 3, 1e-15)
	}
	if name := item(1).Append(ndn.Generic("x")); newBench(t, 1, nil).countedAs(name) != name {
		t.Error("a name with no segment was counted with others")
	}
	b := newBench(t, 1, nil)
	b.request(1, 1, 1)
	near(t, "by default, the popularity of a chunk that was not yet asked for", b.popularity(chunk(1, 1)), 1, 0)
}

func TestRankLawAgreesWithTheWholeSum(t *testing.T) {
	for _, z := range []scheme.Zipf{{Alpha: 0}, {Alpha: 0.7}, {Alpha: 1}, {Alpha: 0.7, Q: 5}, {Alpha: 2.5}} {
		z.Contents = 100_000
		sum := 0.0
		for k := range z.Contents {
			sum += math.Pow(float64(k+1)+z.Q, -z.Alpha)
		}
		near(t, "the ratio", newRankLaw(z).probability(item(7))*sum/math.Pow(7+z.Q, -z.Alpha), 1, 1e-8)
	}
}

func (b *bench) answer(face int, number uint32, level float64) {
	content := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(nil, number), math.Float64bits(level))
	b.OnMessage(scheme.Message{Face: face, Data: &ndn.Data{Name: b.answerTopic, Content: content}})
}

func (b *bench) receivePush() {
	b.OnDelivered(&scheme.Delivery{Data: &ndn.Data{Name: item(1)}, Hops: 1, Pushed: true})
}

func TestPollsIgnoreBadAnswersAndAreBounded(t *testing.T) {
	b := newBench(t, 1, nil)
	b.receivePush()
	b.answer(0, 0, 0.1)
	b.answer(0, 0, 0)
	b.answer(1, 1, 0)
	b.answer(1, 0, math.NaN())
	b.answer(1, 0, -1)
	if len(b.pushed) > 0 {
		t.Fatal("pushed before the second neighbour had answered")
	}
	b.answer(1, 0, 0.05)
	b.answer(1, 0, 0.05)
	if len(b.pushed) != 1 || b.pushed[0] != 1 {
		t.Fatalf("pushed by faces %v, want 1", b.pushed)
	}
	for range 2 * maxPolls {
		b.receivePush()
	}
	if len(b.polls.queue) != maxPolls || len(b.pushed) != 1 {
		t.Errorf("%d polls and %d pushes with silent neighbours", len(b.polls.queue), len(b.pushed))
	}
	often(t, "a tie", 0.5, func() bool { return b.steepest(1, []float64{0.2, 0.5, 0.2}) == 0 })
}

func TestMalformedPacketsLeaveTheStateSound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 1, nil)
		b.receivePush()
		for range 10 {
			b.OnMessage(scheme.Message{Face: rapid.IntRange(-1, 2).Draw(t, "face"), Data: &ndn.Data{
				Name:    rapid.SampledFrom([]ndn.Name{b.questionTopic, b.answerTopic, {}}).Draw(t, "topic"),
				Content: rapid.SliceOfN(rapid.Byte(), 0, 14).Draw(t, "content"),
			}})
			d := reply(1, rapid.IntRange(1, 65535).Draw(t, "hops"), path{})
			d.Fields = ndn.Fields(rapid.SliceOfN(rapid.Uint32(), 4, 4).Draw(t, "fields"))
			b.Admit(d)
			b.OnDelivered(d)
			if level := b.concentration(item(1)); !(level > 0 && level < 1) {
				t.Fatalf("the concentration of a content that is not held is %v", level)
			}
		}
	})
}
