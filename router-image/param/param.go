// Package param describes, checks and reads the parameters of schemes, replacement
// policies and sizing methods, and keeps them in registries by name.
package param

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Auto is the default of a parameter whose value is worked out from the scenario.
const Auto = "auto"

type kind uint8

const (
	kindInt kind = iota
	kindFloat
	kindDuration
	kindEnum
)

// Spec describes one parameter. Make it with Int, Float, Duration, Bool or Enum.
type Spec struct {
	Name    string
	Default string // as a user would write it
	Doc     string

	kind      kind
	low, high float64
	choices   []string
	auto      bool
}

// Int describes a whole number from low to high.
func Int(name string, def, low, high int, doc string) Spec {
	return Spec{Name: name, Default: strconv.Itoa(def), Doc: doc, kind: kindInt, low: float64(low), high: float64(high)}
}

// Float describes a number from low to high.
func Float(name string, def, low, high float64, doc string) Spec {
	return Spec{Name: name, Default: formatFloat(def), Doc: doc, kind: kindFloat, low: low, high: high}
}

// Duration describes a length of time from low to high.
func Duration(name string, def, low, high time.Duration, doc string) Spec {
	return Spec{Name: name, Default: def.String(), Doc: doc, kind: kindDuration, low: float64(low), high: float64(high)}
}

// Enum describes a choice among words, of which the first is the default.
func Enum(name string, choices []string, doc string) Spec {
	return Spec{Name: name, Default: choices[0], Doc: doc, kind: kindEnum, choices: choices}
}

// Bool describes a switch.
func Bool(name string, def bool, doc string) Spec {
	return Enum(name, []string{strconv.FormatBool(def), strconv.FormatBool(!def)}, doc)
}

// OrAuto makes Auto the parameter's default. Values.IsAuto tells whether it applies.
func (s Spec) OrAuto() Spec {
	s.Default, s.auto = Auto, true
	return s
}

// Allowed says in words which values the parameter takes.
func (s Spec) Allowed() string {
	var text string
	switch s.kind {
	case kindInt:
		text = fmt.Sprintf("a whole number from %d to %d", int(s.low), int(s.high))
	case kindFloat:
		text = fmt.Sprintf("a number from %s to %s", formatFloat(s.low), formatFloat(s.high))
	case kindDuration:
		text = fmt.Sprintf("a duration from %s to %s", time.Duration(s.low), time.Duration(s.high))
	case kindEnum:
		text = "one of " + strings.Join(s.choices, ", ")
	}
	if s.auto {
		text += ", or " + Auto
	}
	return text
}

// Words returns the values that are not quantities: an Enum's choices, and Auto.
func (s Spec) Words() []string {
	if s.auto {
		return append(slices.Clone(s.choices), Auto)
	}
	return slices.Clone(s.choices)
}

// Range returns the bounds of an Int or a Float, and whether the parameter is one.
func (s Spec) Range() (low, high float64, ok bool) {
	return s.low, s.high, s.kind == kindInt || s.kind == kindFloat
}

// IsWhole reports whether the parameter is an Int.
func (s Spec) IsWhole() bool { return s.kind == kindInt }

// IsDuration reports whether the parameter is a Duration.
func (s Spec) IsDuration() bool { return s.kind == kindDuration }

func (s Spec) accepts(text string) bool {
	if s.auto && text == Auto {
		return true
	}
	if s.kind == kindEnum {
		return slices.Contains(s.choices, text)
	}
	value, err := s.number(text)
	return err == nil && value >= s.low && value <= s.high && (s.kind != kindInt || value == math.Trunc(value))
}

func (s Spec) number(text string) (float64, error) {
	if s.kind == kindDuration {
		d, err := time.ParseDuration(text)
		return float64(d), err
	}
	return strconv.ParseFloat(text, 64)
}

func formatFloat(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }
