package predict

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"ndnlab/analysis/model"
	"ndnlab/orchestrator/internal/plan"
	"ndnlab/router-image/forwarder"
	"ndnlab/router-image/node"
	"ndnlab/router-image/param"
	"ndnlab/router-image/scheme"
)

var errFiles = errors.New("it needs contents of one chunk")

const errFreshness = workloadError("it does not cover freshness")

// cheSchemes are those that Che's approximation covers. ndnd caches as lce does.
var cheSchemes = []string{"none", "lce", "fixed", "edge", node.Ndnd}

// nameOf returns a scheme's own name, also where the scenario used an alias.
func nameOf(choice param.Choice) string {
	definition, _, _ := scheme.Registry.Resolve(choice) // ndnd has none
	return cmp.Or(definition.AliasOf, choice.Name)
}

func paramsOf(choice param.Choice) param.Values {
	_, values, _ := scheme.Registry.Resolve(choice) // planning has checked it
	return values
}

func cachesOf(run *plan.Run) []model.Cache {
	caches := make([]model.Cache, len(run.Nodes.Caching))
	for i, c := range run.Nodes.Caching {
		caches[i] = model.Cache{Size: run.Nodes.Network.Routers[i].CacheSize, Admission: 1, FIFO: c.Policy.Name == "fifo" || c.Policy.Name == "random"}
		switch nameOf(c.Scheme) {
		case "none":
			caches[i].Admission = 0
		case "fixed":
			caches[i].Admission = paramsOf(c.Scheme).Float("p")
		}
	}
	return caches
}

func che(run *plan.Run, trees []model.Tree) (model.Figures, error) {
	caches := cachesOf(run)
	edge := run.Nodes.Caching[0].Scheme.Name == "edge"
	for i, c := range run.Nodes.Caching {
		switch name := nameOf(c.Scheme); {
		case edge != (name == "edge") || !slices.Contains(cheSchemes, name):
			return model.Figures{}, errors.New("it does not cover this mix of schemes")
		case name == "none":
		case c.Policy.Name != "lru" && !caches[i].FIFO:
			return model.Figures{}, fmt.Errorf("it covers lru, fifo and random, not %s", c.Policy.Name)
		case run.Nodes.Catalog.MeanChunks > 1:
			return model.Figures{}, errFiles
		}
	}
	if run.Nodes.Forwarding == forwarder.Fastest {
		return model.Figures{}, errors.New("it needs best-route forwarding")
	}
	if run.Nodes.Catalog.Freshness > 0 {
		return cheWithFreshness(run, caches, trees, edge)
	}
	return model.CheNetwork(caches, trees, edge)
}

func cheWithFreshness(run *plan.Run, caches []model.Cache, trees []model.Tree, edge bool) (model.Figures, error) {
	w := &run.Workload
	if slices.ContainsFunc(run.Nodes.Caching, func(c node.Caching) bool { return c.Scheme.Name == node.Ndnd }) {
		return model.Figures{}, workloadError("it does not cover freshness in ndnd")
	}
	if w.Serial {
		return model.Figures{}, workloadError("with freshness it needs a known rate, which serial arrivals do not keep")
	}
	rate := float64(w.Warmup+w.Measured) / w.Duration.Seconds()
	for i := range caches {
		caches[i].Freshness = rate * run.Nodes.Catalog.Freshness.Seconds()
	}
	figures, err := model.CheNetwork(caches, trees, edge)
	if err != nil {
		return figures, workloadError(err.Error())
	}
	return figures, nil
}

// nacid is Eq. 12 for each consumer. With equal or black-white sizes that is Eq. 10 or 13.
func nacid(run *plan.Run, trees []model.Tree) (figures model.Figures, err error) {
	if run.Nodes.Catalog.MeanChunks > 1 {
		return figures, errFiles
	}
	if run.Nodes.Catalog.Freshness > 0 {
		return figures, errFreshness
	}
	tree, zipf, routers := trees[0], run.Nodes.Zipf, run.Nodes.Network.Routers
	line := len(trees) == 1 && len(run.Network.Links) == len(tree.Order)-1
	for i, router := range tree.Order[1:] {
		line = line && tree.Next[router] == tree.Order[i]
	}
	if !line {
		return figures, errors.New("it needs a line with one producer at its end")
	}
	ratios := make([]float64, len(tree.Order)) // from the far end
	for i, router := range tree.Order {
		from := len(ratios) - 1 - i
		ratios[from] = model.ZipfTop(routers[router].CacheSize, int(zipf.Contents), zipf.Alpha, zipf.Q)
		hitRatio, misses := model.Search(ratios[from:])
		figures.HitRatio += tree.Demand[router] * hitRatio
		figures.MeanHops += tree.Demand[router] * (1 + misses)
	}
	return figures, nil
}

