package results

import "time"

// Features has a value for each of betweenness, pending Interests and hits.
type Features [3]float64

// Profile is the record of the profiling run that set a run's cache sizes.
type Profile struct {
	Requests string        `json:"requests"` // which ones: fresh, warmup or same
	Warmup   int           `json:"warmup"`   // as planned
	Measured int           `json:"measured"` // as planned
	Interval time.Duration `json:"interval_ns"`
	Fit
}

// Fit says how sizes followed from the features.
type Fit struct {
	Loadings Features    `json:"loadings"`
	Routers  []RouterFit `json:"routers"` // in the order of the run's
}

// RouterFit is one router's part of a Fit.
type RouterFit struct {
	Features Features `json:"features"`
	Scaled   Features `json:"scaled"` // to 0…1 over the routers
	Score    float64  `json:"score"`  // Scaled · Loadings, which may be negative
	Weight   float64  `json:"weight"` // the share of the budget
	Size     int      `json:"size"`
}
