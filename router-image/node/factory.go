package node

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"ndnlab/router-image/app"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/ndn"
	"ndnlab/router-image/netmap"
	"ndnlab/router-image/nodelog"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
	_ "ndnlab/router-image/scheme/builtin" // wherever nodes run, all schemes are known
	"ndnlab/router-image/seeded"
	"ndnlab/router-image/store"
)

// Factory makes the nodes of one run. They share the network map, so one goroutine
// must drive them all.
type Factory struct {
	config   *Config
	net      *netmap.Map
	fib      *forwarder.FIB
	schemes  []scheme.Maker // by router
	policies []policy       // by router
	untraced bool           // some router is foreign

	// Memory that the nodes share, so that it stays in the processor's cache.
	scratch  forwarder.Scratch
	packets  spareAccessPackets
	requests app.Scratch
	chunks   *app.Chunks
}

type policy struct {
	definition store.PolicyDefinition
	params     param.Values
}

// Prepare checks a configuration and works out what its nodes have in common.
func Prepare(c *Config) (*Factory, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	net, err := netmap.New(c.Network)
	if err != nil {
		return nil, err
	}
	f := &Factory{config: c, net: net, fib: &forwarder.FIB{}, chunks: app.NewChunks(c.Catalog), untraced: c.HasForeign()}
	for producer, router := range net.Producers {
		f.fib.Add(app.Prefix(producer), router)
	}
	prepared := map[string]scheme.Maker{}
	for _, caching := range c.Caching {
		if caching.IsForeign() {
			caching = idleCaching
		}
		key := caching.Scheme.String()
		if prepared[key] == nil {
			if prepared[key], err = f.prepareScheme(caching.Scheme); err != nil {
				return nil, err
			}
		}
		definition, params, err := store.Policies.Resolve(caching.Policy)
		if err != nil {
			return nil, err
		}
		f.schemes = append(f.schemes, prepared[key])
		f.policies = append(f.policies, policy{definition, params})
	}
	return f, nil
}

func (c *Config) check() error {
	switch {
	case len(c.Caching) != len(c.Network.Routers):
		return fmt.Errorf("%d routers have %d caching entries", len(c.Network.Routers), len(c.Caching))
	case c.Catalog.ChunkBytes < app.MinChunkBytes || c.Catalog.ChunkBytes > app.MaxChunkBytes:
		return fmt.Errorf("a chunk must have %d to %d bytes", app.MinChunkBytes, app.MaxChunkBytes)
	case c.Catalog.Freshness < 0 || c.Catalog.Freshness%time.Millisecond != 0:
		return errors.New("the freshness period must be whole milliseconds, as Data carries it")
	case c.Patience.Timeout <= 0:
		return errors.New("the timeout must be above 0")
	case c.Forwarding != "" && !slices.Contains(forwarder.Strategies(), c.Forwarding):
		return fmt.Errorf("unknown forwarding strategy %q", c.Forwarding)
	}
	return c.checkEvents()
}

func (f *Factory) prepareScheme(choice param.Choice) (scheme.Maker, error) {
	definition, params, err := scheme.Registry.Resolve(choice)
	if err != nil {
		return nil, err
	}
	maker, err := definition.Prepare(f.config.setting(f.net, params))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", choice.Name, err)
	}
	return maker, nil
}

func (c *Config) setting(net *netmap.Map, params param.Values) scheme.Setting {
	return scheme.Setting{
		Net: net, Params: params, Seed: c.Seed, ConsumerRate: c.ConsumerRate, Freshness: c.Catalog.Freshness,
		Zipf: c.Zipf, Updates: c.Catalog.UpdateEvery > 0,
	}
}

// Map returns the map of the network.
func (f *Factory) Map() *netmap.Map { return f.net }

// Nodes returns the nodes of all routers at time 0, given the output of each. They remember
// recent chunks in chunks, which may be the zero value, or have served a run that is over.
func (f *Factory) Nodes(chunks *app.Chunks, outputOf func(router int) Output) []*Node {
	chunks.RememberMany(f.config.Catalog)
	f.chunks = chunks
	nodes := make([]*Node, len(f.net.Routers))
	for i := range nodes {
		nodes[i] = f.Node(i, outputOf(i))
	}
	return nodes
}

// Node returns a router's node at time 0.
func (f *Factory) Node(index int, out Output) *Node {
	c, router := f.config, f.net.Routers[index]
	n := &Node{
		index: index, net: f.net, events: c.Events, out: out,
		access: accessLinks{delay: c.AccessDelay, spare: &f.packets}, journal: newJournal(c, index), profiler: newProfiler(c.Profiling),
	}
	n.journal.start.Untraced = f.untraced
	if c.Caching[index].IsForeign() {
		n.foreign, n.journal.start.Policy = &nodelog.Router{}, idleCaching.Policy.String()
	}
	policyRand := seeded.Stream(c.Seed, "policy", index)
	var outdated func(time.Duration, *ndn.Data) bool
	if slices.Contains(f.net.Producers, index) {
		n.producer = app.NewProducer(index, f.chunks, n.uplink(forwarder.ProducerFace))
		if f.untraced {
			n.producer.MarkData()
		}
		outdated = n.producer.Outdated
	}
	n.forwarder.Init(forwarder.Config{
		ID: index, Seed: c.Seed, Net: f.net, FIB: f.fib, Strategy: c.Forwarding,
		Scratch: &f.scratch, Links: forwarder.CarrierOf(out),
		Scheme: f.schemes[index], FetchLifetime: c.Patience.Lifetime(), MustBeFresh: c.Catalog.Freshness > 0, Outdated: outdated,
		Foreign: f.foreignPeers(f.net.Faces(index)),
		Policy: func() store.Policy {
			return f.policies[index].definition.New(store.PolicyConfig{
				Capacity: router.CacheSize, Params: f.policies[index].params,
				Rand: policyRand, ConsumerRate: c.ConsumerRate,
			})
		},
	}, (*routerOutput)(n))
	if n.forwarder.HasOwnPolicy() {
		n.journal.start.Policy = nodelog.OwnPolicy
	}
	if router.Consumer {
		n.consumer = app.NewConsumer(app.ConsumerConfig{
			Scratch: &f.requests, Chunks: f.chunks, Patience: c.Patience, LogRequests: c.LogRequests, Untraced: f.untraced,
			Groups: c.Groups, Shifts: c.Shifts,
			Nonces: seeded.Stream(c.Seed, "consumer nonces", index), Hook: n.forwarder.ConsumerHook(),
			HopsTo: func(producer int) int { return f.net.Original(f.net.Producers[producer]).Hops(index) + 2 },
		}, n.uplink(forwarder.ConsumerFace))
	}
	n.review()
	return n
}