// path is the routers from a consumer to a producer.
type path struct {
	producer int
	routers  []int
	demand   float64
}

// segmentsPerRouter is CCndn's m, with H capped by the path's length.
func (p path) segmentsPerRouter(segments, hops int) int {
	return (segments-1)/min(hops-1, len(p.routers)) + 1
}

func pathsOf(trees []model.Tree) []path {
	var paths []path
	for p, tree := range trees {
		for consumer, demand := range tree.Demand {
			if demand == 0 {
				continue
			}
			var routers []int
			for at := consumer; at >= 0; at = tree.Next[at] {
				routers = append(routers, at)
			}
			paths = append(paths, path{p, routers, demand})
		}
	}
	return paths
}

// assignment is what a router is to cache of one producer's files.
type assignment struct {
	spans  [][2]int // of segments: the first, and the one after the last
	demand float64  // for those segments
}

// segments counts the segments in any of the spans.
func (a assignment) segments() (n int) {
	slices.SortFunc(a.spans, func(x, y [2]int) int { return cmp.Compare(x[0], y[0]) })
	end := 0
	for _, span := range a.spans {
		n, end = n+max(span[1]-max(span[0], end), 0), max(end, span[1])
	}
	return n
}

// ccndns takes each router's eligible chunks from the scheme's placement along the routes,
// and every file to be of the mean size, as the paper does.
func ccndns(run *plan.Run, trees []model.Tree) (model.Figures, error) {
	if run.Nodes.Catalog.Freshness > 0 {
		return model.Figures{}, errFreshness
	}
	params, routers := paramsOf(run.Nodes.Caching[0].Scheme), run.Nodes.Network.Routers
	segments, hops, chunks := params.Int("segments"), params.Int("hops"), run.Nodes.Catalog.MeanChunks
	if chunks <= float64(segments) {
		return model.Figures{}, errors.New("it needs files of more chunks than segments")
	}
	figures := model.Figures{Lookups: make([]float64, len(routers)), Hits: make([]float64, len(routers))}
	paths := pathsOf(trees)
	assigned, demand := make([]assignment, len(routers)*len(trees)), make([]float64, len(routers))
	for _, p := range paths {
		perRouter := p.segmentsPerRouter(segments, hops)
		for i, router := range p.routers {
			figures.Lookups[router] = 1
			if first, end := i*perRouter, min((i+1)*perRouter, segments); first < end {
				a, share := &assigned[router*len(trees)+p.producer], p.demand*float64(end-first)
				a.spans, a.demand = append(a.spans, [2]int{first, end}), a.demand+share
				demand[router] += share
			}
		}
	}
	for i, a := range assigned {
		if router := i / len(trees); a.demand > 0 {
			share, eligible := a.demand/demand[router], chunks*float64(a.segments())/float64(segments)
			figures.Hits[router] += share * model.CCndnSRouter(trees[i%len(trees)].Popularity, share*float64(routers[router].CacheSize), eligible)
		}
	}
	sumsAll := params.Word("model_sum") == "all"
	for _, p := range paths {
		ratios := make([]float64, len(p.routers))
		for i, router := range p.routers {
			// A router that is assigned no segment on this route has its hits from other routes.
			if sumsAll || i*p.segmentsPerRouter(segments, hops) < segments {
				ratios[i] = figures.Hits[router]
			}
		}
		hitRatio, meanHops, ok := model.CCndnSPath(model.CCndnSCheck(segments, min(hops, len(p.routers)+1), chunks), ratios)
		if !ok {
			return model.Figures{}, errors.New("its Eq. 8 gives a route a hit ratio above 1")
		}
		figures.HitRatio += p.demand * hitRatio
		figures.MeanHops += p.demand * meanHops
	}
	return figures, nil
}
