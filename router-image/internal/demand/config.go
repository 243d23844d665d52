// Package demand predicts how often each chunk will be asked for, and ranks chunks. It
// serves the policies sma, ewma and ar, and NACID.
package demand

import (
	"time"

	"ndnlab/router-image/param"
)

// Model is a way to predict the next slot's requests from those of earlier slots.
type Model string

// The models of section 4 of the NACID paper.
const (
	SMA  Model = "sma"
	EWMA Model = "ewma"
	AR   Model = "ar"
)

// Config is what a Table is made from.
type Config struct {
	Model     Model
	Slot      time.Duration
	Slots     int     // SMA's window, or AR's order
	Smoothing float64 // EWMA's weight of the newest slot
	Limit     int     // the most chunks tracked; at least 2
}

// Params describes the parameters that ReadConfig reads for the given models.
func Params(models ...Model) []param.Spec {
	specs := []param.Spec{
		param.Duration("slot", 0, time.Millisecond, 1000*time.Hour, "length of the slots in which requests are counted").OrAuto(),
		param.Int("tracked", 0, 2, 1<<24, "most chunks whose demand a router remembers").OrAuto(),
	}
	own := map[Model]param.Spec{
		SMA:  param.Int("window", 5, 1, 64, "slots that sma averages"),
		EWMA: param.Float("smoothing", 0.3, 0.001, 1, "weight of the newest slot in ewma"),
		AR:   param.Int("order", 3, 1, 16, "slots that ar predicts from"),
	}
	for _, model := range models {
		specs = append(specs, own[model])
	}
	return specs
}

// ReadConfig configures a model for a store of the given capacity.
func ReadConfig(model Model, v param.Values, capacity int, defaultSlot time.Duration) Config {
	c := Config{Model: model, Slot: v.Duration("slot"), Limit: v.Int("tracked")}
	if v.IsAuto("slot") {
		c.Slot = defaultSlot
	}
	if v.IsAuto("tracked") {
		c.Limit = max(1<<14, 8*capacity)
	}
	switch model {
	case SMA:
		c.Slots = v.Int("window")
	case EWMA:
		c.Smoothing = v.Float("smoothing")
	case AR:
		c.Slots = v.Int("order")
	}
	return c
}

// TimeFor returns the time in which a consumer sends so many requests, from a
// millisecond to 1,000 hours. An unknown rate counts as one request a second.
func TimeFor(requests int, rate float64) time.Duration {
	if !(rate > 0) {
		rate = 1
	}
	nanoseconds := float64(requests) * float64(time.Second) / rate
	return time.Duration(min(max(nanoseconds, float64(time.Millisecond)), float64(1000*time.Hour)))
}
