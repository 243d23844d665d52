package scenario

import (
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/sizing"
	"ndnlab/orchestrator/internal/units"
	"ndnlab/orchestrator/internal/workload"
	"ndnlab/orchestrator/internal/workload/trace"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/app"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/store"
	"ndnlab/router-image/suggest"
)

const (
	auto      = "auto"
	unlimited = "unlimited"
	year      = 8760 * time.Hour

	keyTrace      = "workload.trace"
	keyZipf       = "workload.zipf"
	keyCatalogue  = "workload.catalogue"
	keyMeanChunks = "workload.files.mean_chunks"
	keyForwarding = "forwarding"

	zipfRequests = 100_000
)

// MaxCacheSize is the most chunks of one router.
const MaxCacheSize = 100_000_000

// The limits on a link, whether a scenario or its topology describes it.
const (
	MaxDelay = 10 * time.Second // and jitter
	MinRate  = 1e3              // bit/s
	MaxQueue = 1 << 30          // bytes
)

// A key is one setting of a scenario. Adding one to laterKeys makes it work in files, with
// --set, in sweeps and in the resolved scenario.
type key struct {
	name     string
	fallback string // the default as a user would write it; empty if there is none
	read     func(*Point, value) error
}

var keys = slices.Concat(firstKeys, laterKeys)

// readingOrder has first what the entries of schemes depend on.
var readingOrder = slices.Concat([]key{tuningSeedsKey}, keys)

var tuningSeedsKey = key{keyTuningSeeds, "3", func(p *Point, v value) error { return count(v, &p.TuningSeeds, 0, maxTuningSeeds) }}

// laterKeys is where a new key goes, with a default that keeps every run as it was. The
// resolved scenario leaves that default out, so no earlier fingerprint changes.
var laterKeys = []key{
	{KeyNdndBinary, auto, orAuto(readNdndBinary)},
	{KeyNdndImage, "", readNdndImage},
	{keyObjective, auto, orAuto(checkObjective)},
	{"workload.columns.router", "", traceOption("workload.columns.router")},
	{"workload.delimiter", "", traceOption("workload.delimiter")},
	{"workload.order", "", traceOption("workload.order")},
	{KeyClock, string(RealClock), readClock},
	{keyLogNodes, logFiles, readLogNodes},
	{keyNames, auto, readNames},
	{keyShift + ".every", "", readShiftEvery},
	{keyShift + ".share", "", readShiftShare},
	{keyShotNoise + ".life", "", func(p *Point, v value) error { return v.duration(&p.shotNoise().Life, time.Millisecond, year) }},
	{keyShotNoise + ".volume", "", func(p *Point, v value) error { return v.number(&p.shotNoise().Volume, 1, maxVolume) }},
	{keyShotNoise + ".shape", "", func(p *Point, v value) error { return v.number(&p.shotNoise().Shape, minShape, maxShape) }},
	{"workload.freshness", unlimited, readFreshness},
	{keySizes, equalSizes, readSizes},
	tuningSeedsKey,
}

