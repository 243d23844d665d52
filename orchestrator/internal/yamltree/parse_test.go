package yamltree

import (
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/input"
)

var start = input.Position{File: "f", Line: 1}

func mustGive(t *testing.T, text, want string) {
	t.Helper()
	root, err := Parse(text, start)
	if err != nil {
		t.Errorf("%q: %v", text, err)
		return
	}
	if got := string(root.Get("it").AppendJSON(nil)); got != want {
		t.Errorf("%q gives %s, want %s", text, got, want)
	}
}

func TestMergeKeys(t *testing.T) {
	const bases = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: &c {<<: *a, x: 3}\n"
	for text, want := range map[string]string{
		"it: {<<: *a, y: 5}":        `{"y": 5, "x": 1}`,
		"it:\n  y: 5\n  <<: *a":     `{"y": 5, "x": 1}`,
		"it: {<<: [*a, *b]}":        `{"x": 1, "y": 1, "z": 2}`,
		"it:\n  <<: *b\n  <<: *a":   `{"y": 2, "z": 2, "x": 1}`,
		"it: {<<: *c}":              `{"x": 3, "y": 1}`,
		"it:\n  <<: {x: 7}\n  y: 8": `{"y": 8, "x": 7}`,
	} {
		mustGive(t, bases+text, want)
	}
	for text, want := range map[string]string{
		"it:\n  <<: 5":    "f:2: the value of <<",
		"it: &a {<<: *a}": `f:1: alias "a" has no anchor before it`,
	} {
		if _, err := Parse(text, start); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// Version 1 of scenarios takes these, so users' files may hold them. Parsers that descend from libyaml do not.
func TestLooseSpellingsKeepTheirMeaning(t *testing.T) {
	for text, want := range map[string]string{
		"it: {fixed:{p: 0.5}}":      `{"fixed": {"p": 0.5}}`,
		"it: {routers:[r1]}":        `{"routers": ["r1"]}`,
		"it: {p:.5}":                `{"p": ".5"}`,
		`it: {label:"x"}`:           `{"label": "x"}`,
		"it:\n[lce, lcd]":           `["lce", "lcd"]`,
		"it: [lce]# a comment":      `["lce"]`,
		"it: [lce\n\t]":             `["lce"]`,
		"it:\n  \t- lce":            `["lce"]`,
		"%YAML 1.2\n---\nit: 1":     `1`,
		`{"it": "\ud83d\ude00 \/"}`: `"😀 /"`,
	} {
		mustGive(t, text, want)
	}
}
