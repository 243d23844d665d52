package plan_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"ndnlab/router-image/impair"
	"ndnlab/router-image/timeline"
)

const lineOfThree = "topology: line:3\nschemes: [lce]\nlinks: {rate: unlimited}\n"

func TestEventsBecomeATimeline(t *testing.T) {
	e, all := runs(t, lineOfThree+`sweep: {convergence: [500ms, never]}
events:
  - {at: 3s, link: [r2, r3], state: up, delay: 5ms, one_way: true}
  - {at: 1s, link: [r3, r2], state: down, one_way: true}
  - {at: 4s, link: [r2, r3], state: up, loss: 1%}
  - {at: 5s, router: r1, state: restart}
  - {at: 6s, router: r1, state: stop}`)
	const s, ms = time.Second, time.Millisecond
	want := []timeline.Event{
		{At: s, Kind: timeline.SetLink, Link: 1, Direction: 1, Profile: impair.Profile{Delay: ms, Down: true}},
		{At: 1500 * ms, Kind: timeline.Reroute, Unusable: []int{1}},
		{At: 3 * s, Kind: timeline.SetLink, Link: 1, Profile: impair.Profile{Delay: 5 * ms}},
		{At: 4 * s, Kind: timeline.SetLink, Link: 1, Profile: impair.Profile{Delay: 5 * ms, Loss: 0.01}},
		{At: 4 * s, Kind: timeline.SetLink, Link: 1, Direction: 1, Profile: impair.Profile{Delay: ms, Loss: 0.01}},
		{At: 4500 * ms, Kind: timeline.Reroute},
		{At: 5 * s, Kind: timeline.StopRouter},
		{At: 5 * s, Kind: timeline.StartRouter},
		{At: 6 * s, Kind: timeline.StopRouter},
		{At: 6500 * ms, Kind: timeline.Reroute, Unusable: []int{0}},
	}
	if got := all[0].Nodes.Events; !reflect.DeepEqual(got, want) || len(e.Notes) > 0 {
		t.Errorf("the events are\n%+v, want\n%+v; notes %q", got, want, e.Notes)
	}
	if got := all[1].Nodes.Events; len(got) != len(want)-3 {
		t.Errorf("with convergence: never the events are %+v", got)
	}
	if _, again := runs(t, string(e.Resolved)); !reflect.DeepEqual(again[0].Nodes, all[0].Nodes) {
		t.Errorf("the resolved scenario gives another run: %s", e.Resolved)
	}
}

func TestTheTimeoutAllowsForEvents(t *testing.T) {
	const grid = "topology: grid:2x2\nschemes: [lce]\nconsumers: [r2]\nlinks: {rate: unlimited, delay: 200ms}\n"
	for events, want := range map[string]time.Duration{
		"[]": 1600 * time.Millisecond,
		"[{at: 1s, link: [r1, r2], state: down}]":              4800 * time.Millisecond,
		"[{at: 1s, link: [r1, r2], delay: 1s, one_way: true}]": 4800 * time.Millisecond,
		"[{at: 1s, router: r1, state: stop}]":                  1600 * time.Millisecond,
	} {
		if _, all := runs(t, grid+"events: "+events); all[0].Nodes.Patience.Timeout != want {
			t.Errorf("%s: the timeout is %s, want %s", events, all[0].Nodes.Patience.Timeout, want)
		}
	}
}

func TestEventsThatMayNotHappenAreNoted(t *testing.T) {
	e, _ := runs(t, lineOfThree+"events: [{at: 1s, router: r2, state: start}, {at: 2m, router: r2, state: stop}]")
	if len(e.Notes) != 2 || !strings.Contains(e.Notes[0], "1s changes nothing") || !strings.Contains(e.Notes[1], "after the last request, at about 1m40s") {
		t.Errorf("the notes are %q", e.Notes)
	}
}

func TestBadEventsNameTheirLine(t *testing.T) {
	for event, want := range map[string]string{
		"{at: 1s, link: [r1, r3], state: down}": "no link between",
		"{at: 1s, link: [r1, r9], state: down}": "no router",
		"{at: 1s, link: [r1], state: down}":     "the two routers",
		"{at: -1s, link: [r1, r2], state: up}":  "a duration from 0s",
		"{at: 30, link: [r1, r2], state: up}":   "with its unit",
		"{link: [r1, r2], state: up}":           "no time",
		"{at: 1s, link: [r1, r2]}":              "changes nothing",
		"{at: 1s, link: [r1, r2], state: stop}": "one of down, up",
		"{at: 1s, link: [r1, r2], dealy: 1s}":   "unknown key",
		"{at: 1s, link: [r1, r2], queue: 10B}":  "no room",
		"{at: 1s, link: [r1, r2], router: r1}":  "one link or one router",
		"{at: 1s, router: r1, delay: 1s}":       "is for links",
		"{at: 1s, router: [r1], state: stop}":   "one router's name",
		"{at: 1s, router: r1}":                  "changes nothing",
		"down":                                  "a map",
	} {
		_, err := load(t, lineOfThree+"events:\n  - "+event)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "s.yaml:5") {
			t.Errorf("%s: got %v, want line 5 and %q", event, err, want)
		}
	}
}
