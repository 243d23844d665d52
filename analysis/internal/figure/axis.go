package figure

import (
	"math"
	"slices"
	"strconv"
)

// Axis says what a direction shows.
type Axis struct {
	Label string
	Log   bool      // if the values span a decade; those up to zero lie at the start
	Whole bool      // ticks only at whole numbers
	Share bool      // nothing lies above 1
	Names []string  // of the values 0, 1, 2…, if those are categories
	Cover []float64 // values to take in besides the data's
}

type tick struct {
	value float64
	text  string
}

// A scale is an axis fitted to its data.
type scale struct {
	low, high float64
	log       bool
	ticks     []tick
}

func (a Axis) fit(values []float64) scale {
	if len(a.Names) > 0 {
		s := scale{low: -0.5, high: float64(len(a.Names)) - 0.5}
		for i := 0; i < len(a.Names); i += (len(a.Names) + 7) / 8 {
			s.ticks = append(s.ticks, tick{float64(i), a.Names[i]})
		}
		return s
	}
	if values = slices.Concat(values, a.Cover); len(values) == 0 {
		values = []float64{0}
	}
	low, high := slices.Min(values), slices.Max(values)
	if a.Share {
		high = min(high, 1)
	}
	if positive := slices.DeleteFunc(values, func(v float64) bool { return v <= 0 }); a.Log && len(positive) > 0 && high >= 10*slices.Min(positive) {
		low = slices.Min(positive)
		s := scale{low: low / 1.2, high: high * 1.2, log: true}
		for power := math.Ceil(math.Log10(s.low)); math.Pow(10, power) <= s.high; power += math.Ceil(math.Log10(high/low) / 7) {
			s.ticks = append(s.ticks, tick{math.Pow(10, power), tickText(math.Pow(10, power), math.Pow(10, power), math.Pow(10, power))})
		}
		return s
	}
	if high-low <= 1e-9*math.Abs(high) {
		low, high = min(low, 0), max(high, 0)
		if low == high {
			high = 1
		}
	}
	step := roundStep((high - low) / 6)
	if a.Whole {
		step = max(step, 1)
	}
	first, last := math.Floor(low/step+1e-9), math.Ceil(high/step-1e-9)
	s := scale{low: first * step, high: last * step}
	for i := range int(last-first) + 1 {
		value := (first + float64(i)) * step
		s.ticks = append(s.ticks, tick{value, tickText(value, step, s.high)})
	}
	return s
}

// roundStep returns the next of 1, 2, 5, 10….
func roundStep(least float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	for _, times := range []float64{1, 2, 5} {
		if times*unit >= least {
			return times * unit
		}
	}
	return 10 * unit
}

func tickText(value, step, largest float64) string {
	suffix := ""
	for _, next := range []string{"k", "M", "G", "T"} {
		if largest >= 1000 && (suffix != "" || largest >= 10000) {
			value, step, largest, suffix = value/1000, step/1000, largest/1000, next
		}
	}
	if value == 0 && suffix != "" {
		return "0"
	}
	return strconv.FormatFloat(value, 'f', max(0, int(math.Ceil(-math.Log10(step)-1e-9))), 64) + suffix
}

// place maps a value to between two coordinates. What lies beyond the scale stays at its edge.
func (s scale) place(value, from, to float64) float64 {
	value = min(max(value, s.low), s.high)
	if s.log {
		return from + (to-from)*math.Log(value/s.low)/math.Log(s.high/s.low)
	}
	return from + (to-from)*(value-s.low)/(s.high-s.low)
}
