package pcsbcc

import (
	"errors"
	"time"

	"ndnlab/router-image/ndn"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

const (
	paperRate   = 50 // requests a second of one consumer
	paperPeriod = 100 * time.Millisecond
	// minPeriod keeps a fast replay from swamping a real router with polls.
	minPeriod = time.Millisecond
	// baseCopyMemory is the default of copy_memory at the paper's rate.
	baseCopyMemory = 10 * time.Second
	longest        = 365 * 24 * time.Hour
)

func init() {
	scheme.Registry.Add(scheme.Definition{
		About: param.About{
			Name:    "pcsbcc",
			Summary: "push popular copies down the gradient of content concentration (Luo and An)",
			Params: []param.Spec{
				param.Float("threshold", 0.02, 0, 1, "θ: the drop in concentration that a push must exceed"),
				param.Duration("period", paperPeriod, minPeriod, longest, "T_d: time between draws; auto is 100ms at 50 requests/s a consumer").OrAuto(),
				param.Enum("popularity", []string{"measured", "rank"}, "from the Interests that a router sees, or from the workload's Zipf law"),
				param.Enum("count_by", []string{"file", "chunk"}, "measured popularity is that of a chunk's file, or of the chunk alone"),
				param.Enum("degree", []string{"raw", "normalised"}, "degree centrality: the number of links, or that over the number of other routers"),
				param.Enum("hosts", []string{"separate", "merged"}, "consumers and producers are one hop from their router, or are that router"),
				param.Int("far", 1, 1, 65535, "a distance that is not known; auto is the number of routers").OrAuto(),
				param.Duration("copy_memory", baseCopyMemory, 0, longest, "life of a distance to a copy, 0s for ever; auto is 10s at 50 requests/s a consumer").OrAuto(),
				param.Duration("requester_memory", 0, 0, longest, "life of a distance to a requester, 0s for ever"),
				param.Int("max_hops", 1, 1, 10000, "links that one push may cross; auto is the number of routers less one").OrAuto(),
				param.Bool("relay_resets", true, "passing a push on restarts the router's timer"),
				param.Bool("stagger", false, "start each router's timer at a random phase"),
				param.Duration("wait", time.Second, time.Millisecond, time.Minute, "longest wait for the neighbours' concentrations"),
				param.Int("table", 1<<14, 1, 1<<24, "recent contents that a router is sure to remember"),
				param.Int("half_life", 100_000, 1, 1<<30, "Interests after which measured popularity counts are halved"),
			},
		},
		Prepare: prepare,
	})
}

// config is shared by all routers and never changes.
type config struct {
	threshold                     float64
	period, wait                  time.Duration
	copyMemory, requesterMemory   time.Duration
	far, maxHops, table, halfLife int
	normalise, mergeHosts         bool
	relayResets, stagger          bool
	countByFile                   bool
	ranks                         *rankLaw // nil if popularity is measured
	questionTopic, answerTopic    ndn.Name
}

func prepare(s scheme.Setting) (scheme.Maker, error) {
	p := s.Params
	c := &config{
		threshold: p.Float("threshold"), period: p.Duration("period"), wait: p.Duration("wait"),
		copyMemory: p.Duration("copy_memory"), requesterMemory: p.Duration("requester_memory"),
		far: p.Int("far"), maxHops: p.Int("max_hops"), table: p.Int("table"), halfLife: p.Int("half_life"),
		normalise: p.Word("degree") == "normalised", mergeHosts: p.Word("hosts") == "merged",
		relayResets: p.Bool("relay_resets"), stagger: p.Bool("stagger"), countByFile: p.Word("count_by") == "file",
		questionTopic: scheme.MessageName("pcsbcc", "ask"), answerTopic: scheme.MessageName("pcsbcc", "cc"),
	}
	if p.IsAuto("period") {
		c.period = scaled(paperPeriod, s.ConsumerRate)
	}
	if p.IsAuto("copy_memory") {
		c.copyMemory = scaled(baseCopyMemory, s.ConsumerRate)
	}
	if p.IsAuto("far") {
		c.far = len(s.Net.Routers)
	}
	if p.IsAuto("max_hops") {
		c.maxHops = len(s.Net.Routers) - 1
	}
	if p.Word("popularity") == "rank" {
		if s.Zipf == nil {
			return nil, errors.New("popularity: rank needs a Zipf workload whose names are its ranks, which a trace and shuffled names lack; use popularity: measured")
		}
		c.ranks = newRankLaw(*s.Zipf)
	}
	return func(r *scheme.Router) scheme.Scheme { return newNode(c, r) }, nil
}

// scaled converts a time at the paper's request rate to one at the scenario's.
func scaled(d time.Duration, rate float64) time.Duration {
	if rate <= 0 {
		return d
	}
	return max(time.Duration(min(float64(d)*paperRate/rate, float64(longest))), minPeriod)
}
