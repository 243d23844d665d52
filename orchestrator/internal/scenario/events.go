package scenario

import (
	"cmp"
	"slices"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/schema"
	"ndnlab/orchestrator/internal/yamltree"
	"ndnlab/router-image/impair"
	"ndnlab/router-image/timeline"
)

const (
	keyEvents    = "events"
	maxEventTime = 8760 * time.Hour
)

// Event is a change to a link or, if Link is nil, to a router.
type Event struct {
	Time time.Duration
	At   input.Position

	Link   []RouterName // its two ends
	OneWay bool         // only from the first end to the second
	edits  []func(*impair.Profile)

	Router      RouterName
	Stop, Start bool // both for a restart
}

// Changed returns the profile of a link's direction as the event leaves it.
func (e Event) Changed(p impair.Profile) impair.Profile {
	for _, edit := range e.edits {
		edit(&p)
	}
	return p
}

// linkProperties are those of links that an event can change.
var linkProperties = []struct {
	name string
	read func(*Point, value) error
	take func(into *impair.Profile, from impair.Profile)
}{
	{"delay", readDelay, func(into *impair.Profile, from impair.Profile) { into.Delay = from.Delay }},
	{"jitter", readJitter, func(into *impair.Profile, from impair.Profile) { into.Jitter = from.Jitter }},
	{"rate", readLinkRate, func(into *impair.Profile, from impair.Profile) { into.Rate = from.Rate }},
	{"loss", readLoss, func(into *impair.Profile, from impair.Profile) { into.Loss = from.Loss }},
	{"queue", orAuto(readQueue), func(into *impair.Profile, from impair.Profile) { into.Queue = from.Queue }},
}

var eventKeys = []string{"at", "link", "router", "node", "state", "one_way", "delay", "jitter", "rate", "loss", "queue"}

func readDelay(p *Point, v value) error  { return v.duration(&p.Links.Delay, 0, MaxDelay) }
func readJitter(p *Point, v value) error { return v.duration(&p.Links.Jitter, 0, MaxDelay) }

func readConvergence(p *Point, v value) error {
	if v.Text == "never" {
		p.Convergence = timeline.Never
	} else if v.duration(&p.Convergence, 0, maxEventTime) != nil {
		return v.mustBe("a duration from 0s to 8760h with its unit, such as 200ms, or never")
	}
	return nil
}

func readEvents(p *Point, v value) error {
	if v.Kind != yamltree.List && v.Kind != yamltree.Null {
		return v.mustBe("a list such as [{at: 30s, link: [r1, r2], state: down}]")
	}
	for _, item := range v.Items {
		e, err := value{item, keyEvents}.event(p.Workload.PacketBytes())
		if err != nil {
			return err
		}
		p.Events = append(p.Events, e)
	}
	slices.SortStableFunc(p.Events, func(a, b Event) int { return cmp.Compare(a.Time, b.Time) })
	return nil
}

func (v value) event(leastQueue int) (Event, error) {
	e := Event{At: v.Position}
	if v.Kind != yamltree.Map {
		return e, value{v.Node, "an event"}.mustBe("a map such as {at: 30s, link: [r1, r2], state: down}")
	}
	var subjects []string
	for _, entry := range v.Entries {
		switch {
		case !slices.Contains(eventKeys, entry.Key):
			return e, unknownKey(entry, v.key+".", eventKeys)
		case entry.Key == "link" || entry.Key == "router" || entry.Key == "node":
			subjects = append(subjects, entry.Key)
		}
	}
	if v.Get("at") == nil {
		return e, v.Errorf("this event has no time; add one, such as at: 30s")
	}
	if err := v.field("at").duration(&e.Time, 0, maxEventTime); err != nil {
		return e, err
	}
	var err error
	switch {
	case len(subjects) != 1:
		err = v.Errorf("an event is about one link or one router; give either link: [r1, r2] or router: r1")
	case subjects[0] == "link":
		err = v.linkEvent(&e, leastQueue)
	default:
		err = v.routerEvent(&e, subjects[0])
	}
	return e, err
}

func (v value) linkEvent(e *Event, leastQueue int) (err error) {
	if e.Link, err = v.field("link").routerNames(); err != nil {
		return err
	}
	if len(e.Link) != 2 {
		return v.field("link").mustBe("the two routers at its ends, such as [r1, r2]")
	}
	if oneWay := v.field("one_way"); oneWay.Node != nil {
		if err := oneWay.boolean(&e.OneWay); err != nil {
			return err
		}
	}
	if state := v.field("state"); state.Node != nil {
		if state.Text != "down" && state.Text != "up" {
			return state.mustBeOneOf("down", "up")
		}
		e.edits = append(e.edits, func(p *impair.Profile) { p.Down = state.Text == "down" })
	}
	var given Point
	for _, property := range linkProperties {
		if field := v.field(property.name); field.Node != nil {
			if err := property.read(&given, field); err != nil {
				return err
			}
			links := given.Links
			e.edits = append(e.edits, func(p *impair.Profile) { property.take(p, links) })
		}
	}
	switch queue := given.Links.Queue; {
	case queue > 0 && queue < leastQueue:
		return v.field("queue").Errorf("events.queue has no room for one chunk and its headers; make it at least %dB", leastQueue)
	case e.edits == nil:
		return v.Errorf("this event changes nothing; add state, delay, jitter, rate, loss or queue")
	}
	return nil
}

func (v value) routerEvent(e *Event, key string) error {
	for _, entry := range v.Entries {
		if entry.Key != "at" && entry.Key != key && entry.Key != "state" {
			return entry.Errorf("%s is for links, but this event is about a router; remove it", entry.Key)
		}
	}
	e.Router.At = v.field(key).Position
	if err := v.field(key).text(&e.Router.Name, "one router's name"); err != nil {
		return err
	}
	state := v.field("state")
	if state.Node == nil {
		return v.Errorf("this event changes nothing; add state: stop, start or restart")
	}
	switch state.Text {
	case "stop", "down":
		e.Stop = true
	case "start", "up":
		e.Start = true
	case "restart":
		e.Stop, e.Start = true, true
	default:
		return state.mustBeOneOf("stop", "start", "restart")
	}
	return nil
}

// eventsShape takes the forms of the links' properties from shapes.
func eventsShape(shapes map[string]schema.Schema) schema.Schema {
	name := schema.Of("string", "number")
	event := schema.Object(map[string]schema.Schema{
		"at":      schema.Defined("duration").Described("The time from the start of the run, warm-up included."),
		"link":    schema.Either(schema.ListOf(name), schema.Of("string")).Described("The routers at the link's two ends."),
		"router":  name.Described("The router to stop, start or restart."),
		"node":    name.Described("Another name for router."),
		"state":   schema.Words("down", "up", "stop", "start", "restart").Described("down or up for a link; stop, start or restart for a router."),
		"one_way": shapes["log.requests"].Described("Change only the direction from the link's first router to its second."),
	})
	for _, property := range linkProperties {
		event.Properties[property.name] = shapes["links."+property.name]
	}
	event.Type, event.Required = []string{"object"}, []string{"at"}
	return schema.Schema{Type: []string{"array", "null"}, Items: &event, Description: "Changes to links and routers during each run."}
}
