// Package schema builds JSON Schemas (draft 7, which editors know best).
package schema

import (
	"encoding/json"
	"math"
	"strconv"
)

// Schema is the part of JSON Schema that scenarios need.
type Schema struct {
	Dialect       string            `json:"$schema,omitempty"`
	Ref           string            `json:"$ref,omitempty"`
	Title         string            `json:"title,omitempty"`
	Description   string            `json:"description,omitempty"`
	Default       json.RawMessage   `json:"default,omitempty"`
	Examples      []string          `json:"examples,omitempty"`
	Type          []string          `json:"type,omitempty"`
	Const         string            `json:"const,omitempty"`
	Enum          []string          `json:"enum,omitempty"`
	Pattern       string            `json:"pattern,omitempty"`
	Minimum       *float64          `json:"minimum,omitempty"`
	Maximum       *float64          `json:"maximum,omitempty"`
	Items         *Schema           `json:"items,omitempty"`
	MinItems      int               `json:"minItems,omitempty"`
	Properties    map[string]Schema `json:"properties,omitempty"`
	Patterns      map[string]Schema `json:"patternProperties,omitempty"`
	Additional    *bool             `json:"additionalProperties,omitempty"`
	Required      []string          `json:"required,omitempty"`
	MinProperties int               `json:"minProperties,omitempty"`
	MaxProperties int               `json:"maxProperties,omitempty"`
	AllOf         []Schema          `json:"allOf,omitempty"`
	AnyOf         []Schema          `json:"anyOf,omitempty"`
	Definitions   map[string]Schema `json:"definitions,omitempty"`
}

// Of takes any value of these JSON types.
func Of(types ...string) Schema { return Schema{Type: types} }

// Words takes one of the words.
func Words(words ...string) Schema { return Schema{Enum: words} }

// Matching takes text that matches a pattern.
func Matching(pattern string) Schema { return Schema{Type: []string{"string"}, Pattern: pattern} }

// Between takes an "integer" or a "number" in a range, whose top may be infinite.
func Between(kind string, low, high float64) Schema {
	s := Schema{Type: []string{kind}, Minimum: &low}
	if !math.IsInf(high, 1) {
		s.Maximum = &high
	}
	return s
}

// Either takes what any of the schemas takes.
func Either(schemas ...Schema) Schema { return Schema{AnyOf: schemas} }

// ListOf takes a list that is not empty.
func ListOf(item Schema) Schema { return Schema{Type: []string{"array"}, Items: &item, MinItems: 1} }

// Object takes a map with no keys but these, or nothing.
func Object(properties map[string]Schema) Schema {
	return Schema{Type: []string{"object", "null"}, Properties: properties, Additional: new(bool)}
}

// MapOf takes a map with any keys, or nothing.
func MapOf(value Schema) Schema {
	return Schema{Type: []string{"object", "null"}, Patterns: map[string]Schema{"": value}}
}

// Defined refers to a definition. It wraps the reference, as draft 7 ignores what stands beside one.
func Defined(name string) Schema { return Schema{AllOf: []Schema{{Ref: "#/definitions/" + name}}} }

// Described adds a description.
func (s Schema) Described(text string) Schema {
	s.Description = text
	return s
}

// WithDefault adds a default, given as a user would write it, unless that is empty.
func (s Schema) WithDefault(text string) Schema {
	if s.Default = json.RawMessage(text); text != "" && !json.Valid(s.Default) {
		s.Default = json.RawMessage(strconv.Quote(text))
	}
	return s
}
