// Package yamltree reads YAML into a small tree that remembers where each value was
// written. Scalars stay text, so YAML's guesses at types never change a value.
package yamltree

import (
	"encoding/json"
	"regexp"
	"slices"

	"ndnlab/orchestrator/internal/input"
)

// Kind is the shape of a Node.
type Kind uint8

// The kinds of Node.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Node is a YAML value. Nodes are shared between trees and must not be modified.
type Node struct {
	input.Position
	Kind    Kind
	Text    string  // of a Scalar
	Items   []*Node // of a List
	Entries []Entry // of a Map, in file order
}

// Entry is one key of a Map, and the position of that key.
type Entry struct {
	input.Position
	Key   string
	Value *Node
}

// NewScalar returns a Scalar.
func NewScalar(text string, at input.Position) *Node {
	return &Node{Position: at, Kind: Scalar, Text: text}
}

// Get follows keys through Maps, and returns nil if one is missing.
func (n *Node) Get(keys ...string) *Node {
	for _, key := range keys {
		i := n.index(key)
		if i < 0 {
			return nil
		}
		n = n.Entries[i].Value
	}
	return n
}

// With returns a Map that has n's entries, if n has any, and the given one.
func (n *Node) With(key string, value *Node) *Node {
	result := &Node{Position: value.Position, Kind: Map}
	if n != nil {
		result.Position, result.Entries = n.Position, slices.Clone(n.Entries)
	}
	if i := n.index(key); i >= 0 {
		result.Entries[i].Value = value
	} else {
		result.Entries = append(result.Entries, Entry{value.Position, key, value})
	}
	return result
}

// Without returns n without a key.
func (n *Node) Without(key string) *Node {
	i := n.index(key)
	if i < 0 {
		return n
	}
	return &Node{Position: n.Position, Kind: Map, Entries: slices.Delete(slices.Clone(n.Entries), i, i+1)}
}

func (n *Node) index(key string) int {
	if n == nil {
		return -1
	}
	return slices.IndexFunc(n.Entries, func(e Entry) bool { return e.Key == key })
}

// Describe says what the node is, for a message.
func (n *Node) Describe() string {
	return [...]string{Null: "empty", Scalar: input.Quote(n.Text), List: "a list", Map: "a map"}[n.Kind]
}

// literal matches the scalars that every JSON reader gives back unchanged.
var literal = regexp.MustCompile(`^(true|false|(0|[1-9]\d{0,14})(\.\d{0,8}[1-9])?)$`)

// AppendJSON writes the tree as JSON, which Parse reads back as the same tree.
func (n *Node) AppendJSON(out []byte) []byte {
	switch n.Kind {
	case Scalar:
		if literal.MatchString(n.Text) {
			return append(out, n.Text...)
		}
		return appendString(out, n.Text)
	case List:
		out = append(out, '[')
		for i, item := range n.Items {
			out = item.AppendJSON(separate(out, i))
		}
		return append(out, ']')
	case Map:
		out = append(out, '{')
		for i, e := range n.Entries {
			out = e.Value.AppendJSON(append(appendString(separate(out, i), e.Key), ": "...))
		}
		return append(out, '}')
	}
	return append(out, "null"...)
}

func separate(out []byte, index int) []byte {
	if index == 0 {
		return out
	}
	return append(out, ", "...)
}

func appendString(out []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always has a JSON form
	return append(out, quoted...)
}
