package main

import (
	"fmt"
	"math"
)

type verdict string

const (
	holds       verdict = "holds"
	inDirection verdict = "holds in direction"
	fails       verdict = "does not hold"
)

// slack is how far, as a share of the paper's effect, ours may lie from it and still hold.
// text/intro.md states the rules, which are the same for all claims.
const slack = 0.2

// A finding is our figure for a claim.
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

// effect judges a gain that the paper puts between low and high, where none means no gain.
func effect(s sample, unit string, none, low, high float64) finding {
	mean, margin := s.interval()
	f := finding{show(s, unit), fails}
	if mean-margin > none {
		f.verdict = inDirection
		if mean >= low-slack*(low-none) && mean <= high+slack*(high-none) {
			f.verdict = holds
		}
	}
	return f
}

// level judges a figure that is no comparison, so has no direction.
func level(s sample, unit string, paper float64) finding {
	if math.Abs(s.mean()-paper) <= slack/2*paper {
		return finding{show(s, unit), holds}
	}
	return finding{show(s, unit), fails}
}

// positive judges a claim with no figure, that a difference is above 0.
func positive(s sample, unit string) finding { return effect(s, unit, 0, 0, math.Inf(1)) }

// within judges a claim that a difference or an error is small.
func within(s sample, unit string, limit float64) finding {
	if math.Abs(s.mean()) <= limit {
		return finding{show(s, unit), holds}
	}
	return finding{show(s, unit), fails}
}

// and adds a remark, such as where the figure was taken.
func (f finding) and(format string, args ...any) finding {
	f.ours += " " + fmt.Sprintf(format, args...)
	return f
}
