package suggest

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	names := []string{"lfu", "lru", "p", "kosarak", "kosarak-prefix", "betweenness", "--engine", "--out"}
	for typed, want := range map[string]string{
		"lur": "lru", "LRU": "lru", "kosarac": "kosarak", "between": "betweenness", "--egnine": "--engine", "P": "p",
		"lru": "", "q": "", "": "", "fifo": "", "--fast": "", strings.Repeat("k", 1<<20): "",
	} {
		if want != "" {
			want = " (did you mean " + want + "?)"
		}
		if got := Hint(typed, names); got != want {
			t.Errorf("%.20q: got %q, want %q", typed, got, want)
		}
	}
}
