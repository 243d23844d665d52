package workload

import (
	"math"
	"math/rand/v2"
)

// Zipf asks for rank k of 1..Contents with probability proportional to (k+Q)^-Alpha.
// A Q above 0 makes it Mandelbrot-Zipf.
type Zipf struct {
	Alpha, Q float64
	Contents uint32
}

// Items draws by rejection-inversion (Hörmann and Derflinger, 1996), which is exact
// and needs no table. It picks a point of the area under the continuous curve; as the
// curve is convex, the strip around k has room for k's weight, and the rest is rejected.
func (z Zipf) Items(random *rand.Rand) func() uint32 {
	last := float64(z.Contents)
	endOfFirst := z.area(1.5)
	low := endOfFirst - 1
	width := z.area(last+0.5) - low
	// Rank 2 has the largest rejected part, so a point this near its rank needs no test.
	sure := 2 - z.areaInverse(z.area(2.5)-z.weight(2))
	return func() uint32 {
		for {
			u := low + width*random.Float64()
			if u < endOfFirst {
				return 1
			}
			x := z.areaInverse(u)
			k := min(math.Round(x), last)
			if k-x <= sure || u >= z.area(k+0.5)-z.weight(k) {
				return uint32(k)
			}
		}
	}
}

// logRatio is ln((x+Q)/(1+Q)). Weights are relative to rank 1's, so none overflows.
func (z Zipf) logRatio(x float64) float64 { return math.Log1p((x - 1) / (1 + z.Q)) }

func (z Zipf) weight(x float64) float64 { return math.Exp(-z.Alpha * z.logRatio(x)) }

// area is the integral of weight from 1 to x.
func (z Zipf) area(x float64) float64 {
	t := z.logRatio(x)
	if e := 1 - z.Alpha; e != 0 {
		t = math.Expm1(e*t) / e
	}
	return (1 + z.Q) * t
}

func (z Zipf) areaInverse(area float64) float64 {
	t := area / (1 + z.Q)
	if e := 1 - z.Alpha; e != 0 {
		t = math.Log1p(max(e*t, -1)) / e
	}
	return 1 + (1+z.Q)*math.Expm1(t)
}
