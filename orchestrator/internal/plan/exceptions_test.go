package plan_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestEntriesAndRoutersCarryTheirOwnSettings(t *testing.T) {
	e, all := runs(t, `
topology: line:3
cache: {size: 10}
routers: {r1: {size: 20}}
schemes:
  - lcd
  - lcd: {policy: sma}
  - lcd: {label: "mixed & more", routers: {r1: {size: 0}, r2: {scheme: lce, policy: ewma}}}
  - lce: {sizing: degree}
`)
	for i, want := range []string{
		"lcd lru uniform: lcd/lru/20 lcd/lru/5 lcd/lru/5",
		"lcd(policy=sma) sma uniform: lcd/sma/20 lcd/sma/5 lcd/sma/5",
		"mixed & more lru uniform: lcd/lru/0 lce/ewma/15 lcd/lru/15",
		"lce(sizing=degree) lru degree: lce/lru/20 lce/lru/7 lce/lru/3",
	} {
		got := fmt.Sprintf("%s %s %s:", e.Cases[i].Label, e.Cases[i].Policy, e.Cases[i].Sizing)
		for r, caching := range all[i].Nodes.Caching {
			got += fmt.Sprintf(" %s/%s/%d", caching.Scheme, caching.Policy, all[i].Nodes.Network.Routers[r].CacheSize)
		}
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	if again, _ := runs(t, string(e.Resolved)); string(again.Resolved) != string(e.Resolved) {
		t.Errorf("the resolved scenario changes when read again: %s", again.Resolved)
	}
}

func TestSizesForAllRoutersAreTheBudget(t *testing.T) {
	e, _ := runs(t, "topology: line:2\nschemes: [lce]\nrouters: {r1: {size: 1000}, r2: {size: 7}}")
	_, all := runs(t, string(e.Resolved))
	if routers := all[0].Nodes.Network.Routers; routers[0].CacheSize != 1000 || routers[1].CacheSize != 7 || !strings.Contains(fmt.Sprint(e.Notes), "hold 1007 chunks") {
		t.Errorf("%+v, notes %q", routers, e.Notes)
	}
}

func TestSenselessCombinationsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"schemes: [{nacid: {policy: lru}}]":               "nacid replaces chunks by its own rule",
		"schemes: [{none: {sizing: degree}}]":             "none caches nothing",
		"schemes: [{lce: {label: a}}, {lcd: {label: a}}]": `"a" twice`,
		"schemes: [{lcd: {}, policy: lru}]":               "all its settings inside",
		"routers: {r1: {policy: sma}}\nschemes: [comon]":  "takes no policy",
		"schemes: [comon]\nrouters: {r1: {scheme: lce}}":  "comon needs every router",
		"schemes: [lcd]\nrouters: {r1: {scheme: mcd}}":    "misread each other's marks",
		"routers: {r9: {size: 1}}\nschemes: [lce]":        `no router "r9"`,
		"routers: {r1: {sise: 1}}\nschemes: [lce]":        "choose one of scheme, policy, size",
		"routers: {r1: {size: 201}}\nschemes: [lce]":      "more than the budget of 200",
	} {
		if _, err := load(t, "topology: line:2\n"+text); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "s.yaml:2") {
			t.Errorf("%s\ngot %v, want %q on line 2", text, err, want)
		}
	}
}
