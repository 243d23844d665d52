package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"ndnlab/analysis/model"
	"ndnlab/orchestrator/internal/input"
)

// formula is a model on given numbers. All take the Zipf flags and --size.
type formula struct {
	flags    []string
	evaluate func(c *cli.Context) (figures, error)
}

func formulas() map[string]formula {
	return map[string]formula{
		"che":    {[]string{"policy", "admission"}, cheFormula},
		"nacid":  {[]string{"routers", "black", "slot", "within"}, nacidFormula},
		"ccndns": {[]string{"routers", "chunks", "segments", "hops", "eligible", "sum-all"}, ccndnsFormula},
		"bound":  {[]string{"routers"}, boundFormula},
	}
}

func formulaFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "contents", Value: 1000, Usage: "the number `N` of contents or files"},
		&cli.Float64Flag{Name: "alpha", Value: 0.8, Usage: "the Zipf exponent `A`"},
		&cli.Float64Flag{Name: "q", Usage: "the Mandelbrot shift `Q`"},
		&cli.IntFlag{Name: "size", Value: 100, Usage: "mean `CHUNKS` in a router's cache"},
		&cli.IntFlag{Name: "routers", Value: 1, Usage: "nacid, ccndns, bound: the number `N` of routers"},
		&cli.StringFlag{Name: "policy", Value: "lru", Usage: "che: the `POLICY`, lru, fifo or random"},
		&cli.Float64Flag{Name: "admission", Value: 1, Usage: "che: the probability `P` of storing a miss"},
		&cli.IntFlag{Name: "black", DefaultText: "half", Usage: "nacid: the `N` routers that have a cache under black-white sizing"},
		&cli.IntFlag{Name: "slot", Value: 1000, Usage: "nacid: the time `SLOT` for endless caches"},
		&cli.IntSliceFlag{Name: "within", Usage: "nacid: `N` routers are within 1 hop, itself included; repeat for 2 hops and on"},
		&cli.Float64Flag{Name: "chunks", Value: 500, Usage: "ccndns: mean `CHUNKS` in a file"},
		&cli.IntFlag{Name: "segments", Value: 3, Usage: "ccndns: `S`"},
		&cli.IntFlag{Name: "hops", Value: 7, Usage: "ccndns: `H`"},
		&cli.Float64Flag{Name: "eligible", DefaultText: "its part of every file", Usage: "ccndns: the `CHUNKS` that a router may cache"},
		&cli.BoolFlag{Name: "sum-all", Usage: "ccndns: with --eligible, Eq. 8 also adds the routers that get no segment"},
	}
}

func printFormula(c *cli.Context, f formula) error {
	if err := onlyFlags(c, append([]string{"contents", "alpha", "q", "size"}, f.flags...)...); err != nil {
		return err
	}
	for _, r := range []struct {
		flag      string
		low, high float64
	}{
		{"contents", 1, math.MaxUint32}, {"alpha", 0, 20}, {"q", 0, 1e9}, {"size", 0, 1e9}, {"routers", 1, 1e5}, {"admission", 0, 1},
		{"black", 1, float64(c.Int("routers"))}, {"slot", 1, 1e15}, {"chunks", 1, 1e9}, {"segments", 1, 1e6}, {"hops", 2, 1000}, {"eligible", 1, 1e18},
	} {
		if value := c.Float64(r.flag); c.IsSet(r.flag) && !(r.low <= value && value <= r.high) {
			return input.Errorf("--%s is %s; give a number from %.0f to %.0f", r.flag, c.String(r.flag), r.low, r.high)
		}
	}
	result, err := f.evaluate(c)
	if err != nil {
		return err
	}
	return printResult(c, result)
}

// figures are a formula's results by name.
type figures map[string]float64

func (f figures) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		fmt.Fprintf(table, "%s\t%.4f\n", name, f[name])
	}
	return table.Flush()
}

func givenZipf(c *cli.Context) model.Popularity {
	return model.Zipf(c.Int("contents"), c.Float64("alpha"), c.Float64("q"))
}

