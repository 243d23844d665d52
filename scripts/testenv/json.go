package testenv

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Document holds the values of a JSON text by their paths, such as .runs[lce_seed1].seed.
// An element of a list goes by its name where it has one, so that the list may gain others.
type Document map[string]Value

// Value is one value of a Document.
type Value struct {
	Kind string // object, list, string, boolean, number or null
	Text string // empty for an object or a list
}

// namingKeys are those whose values name an element of a list.
var namingKeys = []string{"run", "name", "model", "metric"}

// ParseJSON reads a JSON text.
func ParseJSON(tb testing.TB, text []byte) Document {
	tb.Helper()
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var root any
	if err := decoder.Decode(&root); err != nil {
		tb.Fatalf("%v in the JSON %.200q", err, text)
	}
	document := Document{}
	document.add("", root)
	return document
}

// Paths returns the document's paths in order.
func (d Document) Paths() []string {
	return slices.Sorted(maps.Keys(d))
}

func (d Document) add(path string, parsed any) {
	switch parsed := parsed.(type) {
	case map[string]any:
		d[path] = Value{Kind: "object"}
		for key, member := range parsed {
			d.add(path+"."+key, member)
		}
	case []any:
		d[path] = Value{Kind: "list"}
		for i, element := range parsed {
			d.add(path+"["+elementName(i, element)+"]", element)
		}
	case string:
		d[path] = Value{Kind: "string", Text: parsed}
	case bool:
		d[path] = Value{Kind: "boolean", Text: fmt.Sprint(parsed)}
	case json.Number:
		d[path] = Value{Kind: "number", Text: parsed.String()}
	default:
		d[path] = Value{Kind: "null"}
	}
}

func elementName(index int, element any) string {
	object, _ := element.(map[string]any)
	var names []string
	for _, key := range namingKeys {
		if name, ok := object[key].(string); ok {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return strconv.Itoa(index)
	}
	return strings.Join(names, ",")
}