// firstKeys is closed: every fingerprint has these keys' defaults.
var firstKeys = []key{
	{"version", "1", func(_ *Point, v value) error { return checkVersion(v.Node) }},
	{keyTopology, "", readTopology},
	{"topology_format", auto, orAuto(readTopologyFormat)},
	{"largest_component", "false", func(p *Point, v value) error { return v.boolean(&p.LargestComponent) }},
	{"links.delay", "1ms", readDelay},
	{"links.jitter", "0s", readJitter},
	{"links.rate", "1Gbit", readLinkRate},
	{"links.loss", "0%", readLoss},
	{"links.queue", auto, orAuto(readQueue)},
	{"links.access_delay", "0s", func(p *Point, v value) error { return v.duration(&p.AccessDelay, 0, MaxDelay) }},
	{"producers", FirstRouter, readProducers},
	{"consumers", AllRouters, readConsumers},
	{keyForwarding, string(forwarder.BestRoute), func(p *Point, v value) error { return v.forwarding(&p.Forwarding) }},
	{"cache.size", "100", readCacheSize},
	{"cache.policy", "lru", func(p *Point, v value) error { return choice(v, &p.Cache.Policy, store.Policies) }},
	{"cache.sizing", "uniform", func(p *Point, v value) error { return choice(v, &p.Cache.Sizing, sizing.Registry) }},
	{"routers", "", readExceptions},
	{keyTrace, "", readTrace},
	{"workload.trace_format", "", traceOption("workload.trace_format")},
	{"workload.columns.key", "", traceOption("workload.columns.key")},
	{"workload.columns.time", "", traceOption("workload.columns.time")},
	{"workload.columns.size", "", traceOption("workload.columns.size")},
	{"workload.columns.client", "", traceOption("workload.columns.client")},
	{"workload.time_unit", "", traceOption("workload.time_unit")},
	{"workload.date_order", "", traceOption("workload.date_order")},
	{keyZipf + ".alpha", "0.8", func(p *Point, v value) error { return v.number(&p.Workload.Zipf.Alpha, 0, math.Inf(1)) }},
	{keyZipf + ".q", "0", func(p *Point, v value) error { return v.number(&p.Workload.Zipf.Q, 0, 1e9) }},
	{keyZipf + ".contents", "5000", func(p *Point, v value) error { return count(v, &p.Workload.Zipf.Contents, 1, math.MaxUint32) }},
	{keyCatalogue, "shared", readCatalogue},
	{keyMeanChunks, "1", func(p *Point, v value) error { return v.number(&p.Workload.MeanChunks, 1, 1e6) }},
	{"workload.files.chunk_gap", auto, orAuto(func(p *Point, v value) error { return v.duration(&p.Workload.ChunkGap, time.Microsecond, time.Hour) })},
	{"workload.update_every", "never", readUpdates},
	{"workload.warmup", "0", readWarmup},
	{"workload.requests", auto, orAuto(func(p *Point, v value) error { return count(v, &p.Workload.Requests, 1, workload.MaxRequests) })},
	{"workload.rate", "1000", func(p *Point, v value) error { return v.number(&p.Workload.Rate, 0.001, 1e9) }},
	{"workload.arrivals", string(workload.Poisson), readArrivals},
	{keySpeed, "1", readSpeed},
	{"workload.chunk_bytes", "1024", func(p *Point, v value) error {
		return count(v, &p.Workload.ChunkBytes, app.MinChunkBytes, app.MaxChunkBytes)
	}},
	{"workload.timeout", auto, orAuto(func(p *Point, v value) error { return v.duration(&p.Workload.Timeout, time.Millisecond, 24*time.Hour) })},
	{"workload.retries", "15", func(p *Point, v value) error { return count(v, &p.Workload.Retries, 0, 255) }},
	{keyEvents, "", readEvents},
	{"convergence", "1s", readConvergence},
	{"schemes", "", readSchemes},
	{keySeeds, "1", readSeeds},
	{keyAgainst, "", checkAgainst},
	{keyExpect, "", checkExpect},
	{"log.requests", "false", func(p *Point, v value) error { return v.boolean(&p.LogRequests) }},
}

// valueIn returns the key's value or default, or nil if it has neither.
func (k key) valueIn(root *yamltree.Node) *yamltree.Node {
	if n := root.Get(strings.Split(k.name, ".")...); n != nil {
		return n
	}
	if k.fallback == "" || within(k.name, keyZipf) && !usesZipf(root) {
		return nil
	}
	if k.name == keySpeed && root.Get("workload", "rate") != nil {
		return yamltree.NewScalar(speedByRate, root.Position)
	}
	return yamltree.NewScalar(k.fallback, root.Position)
}

// within reports whether a dotted key is the given one or lies under it.
func within(name, parent string) bool { return name == parent || strings.HasPrefix(name, parent+".") }

// keysUnder lists the keys of the map whose dotted name, with its last dot, is prefix.
func keysUnder(prefix string) []string {
	var names []string
	for _, k := range keys {
		if rest, ok := strings.CutPrefix(k.name, prefix); ok {
			name, _, _ := strings.Cut(rest, ".")
			names = append(names, name)
		}
	}
	if prefix == "" {
		names = append(names, "sweep")
	}
	return slices.Compact(names)
}

func checkKeys(n *yamltree.Node, prefix string) error {
	valid := keysUnder(prefix)
	if len(valid) == 0 {
		return nil // a value, which its key reads
	}
	if n.Kind != yamltree.Map && n.Kind != yamltree.Null {
		return value{n, strings.TrimSuffix(prefix, ".")}.mustBe("a map with keys among %s", input.Choices(valid))
	}
	for _, e := range n.Entries {
		if !slices.Contains(valid, e.Key) {
			return unknownKey(e, prefix, valid)
		}
		if err := checkKeys(e.Value, prefix+e.Key+"."); err != nil {
			return err
		}
	}
	return nil
}

func readPoint(root *yamltree.Node) (Point, error) {
	p := Point{root: root}
	if err := checkKeys(root, ""); err != nil {
		return p, err
	}
	if err := p.checkOneSource(); err != nil {
		return p, err
	}
	for _, k := range readingOrder {
		if n := k.valueIn(root); n != nil {
			if err := k.read(&p, value{n, k.name}); err != nil {
				return p, err
			}
		}
	}
	if p.Workload.Trace == "" && p.Workload.Requests == 0 {
		p.Workload.Requests = zipfRequests
	}
	switch packet := p.Workload.PacketBytes(); {
	case p.Topology == "":
		return p, root.Errorf("no topology is given; add one, such as topology: abilene")
	case p.Schemes == nil:
		return p, root.Errorf("no schemes are given; add some, such as schemes: [lce, lcd]")
	case p.Links.Queue > 0 && p.Links.Queue < packet:
		return p, p.At("links.queue").Errorf("links.queue has no room for one chunk and its headers; make it at least %dB", packet)
	}
	for _, check := range []func() error{p.checkCatalogue, p.settleGroups, p.checkShotNoise, p.checkShift, p.settleNames} {
		if err := check(); err != nil {
			return p, err
		}
	}
	return p, nil
}

