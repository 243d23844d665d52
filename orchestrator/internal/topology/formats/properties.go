package formats

import (
	"math"
	"slices"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/lazy"
	"ndnlab/orchestrator/internal/units"
)

// property is something that a file can say of a link.
type property string

const (
	delay  property = "delay"
	jitter property = "jitter"
	rate   property = "rate"
	loss   property = "loss"
	queue  property = "queue"
	weight property = "weight"
	length property = "length"
)

var (
	synonyms = map[string]property{
		"delay": delay, "latency": delay, "propagationdelay": delay, "propdelay": delay, "onewaydelay": delay, "jitter": jitter,
		"rate": rate, "bandwidth": rate, "bw": rate, "capacity": rate, "speed": rate, "datarate": rate, "bitrate": rate,
		"loss": loss, "lossrate": loss, "packetloss": loss, "plr": loss,
		"queue": queue, "queuesize": queue, "maxqueuesize": queue, "buffer": queue, "buffersize": queue,
		"weight": weight, "cost": weight, "metric": weight, "igpmetric": weight, "ospf": weight,
		"length": length, "dist": length, "distance": length,
	}
	examples = map[property]string{
		delay: "10ms", jitter: "1ms", rate: "100Mbit", loss: "2% or 0.02", queue: "100 packets or 64kB", weight: "1.5", length: "120km",
	}
	timeUnits = map[string]string{
		"sec": "s", "seconds": "s", "msec": "ms", "millis": "ms", "milliseconds": "ms", "usec": "us", "microseconds": "us", "min": "m",
	}
	kilometres = map[string]float64{"km": 1, "m": 0.001, "mi": 1.609344, "miles": 1.609344}

	amount     = lazy.Regexp(`^\+?((?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\S*)$`)
	rateUnit   = lazy.Regexp(`^(?i:([kmgt]?)(i?))(?:(B)|b)(?i:(its?)(?:/s|ps)?|ps|/s)$`)
	nameWords  = lazy.Regexp(`[\p{L}\d/]+|%`)
	camelCase  = lazy.Regexp(`^([A-Za-z][a-z]+)(Ms|Us|[KMG]bps)$`)
	noSuchData = []string{"", "-", "na", "n/a", "nan", "none", "null"}
)

// propertyNamed reads a column's or an attribute's name, such as "Link delay (ms)" or "bw_mbps".
func propertyNamed(name string) (kind property, unit string) {
	if len(name) > 64 {
		return "", ""
	}
	words := nameWords().FindAllString(camelCase().ReplaceAllString(name, "$1 $2"), -1)
	words = slices.DeleteFunc(words, func(w string) bool { return w == "in" })
	lookUp := func(words []string) property {
		return synonyms[strings.TrimPrefix(strings.ToLower(strings.Join(words, "")), "link")]
	}
	if kind = lookUp(words); kind != "" || len(words) < 2 {
		return kind, ""
	}
	kind, unit = lookUp(words[:len(words)-1]), words[len(words)-1]
	if kind == "" || !new(Properties).parse(kind, "1", unit) {
		return "", ""
	}
	return kind, unit
}

// parse sets a property from a number and its unit.
func (p *Properties) parse(kind property, number, unit string) bool {
	value, ok := units.Number(number)
	if !ok {
		return false
	}
	lower := strings.ToLower(unit)
	switch kind {
	case delay, jitter:
		if short, long := timeUnits[lower]; long {
			lower = short
		}
		d, ok := units.Duration(number + lower)
		if kind == delay {
			p.Delay = &d
		} else {
			p.Jitter = &d
		}
		return ok
	case rate:
		scale := bitsPerSecond(unit)
		bits := math.Round(value * scale)
		p.Rate = new(uint64(bits))
		return scale > 0 && bits < 1<<53 && (bits > 0 || value == 0)
	case loss:
		if lower == "percent" || lower == "pct" {
			unit = "%"
		}
		share, ok := units.Share(number + unit)
		p.Loss = &share
		return ok
	case queue:
		if slices.Contains([]string{"", "p", "pkt", "pkts", "packet", "packets"}, lower) {
			p.QueuePackets = new(int(value))
			return value == math.Trunc(value) && value <= math.MaxInt32
		}
		if lower == "bytes" {
			unit = "B"
		}
		size, ok := units.Bytes(number + unit)
		p.QueueBytes = new(int(size))
		return ok && size <= math.MaxInt32
	case weight:
		p.Weight = &value
		return unit == "" && value > 0
	case length:
		const fibre = 5 * time.Microsecond // a kilometre
		nanoseconds := math.Round(value * kilometres[lower] * float64(fibre))
		p.Delay = new(time.Duration(nanoseconds))
		return kilometres[lower] > 0 && nanoseconds < 1<<53
	}
	return false
}

