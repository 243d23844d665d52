package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/units"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/param"
	"ndnlab/router-image/suggest"
)

// value is what was given for a key.
type value struct {
	*yamltree.Node
	key string
}

func (v value) mustBe(format string, args ...any) error {
	return v.Errorf("%s is %s but must be %s", v.key, v.Describe(), fmt.Sprintf(format, args...))
}

func (v value) mustBeOneOf(words ...string) error {
	return v.mustBe("one of %s%s", input.Choices(words), suggest.Hint(v.Text, words))
}

func (v value) text(into *string, wanted string) error {
	if *into = v.Text; v.Text == "" {
		return v.mustBe("%s", wanted)
	}
	return nil
}

func (v value) boolean(into *bool) error {
	switch strings.ToLower(v.Text) {
	case "true", "yes", "on":
		*into = true
	case "false", "no", "off":
	default:
		return v.mustBe("true or false")
	}
	return nil
}

func count[N int | uint32](v value, into *N, low, high int64) error {
	n, ok := units.Count(v.Text)
	if !ok || n < low || n > high {
		return v.mustBe("a whole number from %d to %d", low, high)
	}
	*into = N(n)
	return nil
}

func (v value) number(into *float64, low, high float64) error {
	var ok bool
	if *into, ok = units.Number(v.Text); ok && *into >= low && *into <= high {
		return nil
	}
	if math.IsInf(high, 1) {
		return v.mustBe("a number from %g", low)
	}
	return v.mustBe("a number from %g to %.0f", low, high)
}

func (v value) duration(into *time.Duration, low, high time.Duration) error {
	var ok bool
	if *into, ok = units.Duration(v.Text); !ok || *into < low || *into > high {
		return v.mustBe("a duration from %s to %s with its unit, such as 10ms", low, high)
	}
	return nil
}

// items returns the entries of a list. Text with commas is a list too, and any other
// value a list of one.
func (v value) items() ([]value, error) {
	var items []value
	switch v.Kind {
	case yamltree.List:
		for _, item := range v.Items {
			items = append(items, value{item, "an entry of " + v.key})
		}
	case yamltree.Scalar:
		for part := range strings.SplitSeq(v.Text, ",") {
			if part = strings.TrimSpace(part); part != "" {
				items = append(items, value{yamltree.NewScalar(part, v.Position), v.key})
			}
		}
	case yamltree.Map:
		items = []value{v}
	}
	if len(items) == 0 {
		return nil, v.Errorf("%s is empty; give at least one", v.key)
	}
	return items, nil
}

// distinct reads a list in which no two entries may be the same.
func distinct[T any](v value, read func(value) (entry T, identity string, err error)) ([]T, error) {
	items, err := v.items()
	if err != nil {
		return nil, err
	}
	entries := make([]T, len(items))
	seen := map[string]bool{}
	for i, item := range items {
		var identity string
		if entries[i], identity, err = read(item); err != nil {
			return nil, err
		}
		if seen[identity] {
			remedy := "keep one"
			if v.key == "schemes" {
				remedy += ", or give each a label"
			}
			return nil, item.Errorf("%s has %s twice; %s", v.key, input.Quote(identity), remedy)
		}
		seen[identity] = true
	}
	return entries, nil
}

// allowKeys refuses a map that has any other key.
func (v value) allowKeys(valid []string) error {
	for _, e := range v.Entries {
		if !slices.Contains(valid, e.Key) {
			return unknownKey(e, v.key+".", valid)
		}
	}
	return nil
}

func unknownKey(e yamltree.Entry, prefix string, valid []string) error {
	return e.Errorf("unknown key %s%s; choose one of %s", input.Quote(prefix+e.Key), suggest.Hint(e.Key, valid), input.Choices(valid))
}

// choice reads "name" or "{name: {parameter: value}}" and checks it against a registry.
func choice[D interface{ Describe() param.About }](v value, into *param.Choice, registry *param.Registry[D]) error {
	at := v.Position
	var params *yamltree.Node
	switch {
	case v.Kind == yamltree.Scalar:
		into.Name = v.Text
	case len(v.Entries) == 1:
		at, into.Name, params = v.Entries[0].Position, v.Entries[0].Key, v.Entries[0].Value
		if params.Kind != yamltree.Map && params.Kind != yamltree.Null {
			return value{params, into.Name}.mustBe("a map of parameters, as in {name: {parameter: value}}")
		}
		for _, e := range params.Entries {
			if e.Value.Kind != yamltree.Scalar {
				return value{e.Value, into.Name + "." + e.Key}.mustBe("a single value")
			}
			if into.Params == nil {
				into.Params = map[string]string{}
			}
			into.Params[e.Key] = e.Value.Text
		}
	default:
		return v.mustBe("one of %s, alone or as {name: {parameter: value}}", input.Choices(registry.Names()))
	}
	_, _, err := registry.Resolve(*into)
	if err == nil {
		return nil
	}
	if bad, ok := errors.AsType[*param.Error](err); ok && params.Get(bad.Param) != nil {
		at = params.Get(bad.Param).Position
	}
	return at.Errorf("%v", err)
}
