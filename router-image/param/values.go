package param

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"ndnlab/router-image/suggest"
)

// Choice names a scheme, policy or sizing method with the parameters that the user set.
type Choice struct {
	Name   string            `json:"name"`
	Params map[string]string `json:"params,omitempty"`
}

// String gives a form such as "fixed(p=0.1)".
func (c Choice) String() string {
	if len(c.Params) == 0 {
		return c.Name
	}
	pairs := make([]string, 0, len(c.Params))
	for _, key := range slices.Sorted(maps.Keys(c.Params)) {
		pairs = append(pairs, key+"="+c.Params[key])
	}
	return c.Name + "(" + strings.Join(pairs, " ") + ")"
}

// Error is a fault in one parameter of a Choice.
type Error struct {
	Param   string
	Message string
}

func (e *Error) Error() string { return e.Message }

// Values are checked parameters, with defaults filled in. Reading one that was not
// described is a programming error and panics.
type Values struct {
	specs []Spec
	given map[string]string
}

// Check tests a choice's parameters against their descriptions. Its error is an *Error.
func Check(specs []Spec, c Choice) (Values, error) {
	for _, key := range slices.Sorted(maps.Keys(c.Params)) {
		i := slices.IndexFunc(specs, func(s Spec) bool { return s.Name == key })
		if i < 0 {
			return Values{}, &Error{key, fmt.Sprintf("%s has no parameter %q%s; %s", c.Name, key, suggest.Hint(key, names(specs)), listParams(specs))}
		}
		if !specs[i].accepts(c.Params[key]) {
			return Values{}, &Error{key, fmt.Sprintf("%s: %s is %q but must be %s%s",
				c.Name, key, c.Params[key], specs[i].Allowed(), suggest.Hint(c.Params[key], specs[i].choices))}
		}
	}
	return Values{specs, c.Params}, nil
}

func listParams(specs []Spec) string {
	if len(specs) == 0 {
		return "it takes none"
	}
	return "it takes " + strings.Join(names(specs), ", ")
}

func names(specs []Spec) []string {
	all := make([]string, len(specs))
	for i, s := range specs {
		all[i] = s.Name
	}
	return all
}

func (v Values) find(name string) (Spec, string) {
	for _, s := range v.specs {
		if s.Name != name {
			continue
		}
		if text, ok := v.given[name]; ok {
			return s, text
		}
		return s, s.Default
	}
	panic("param: no parameter is described as " + name)
}

// Word returns the value of an Enum.
func (v Values) Word(name string) string {
	_, text := v.find(name)
	return text
}

// IsAuto reports whether the parameter is left to be worked out.
func (v Values) IsAuto(name string) bool { return v.Word(name) == Auto }

// HasAutoDuration reports whether any length of time is left to be worked out.
func (v Values) HasAutoDuration() bool {
	return slices.ContainsFunc(v.specs, func(s Spec) bool { return s.kind == kindDuration && v.IsAuto(s.Name) })
}

// Bool returns the value of a switch.
func (v Values) Bool(name string) bool { return v.Word(name) == "true" }

// Float returns the value of a number, or 0 if it is Auto.
func (v Values) Float(name string) float64 {
	spec, text := v.find(name)
	value, _ := spec.number(text) // Check has accepted it
	return value
}

// Int returns the value of a whole number, or 0 if it is Auto.
func (v Values) Int(name string) int { return int(v.Float(name)) }

// Duration returns the value of a duration, or 0 if it is Auto.
func (v Values) Duration(name string) time.Duration { return time.Duration(v.Float(name)) }
