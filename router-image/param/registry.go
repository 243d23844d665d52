package param

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ndnlab/router-image/suggest"
)

// About is what users are told of a scheme, policy or sizing method.
type About struct {
	Name    string
	Summary string
	Params  []Spec
}

// Describe lets any type that embeds About stand in a Registry.
func (a About) Describe() About { return a }

// Registry holds definitions by name. Fill it before a run starts, from init or main.
type Registry[D interface{ Describe() About }] struct {
	noun    string
	entries map[string]D
}

// NewRegistry returns an empty registry whose errors call an entry by the given noun.
func NewRegistry[D interface{ Describe() About }](noun string) *Registry[D] {
	return &Registry[D]{noun: noun, entries: map[string]D{}}
}

// Add registers a definition. It panics if the name is empty or taken.
func (r *Registry[D]) Add(def D) {
	name := def.Describe().Name
	if _, taken := r.entries[name]; taken || name == "" {
		panic(fmt.Sprintf("%s name %q is empty or already registered", r.noun, name))
	}
	r.entries[name] = def
}

// Names returns the registered names in order.
func (r *Registry[D]) Names() []string { return slices.Sorted(maps.Keys(r.entries)) }

// All returns the definitions in order of name.
func (r *Registry[D]) All() []D {
	defs := make([]D, 0, len(r.entries))
	for _, name := range r.Names() {
		defs = append(defs, r.entries[name])
	}
	return defs
}

// Resolve finds the definition that a choice names and checks its parameters.
func (r *Registry[D]) Resolve(c Choice) (D, Values, error) {
	def, ok := r.entries[c.Name]
	if !ok {
		return def, Values{}, fmt.Errorf("unknown %s %q%s; choose one of %s", r.noun, c.Name, suggest.Hint(c.Name, r.Names()), strings.Join(r.Names(), ", "))
	}
	values, err := Check(def.Describe().Params, c)
	return def, values, err
}
