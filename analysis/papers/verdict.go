package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A verdict says how well our runs agree with a claim. The better is the greater.
type verdict int

const (
	notReproduced verdict = iota
	inconclusive
	inDirection
	reproduced
)

func (v verdict) String() string {
	return [...]string{"not reproduced", "inconclusive", "reproduced in direction", "reproduced"}[v]
}

// These are the same for all claims, and text/rules.md states them. Each is a share of the
// paper's figure.
const (
	gainSlack  = 0.2 // how far our gain may lie from the paper's
	levelSlack = 0.1 // how far our level may lie from the paper's
	leastGain  = 0.1 // the least gain that agrees in direction
)

// A finding is our figure for one reading of a claim.
type finding struct {
	ours    string
	verdict verdict
}

// show writes a mean and its interval, with as many decimals as the interval warrants.
func show(s sample, unit string) string {
	mean, margin := s.interval()
	decimals := 3
	if scale := max(margin, math.Abs(mean)/100); scale > 0 && !math.IsInf(scale, 0) {
		decimals = min(4, max(0, 1-int(math.Floor(math.Log10(scale)))))
	}
	if len(s) < 2 {
		return fmt.Sprintf("%.*f%s", decimals, mean, unit)
	}
	return fmt.Sprintf("%.*f ± %.*f%s", decimals, mean, decimals, margin, unit)
}

// effect judges a gain that the paper puts between low and high. none is the value that
// means no gain: 0 for a difference, and 1 for a ratio.
func effect(s sample, unit string, none, low, high float64) finding {
	least, most := low-gainSlack*(low-none), high+gainSlack*(high-none)
	lower, upper := s.ends()
	mean := s.mean()
	v := inconclusive
	switch {
	case lower > none && mean >= least && mean <= most:
		v = reproduced
	case lower > none && mean-none >= leastGain*(low-none):
		v = inDirection
	case upper < least:
		v = notReproduced
	}
	return finding{show(s, unit), v}
}

// positive judges a claim with no figure, that a difference is above 0.
func positive(s sample, unit string) finding { return effect(s, unit, 0, 0, math.Inf(1)) }

// level judges a figure that is no comparison, so has no direction.
func level(s sample, unit string, paper float64) finding {
	return between(s, unit, paper*(1-levelSlack), paper*(1+levelSlack))
}

// within judges a claim that a difference or an error is small.
func within(s sample, unit string, limit float64) finding { return between(s, unit, -limit, limit) }

// between judges a claim that a figure lies in a range. A mean in the range proves nothing
// if the interval is wider than the range.
func between(s sample, unit string, low, high float64) finding {
	lower, upper := s.ends()
	mean := s.mean()
	v := inconclusive
	switch {
	case mean >= low && mean <= high && upper-lower <= high-low:
		v = reproduced
	case upper < low || lower > high:
		v = notReproduced
	}
	return finding{show(s, unit), v}
}

// and adds a remark, such as where the figure was taken.
func (f finding) and(format string, args ...any) finding {
	f.ours += " " + fmt.Sprintf(format, args...)
	return f
}

// fitted marks a set-up that was found by searching for the paper's figure. Its agreement
// shows only that the claim is possible.
func (f finding) fitted() finding {
	f.verdict = min(f.verdict, inconclusive)
	return f
}

func byVerdict(a, b finding) int { return cmp.Compare(a.verdict, b.verdict) }

// weakest judges a claim that must hold in every case, and shows the first that agrees least.
func weakest(cases ...finding) finding { return slices.MinFunc(cases, byVerdict) }

// strongest judges a claim that need hold in only one case, and shows the first that agrees most.
func strongest(cases ...finding) finding { return slices.MaxFunc(cases, byVerdict) }

// whichever judges a claim on cases of which the paper had one, and we cannot tell which.
// They must agree for a verdict. It shows every case.
func whichever(cases ...finding) finding {
	f := each(cases...)
	if f.verdict == notReproduced && strongest(cases...).verdict > notReproduced {
		f.verdict = inconclusive
	}
	return f
}

// each is weakest, but shows every case.
func each(cases ...finding) finding {
	figures := make([]string, len(cases))
	for i, c := range cases {
		figures[i] = c.ours
	}
	return finding{strings.Join(figures, "; "), weakest(cases...).verdict}
}