func givenTop(c *cli.Context, top int) float64 {
	return model.ZipfTop(top, c.Int("contents"), c.Float64("alpha"), c.Float64("q"))
}

func boundFormula(c *cli.Context) (figures, error) {
	top := givenTop(c, c.Int("size")*c.Int("routers"))
	return figures{"hit_ratio": top, "server_hit_ratio": 1 - top}, nil
}

func cheFormula(c *cli.Context) (figures, error) {
	admission := c.Float64("admission")
	occupancy := model.AdmittingLRU(admission)
	switch policy := c.String("policy"); policy {
	case "lru":
	case "fifo", "random":
		occupancy = func(requests float64) float64 { return model.FIFO(admission * requests) }
	default:
		return nil, input.Errorf("--policy is %s; Che's approximation covers lru, fifo and random", input.Quote(policy))
	}
	hitRatio, time := model.Che(givenZipf(c), c.Int("size"), occupancy)
	result := figures{"hit_ratio": hitRatio}
	if !math.IsInf(time, 1) {
		result["characteristic_time"] = time
	}
	return result, nil
}

func nacidFormula(c *cli.Context) (figures, error) {
	zipf, slot := givenZipf(c), c.Int("slot")
	ratios := []float64{model.SeenBefore(zipf, 1, slot)}
	result := figures{
		"endless_hit_ratio_local": ratios[0],
		"endless_saturation_slot": model.SaturationSlot(c.Int("contents"), c.Float64("alpha"), c.Float64("q")),
	}
	nearer := 1
	for i, routers := range c.IntSlice("within") {
		if routers < nearer {
			return nil, input.Errorf("--within %d counts the nearer routers too; give at least %d", routers, nearer)
		}
		nearer, ratios = routers, append(ratios, model.SeenBefore(zipf, routers, slot))
		result["endless_hit_ratio_within_"+strconv.Itoa(i+1)] = ratios[i+1]
	}
	_, result["endless_hops"] = model.Search(ratios)

	n := c.Int("routers")
	budget, black := c.Int("size")*n, cmp.Or(c.Int("black"), (n+1)/2)
	equal, graded, blackWhite := slices.Repeat([]float64{givenTop(c, c.Int("size"))}, n), make([]float64, n), make([]float64, n)
	for i := range n {
		graded[i] = givenTop(c, int(math.Round(float64(budget)*float64(n-i)/float64(n*(n+1)/2))))
		if i < black {
			blackWhite[i] = givenTop(c, budget/black)
		}
	}
	result["line_hops_homogeneous"] = model.LineHops(equal)
	result["line_hops_heterogeneous"] = model.LineHops(graded)
	result["line_hops_black_white"] = model.LineHops(blackWhite)
	return result, nil
}

func ccndnsFormula(c *cli.Context) (figures, error) {
	n, segments, chunks := c.Int("routers"), c.Int("segments"), c.Float64("chunks")
	hops := min(c.Int("hops"), n+1)
	perRouter := (segments-1)/(hops-1) + 1
	zipf, ratios := givenZipf(c), make([]float64, n)
	for i := range ratios {
		eligible := chunks * float64(min(perRouter, segments-i*perRouter)) / float64(segments)
		if c.IsSet("eligible") && (eligible > 0 || c.Bool("sum-all")) {
			eligible = c.Float64("eligible") / float64(c.Int("contents"))
		}
		if eligible > 0 {
			ratios[i] = model.CCndnSRouter(zipf, float64(c.Int("size")), eligible)
		}
	}
	check := model.CCndnSCheck(segments, hops, chunks)
	result := figures{"store_hit_ratio": ratios[0], "check_probability": check}
	if hitRatio, meanHops, ok := model.CCndnSPath(check, ratios); ok {
		result["hit_ratio"], result["mean_hops"] = hitRatio, meanHops
	} else {
		printNotes([]string{"Eq. 8 gives a hit ratio above 1 here, so it and Eq. 9 are left out."})
	}
	return result, nil
}
