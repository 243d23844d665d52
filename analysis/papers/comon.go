package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

const (
	comonZipf   = "papers/comon/zipf"
	comonSkewed = "papers/comon/skewed"
	comonMZipf  = "papers/comon/mzipf"
	comonHops   = "papers/comon/hops"

	comonV1, comonV2, comonEager = "CoMon", "CoMon V2", "CoMon threshold 0"
)

// A comonLaw is one of the four popularities of Fig. 3.
type comonLaw struct {
	name, scenario string
	alpha, q       float64
}

func comonLaws() []comonLaw {
	return []comonLaw{
		{"Zipf 0.8", comonZipf, 0.8, 0},
		{"Zipf 1.2", comonSkewed, 1.2, 0},
		{"Zipf 1.5", comonSkewed, 1.5, 0},
		{"MZipf(0.8, 5)", comonMZipf, 0.8, 5},
	}
}

func (l comonLaw) pick(runs table) table {
	if l.scenario == comonSkewed {
		return runs.where("workload.zipf.alpha", fmt.Sprint(l.alpha))
	}
	return runs
}

// bound is the server hit ratio, in percent, of caches that hold exactly the top contents.
func (l comonLaw) bound() float64 {
	const cached, contents = 790, 79_000
	var missed, all float64
	for rank := contents; rank > 0; rank-- {
		weight := math.Pow(float64(rank)+l.q, -l.alpha)
		all += weight
		if rank > cached {
			missed += weight
		}
	}
	return 100 * missed / all
}

func comon() study {
	return study{
		name: "comon", title: "CoMon", headline: "papers/comon/docker", tables: comonTable,
		claims: slices.Concat(comonServerClaims(), comonHopClaims(), comonBoundClaims()),
	}
}

func comonServed(runs table, scheme string) sample {
	return runs.scheme(scheme).of("server_hit_ratio").times(100)
}

// comonLowest returns the scheme with the lowest mean server hit ratio.
func comonLowest(runs table, schemes ...string) string {
	lowest := schemes[0]
	for _, s := range schemes[1:] {
		if comonServed(runs, s).mean() < comonServed(runs, lowest).mean() {
			lowest = s
		}
	}
	return lowest
}

func comonServerClaims() []claim {
	belowLCD := func(scheme string) func(table) finding {
		return func(runs table) finding {
			return effect(comonServed(runs, scheme).percentBelow(comonServed(runs, "lcd")), "%", 0, 30, 30)
		}
	}
	likeV1 := func(scheme string) func(table) finding {
		return func(runs table) finding {
			return within(comonServed(runs, scheme).minus(comonServed(runs, comonV1)), " points", 0.5)
		}
	}
	claims := []claim{
		{
			text: "Server hit ratio below LCD's at Zipf 0.8", paper: "about 30%", scenario: comonZipf, measure: belowLCD(comonV1),
			cause: "The threshold of 0.2 keeps an early placement that rests on few counts; a longer observation period should help. " +
				"Even the bound is less than 30% below our LCD.",
		},
		{text: "The same with threshold 0, not the paper's 0.2", paper: "about 30%", scenario: comonZipf, measure: belowLCD(comonEager)},
	}
	for _, law := range comonLaws() {
		claims = append(claims, claim{
			text: "Server hit ratio below the best baseline's at " + law.name, paper: "lowest", scenario: law.scenario,
			measure: func(runs table) finding {
				runs = law.pick(runs)
				best := comonLowest(runs, "lce", "lcd", "probcache")
				return positive(comonServed(runs, comonV1).percentBelow(comonServed(runs, best)), "%").and("(`%s`)", best)
			},
		})
	}
	return append(claims,
		claim{text: "MAR-V2's server hit ratio equals V1's, within 0.5 points", paper: "almost identical", scenario: comonZipf, measure: likeV1(comonV2)},
		claim{text: "So does that with every ingress router a monitor", paper: "almost identical", scenario: comonZipf, measure: likeV1("CoMon ingress")},
	)
}

// comonNear returns the percentage of the producers' answers that crossed at most so many
// links between routers.
func comonNear(runs table, scheme string, links int) sample {
	const accessLinks = 2
	var near []string
	for hops := 1; hops <= links+accessLinks; hops++ {
		near = append(near, strconv.Itoa(hops))
	}
	all := runs.scheme(scheme).detail("hops.csv")
	return all.where("hops", near...).sum("origin_hits").over(all.sum("origin_hits")).times(100)
}

func comonHopClaims() []claim {
	share := func(text, scheme string, links int, paper float64, cause string) claim {
		return claim{
			text: text, paper: fmt.Sprintf("about %g%%", paper), scenario: comonHops, cause: cause,
			measure: func(runs table) finding { return level(comonNear(runs, scheme, links), "%", paper) },
		}
	}
	lead := func(text, scheme string, paper float64, cause string) claim {
		return claim{
			text: text, paper: fmt.Sprintf("%g points", paper), scenario: comonHops, cause: cause,
			measure: func(runs table) finding {
				return effect(comonNear(runs, scheme, 4).minus(comonNear(runs, comonV1, 4)), " points", 0, paper, paper)
			},
		}
	}
	return []claim{
		share("Producer-bound Interests within 4 hops, without MAR", "lce", 4, 50,
			"No scheme is involved, so the paper's paths are longer than ours. Our guess is that it counts an access link "+
				"(claims 14 to 16), or routes by Rocketfuel's weights, which we have not run."),
		share("The same with MAR-V1", comonV1, 4, 31, "As claim 9."),
		share("The same with MAR-V2", comonV2, 4, 35, "As claim 9."),
		lead("MAR-V1 lowers that share", "lce", 19,
			"A guess: the paper's monitors lie elsewhere, as it does not say how it finds the best group."),
		lead("MAR-V2 raises it over V1", comonV2, 4,
			"A guess: the gain depends on where the monitors lie, and the paper does not say how it finds the best group."),
		share("Claim 9 if one access link counts as a hop", "lce", 3, 50, "The paper's figure lies between our two ways of counting."),
		share("Claim 10 counted so", comonV1, 3, 31, "As claim 9."),
		share("Claim 11 counted so", comonV2, 3, 35, "As claim 9."),
	}
}

func comonBoundClaims() []claim {
	// Three standard errors of a ratio near 0.67 over 300,000 requests.
	const noise = 0.26
	var claims []claim
	for _, law := range comonLaws() {
		claims = append(claims, claim{
			text:  fmt.Sprintf("Our check: no server hit ratio at %s is over %g points below the bound", law.name, noise),
			paper: "none", scenario: law.scenario,
			measure: func(runs table) finding {
				runs = law.pick(runs)
				lowest := comonServed(runs, comonLowest(runs, runs.values("scheme")...))
				bound := law.bound()
				f := within(sample{"mean": max(0, bound-lowest.mean())}, "", noise)
				f.ours = fmt.Sprintf("%s at the lowest; the bound is %.2f%%", show(lowest, "%"), bound)
				return f
			},
		})
	}
	return claims
}

func comonTable(r *results) string {
	schemes := []string{"lce", "lcd", "probcache", comonV1, comonEager}
	page := "Server hit ratio in percent:\n\n" + markdownHead(slices.Concat([]string{"popularity"}, schemes, []string{"bound"})...)
	for _, law := range comonLaws() {
		runs, cells := law.pick(r.runs(law.scenario)), []string{law.name}
		for _, s := range schemes {
			cells = append(cells, show(comonServed(runs, s), ""))
		}
		page += markdownRow(append(cells, fmt.Sprintf("%.2f", law.bound()))...)
	}
	return page
}
