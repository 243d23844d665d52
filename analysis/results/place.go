package results

// Place is what the topology says of a router, for drawing it.
type Place struct {
	Label string       `json:"label,omitempty"`
	At    *Coordinates `json:"at,omitempty"`
}

// Coordinates are a position. Y grows upward.
type Coordinates struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// OnEarth says that X is a longitude and Y a latitude, in degrees.
	OnEarth bool `json:"on_earth,omitempty"`
}