// bitsPerSecond is 0 for an unknown unit. A capital B is a byte, unless all is in capitals.
func bitsPerSecond(unit string) float64 {
	if len(unit) == 1 && strings.ContainsAny(unit, "kKMGT") {
		unit += "bps"
	}
	parts := rateUnit().FindStringSubmatch(unit)
	if parts == nil {
		return 0
	}
	scale, base := 1.0, 1000.0
	if parts[2] != "" {
		base = 1024
	}
	if parts[1] != "" {
		scale = math.Pow(base, float64(1+strings.Index("kmgt", strings.ToLower(parts[1]))))
	}
	if parts[3] != "" && parts[4] == "" && !strings.HasSuffix(unit, "BPS") {
		scale *= 8
	}
	return scale
}

// set reads a property. A number without a unit takes the given one; if that is empty
// too, a note says what was assumed.
func (b *builder) set(p *Properties, kind property, text, unit string) {
	text = strings.TrimSpace(text)
	if slices.Contains(noSuchData, strings.ToLower(text)) || kind == length && p.Delay != nil {
		return
	}
	if kind == rate && strings.EqualFold(text, "unlimited") {
		p.Rate = new(uint64(0))
		return
	}
	if parts := amount().FindStringSubmatch(text); parts != nil {
		if parts[2] != "" {
			unit = parts[2]
		}
		if value, ok := units.Number(parts[1]); ok && unit == "" && b.setBare(p, kind, value) {
			return
		}
		if unit == "" && (kind == delay || kind == jitter) {
			unit = "ms"
			b.note("a %s has no unit and is read as milliseconds; write the unit if it is another", kind)
		}
		if p.parse(kind, parts[1], unit) {
			if kind == length {
				b.note("links without a delay get one from their length, at 200 km a millisecond")
			}
			return
		}
	}
	b.fail("cannot read %s as a link's %s; write a value such as %s", input.Quote(strings.TrimSpace(text)), kind, examples[kind])
}

// setNamed is set for a column or an attribute, which may turn out to be of no use.
func (b *builder) setNamed(p *Properties, name string, kind property, text, unit string) {
	before := p.Delay
	if kind != "" {
		b.set(p, kind, text, unit)
	}
	if text != "" && (kind == "" || kind == length && p.Delay == before) {
		b.ignore(name)
	}
}

// setBare deals with numbers without a unit, and reports whether it has done all there is to do.
func (b *builder) setBare(p *Properties, kind property, value float64) bool {
	switch {
	case kind == rate && value == 0:
		p.Rate = new(uint64(0))
	case kind == rate && value < 1<<53:
		p.Rate = new(uint64)
		b.bareRates = append(b.bareRates, bareRate{p.Rate, value})
	case kind == weight && value == 0:
		b.note("weights of 0 are ignored, as routing needs weights above 0")
	case kind == length:
		b.note("link lengths have no unit and are ignored; name them length_km to get delays from them")
	case kind == loss && value > 0:
		b.note("a loss has no unit and is read as a share of 1; write %% if it is a percentage")
		return false
	default:
		return false
	}
	return true
}

// bareRate waits for the end of the file, so that all rates without a unit get the same one.
type bareRate struct {
	bits  *uint64
	value float64
}

func (b *builder) settleBareRates() {
	scale, unit := 1e6, "Mbit/s"
	if slices.ContainsFunc(b.bareRates, func(r bareRate) bool { return r.value >= 1e6 }) {
		scale, unit = 1, "bit/s"
	}
	for _, r := range b.bareRates {
		*r.bits = max(1, uint64(math.Round(r.value*scale)))
	}
	if len(b.bareRates) > 0 {
		b.Notes = append(b.Notes, "a rate has no unit and is read as "+unit+"; write the unit if it is another")
	}
}
