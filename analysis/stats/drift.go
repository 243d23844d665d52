package stats

import "math"

const (
	mostBatches, fewestBatches = 32, 8
	// A drift counts if it is this many standard errors, and this much of the ratio.
	driftErrors, leastDrift = 4, 0.005
)

// Tally counts trials and their successes, such as answers and cache hits.
type Tally struct{ Trials, Successes float64 }

func (t Tally) ratio() float64 { return t.Successes / t.Trials }

func (t Tally) since(earlier Tally) Tally {
	return Tally{t.Trials - earlier.Trials, t.Successes - earlier.Successes}
}

// Drift compares a ratio in the two halves of a series.
type Drift struct {
	First         float64 `json:"first_half"`
	Second        float64 `json:"second_half"`
	StandardError float64 `json:"standard_error"` // of their difference
}

// NewDrift takes running totals in order of time. It returns nil if they are too few.
func NewDrift(totals []Tally) *Drift {
	if len(totals) == 0 {
		return nil
	}
	size := max(1, totals[len(totals)-1].since(totals[0]).Trials/mostBatches)
	edges := []Tally{totals[0]}
	for _, total := range totals {
		if total.since(edges[len(edges)-1]).Trials >= size {
			edges = append(edges, total)
		}
	}
	if len(edges) <= fewestBatches {
		return nil
	}
	middle, last := len(edges)/2, len(edges)-1
	first, second := edges[middle].since(edges[0]), edges[last].since(edges[middle])

	// The first half is left out of the noise, as a cold start there would pass for it.
	variance := trialVariance(edges[middle:], edges[last].since(edges[0]).ratio())
	return &Drift{first.ratio(), second.ratio(), errorBetween(first, second, variance)}
}

// trialVariance estimates the variance of one trial from the running totals at the edges of
// batches. Differences of neighbouring batches show the noise, bursts included, and hardly
// any of a trend. It is at least that of independent trials with the chance p.
func trialVariance(edges []Tally, p float64) float64 {
	var variance float64
	for i := 2; i < len(edges); i++ {
		a, b := edges[i-1].since(edges[i-2]), edges[i].since(edges[i-1])
		step := b.ratio() - a.ratio()
		variance += step * step / (1/a.Trials + 1/b.Trials) / float64(len(edges)-2)
	}
	return max(variance, p*(1-p))
}

// errorBetween is the standard error of the difference of two ratios.
func errorBetween(a, b Tally, variance float64) float64 {
	return math.Sqrt(variance * (1/a.Trials + 1/b.Trials))
}

// MeanDrift pools the drifts of independent series. It returns nil if there is none.
func MeanDrift(drifts []Drift) *Drift {
	if len(drifts) == 0 {
		return nil
	}
	var mean Drift
	n := float64(len(drifts))
	for _, d := range drifts {
		mean = Drift{mean.First + d.First/n, mean.Second + d.Second/n, math.Hypot(mean.StandardError, d.StandardError/n)}
	}
	return &mean
}

// Matters tells whether the halves differ by more than noise, and by enough to care.
func (d *Drift) Matters() bool {
	return d != nil && math.Abs(d.Second-d.First) > max(leastDrift, driftErrors*d.StandardError)
}