func (p *Point) checkCatalogue() error {
	w := p.Workload
	switch {
	case w.Trace != "" && w.OwnCatalogues:
		return p.At(keyCatalogue).Errorf("a trace has one catalogue; use zipf, or catalogue: shared")
	case w.Trace != "" && w.MeanChunks > 1:
		return p.At(keyMeanChunks).Errorf("a trace's items are single chunks; use zipf, or remove workload.files.mean_chunks. For the trace's own sizes, set workload.sizes to trace")
	}
	for _, g := range p.Consumers {
		if g.Targets != nil && !w.OwnCatalogues {
			return g.Targets[0].At.Errorf("a group can choose its producers only if each has its own contents; set workload.catalogue to per-producer")
		}
	}
	return nil
}

func readCatalogue(p *Point, v value) error {
	if p.Workload.OwnCatalogues = v.Text == "per-producer"; !p.Workload.OwnCatalogues && v.Text != "shared" {
		return v.mustBeOneOf("shared", "per-producer")
	}
	return nil
}

func readWarmup(p *Point, v value) error {
	p.Workload.AutoWarmup = v.Text == auto
	if !p.Workload.AutoWarmup && count(v, &p.Workload.Warmup, 0, workload.MaxRequests) != nil {
		return v.mustBe("a whole number from 0 to %d, or auto", workload.MaxRequests)
	}
	return nil
}

func readUpdates(p *Point, v value) error {
	if v.Text != "never" && v.duration(&p.Workload.UpdateEvery, 10*time.Millisecond, year) != nil {
		return v.mustBe("a duration from 10ms to 8760h with its unit, such as 60s, or never")
	}
	return nil
}

func readFreshness(p *Point, v value) error {
	if v.Text == unlimited {
		return nil
	}
	if v.duration(&p.Workload.Freshness, time.Millisecond, year) != nil || p.Workload.Freshness%time.Millisecond != 0 {
		return v.mustBe("a duration in whole milliseconds from 1ms to 8760h, such as 2s, or %s", unlimited)
	}
	return nil
}

func readCacheSize(p *Point, v value) error {
	if share, ok := units.Share(v.Text); ok && strings.HasSuffix(v.Text, "%") {
		p.Cache.Share = share
		return nil
	}
	if count(v, &p.Cache.Size, 0, MaxCacheSize) != nil {
		return v.mustBe("a whole number from 0 to %d, or a percentage of the catalogue such as 1%%", MaxCacheSize)
	}
	return nil
}

func checkVersion(n *yamltree.Node) error {
	if n == nil {
		return nil
	}
	switch version, ok := units.Count(n.Text); {
	case !ok || version < 1:
		return value{n, "version"}.mustBe("%d", Version)
	case version > Version:
		return n.Errorf("this scenario has version %d, but this ndnlab reads up to version %d; upgrade ndnlab", version, Version)
	}
	return nil
}

func orAuto(read func(*Point, value) error) func(*Point, value) error {
	return func(p *Point, v value) error {
		if v.Text == auto {
			return nil
		}
		return read(p, v)
	}
}

func readLinkRate(p *Point, v value) error {
	if v.Text == unlimited {
		return nil
	}
	rate, ok := units.BitRate(v.Text)
	if !ok || rate < MinRate || rate > 1e12 {
		return v.mustBe("a rate from 1kbit to 1Tbit, such as 10Mbit, or unlimited")
	}
	p.Links.Rate = rate
	return nil
}

func readLoss(p *Point, v value) error {
	loss, ok := units.Share(v.Text)
	if !ok || loss == 1 {
		return v.mustBe("at least 0%% and below 100%%, such as 2%% or 0.02")
	}
	p.Links.Loss = loss
	return nil
}

func readQueue(p *Point, v value) error {
	size, ok := units.Bytes(v.Text)
	if !ok || size < 1 || size > MaxQueue {
		return v.mustBe("a size in bytes up to 1GiB with its unit, such as 64KiB, or auto")
	}
	p.Links.Queue = int(size)
	return nil
}

func readTrace(p *Point, v value) error {
	if v.Text == zipfTrace {
		return nil
	}
	known := input.Choices(catalogue.Traces.Names())
	if err := v.text(&p.Workload.Trace, "a file or one of "+known); err != nil {
		return err
	}
	if v.Text == trace.Example {
		return nil
	}
	if entry, ok := catalogue.Traces.Find(v.Text); ok {
		p.Workload.Trace = entry.Name
		return nil
	}
	p.Workload.Trace = pathOf(v.Node)
	if _, err := os.Stat(p.Workload.Trace); os.IsNotExist(err) {
		return v.Errorf("there is no trace file %s%s; check the path, or choose from the catalogue: %s",
			p.Workload.Trace, suggest.Hint(v.Text, catalogue.Traces.Names()), known)
	}
	return nil
}
