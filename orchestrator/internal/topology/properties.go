package topology

import (
	"strconv"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/topology/formats"
	"ndnlab/orchestrator/internal/units"
)

// A property is one thing that can be said of a direction of a link, as text with its unit.
type property struct {
	name, wanted string
	read         func(p *formats.Properties, text string) bool
	text         func(p formats.Properties) string // "" if it is not stated
}

const durationWanted = "a duration with its unit, such as 10ms"

var properties = []property{
	{
		"delay", durationWanted,
		func(p *formats.Properties, text string) bool { return parse(&p.Delay, text, units.Duration) },
		func(p formats.Properties) string { return show(p.Delay, durationText) },
	},
	{
		"jitter", durationWanted,
		func(p *formats.Properties, text string) bool { return parse(&p.Jitter, text, units.Duration) },
		func(p formats.Properties) string { return show(p.Jitter, durationText) },
	},
	{"rate", "a rate with its unit, such as 10Mbit, or unlimited", readRate, func(p formats.Properties) string { return show(p.Rate, rateText) }},
	{
		"loss", "a share such as 2% or 0.02",
		func(p *formats.Properties, text string) bool { return parse(&p.Loss, text, units.Share) },
		func(p formats.Properties) string { return show(p.Loss, lossText) },
	},
	{"queue", "a size up to 1GiB with its unit, such as 64KiB or 20 packets", readQueue, queueText},
	{
		"weight", "a number above 0",
		func(p *formats.Properties, text string) bool {
			return parse(&p.Weight, text, units.Number) && *p.Weight > 0
		},
		func(p formats.Properties) string { return show(p.Weight, numberText) },
	},
}

// Stating returns how many links state each property, such as "delay", for both directions.
func (g *Graph) Stating() map[string]int {
	counts := map[string]int{}
	for _, p := range properties {
		counts[p.name] = 0
		for _, l := range g.Links {
			if p.text(l.AB) != "" && p.text(l.BA) != "" {
				counts[p.name]++
			}
		}
	}
	return counts
}

func (l Link) symmetric() bool {
	for _, p := range properties {
		if p.text(l.AB) != p.text(l.BA) {
			return false
		}
	}
	return true
}

func parse[T any](into **T, text string, read func(string) (T, bool)) bool {
	value, ok := read(text)
	*into = &value
	return ok
}

func show[T any](value *T, text func(T) string) string {
	if value == nil {
		return ""
	}
	return text(*value)
}

func readRate(p *formats.Properties, text string) bool {
	if text == "unlimited" {
		p.Rate = new(uint64)
		return true
	}
	return parse(&p.Rate, text, units.BitRate) && *p.Rate > 0
}

func readQueue(p *formats.Properties, text string) bool {
	p.QueueBytes, p.QueuePackets = nil, nil
	size, ok := units.Bytes(text)
	into := &p.QueueBytes
	if count, isPackets := strings.CutSuffix(strings.TrimSuffix(text, "s"), "packet"); isPackets {
		size, ok = units.Count(strings.TrimSpace(count))
		into = &p.QueuePackets
	}
	*into = new(int(size))
	return ok && size >= 1 && size <= 1<<30
}

func queueText(p formats.Properties) string {
	if p.QueueBytes != nil {
		return strconv.Itoa(*p.QueueBytes) + "B"
	}
	return show(p.QueuePackets, func(n int) string { return input.Counted(n, "packet") })
}

func numberText(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func durationText(d time.Duration) string {
	if text := numberText(float64(d)/1e6) + "ms"; d < time.Hour {
		return text
	}
	return d.String()
}

// lossText is a percentage where that reads back exactly.
func lossText(loss float64) string {
	if percent := loss * 100; percent/100 == loss && len(numberText(percent)) < 10 {
		return numberText(percent) + "%"
	}
	return numberText(loss)
}

func rateText(rate uint64) string {
	if rate == 0 {
		return "unlimited"
	}
	prefixes := []string{"", "k", "M", "G", "T"}
	for rate%1000 == 0 && len(prefixes) > 1 {
		rate, prefixes = rate/1000, prefixes[1:]
	}
	return strconv.FormatUint(rate, 10) + prefixes[0] + "bit"
}
