package formats

import (
	"slices"
	"strings"

	"ndnlab/orchestrator/internal/input"
)

func isNDNSim(head []string) bool {
	return slices.ContainsFunc(head, func(line string) bool { return strings.EqualFold(withoutComment(line), "router") })
}

func readNDNSim(b *builder, text string) {
	section := ""
	first := map[[2]string]Properties{}
	for line := range b.lines(text) {
		fields := strings.Fields(line)
		switch {
		case section == "" && strings.EqualFold(line, "router"), section == "router" && strings.EqualFold(line, "link"):
			section = strings.ToLower(line)
		case section == "router":
			b.declare(Node{ID: fields[0], Place: onPlane(field(fields, 3), field(fields, 2))})
			if comment := field(fields, 1); comment != "" && comment != "NA" {
				b.ignore("comment")
			}
			b.ignoreColumns(fields, 4, "mpi-partition")
		case section == "link" && len(fields) < 2:
			b.expected("two routers, and then bandwidth, metric, delay and queue", line)
		case section == "link":
			// ndnSIM ignores the line for the way back.
			p, reversed := first[[2]string{fields[1], fields[0]}]
			if reversed {
				b.note("a link that is listed from both ends has the properties of its first line, as in ndnSIM")
			} else {
				p = b.ns3Properties(fields)
				first[[2]string{fields[0], fields[1]}] = p
			}
			b.link(fields[0], fields[1], false, p)
		}
	}
	if section != "link" {
		b.fail("a section is missing; the file needs a line \"router\" and later a line \"link\"")
	}
}

func (b *builder) ns3Properties(fields []string) Properties {
	var p Properties
	for _, i := range []int{2, 4} {
		if value, bare := finite(field(fields, i)); bare && value != 0 {
			b.note("bandwidths and delays without a unit are read as bit/s and seconds, as in ns-3")
		}
	}
	b.set(&p, rate, field(fields, 2), "bps")
	b.set(&p, weight, field(fields, 3), "")
	b.set(&p, delay, field(fields, 4), "s")
	if class, settings := ns3Object(field(fields, 5)); !strings.Contains(class, "::") {
		b.set(&p, queue, field(fields, 5), "")
	} else {
		b.note("the queue %s is read as a drop-tail queue of the size it states", input.Quote(class))
		b.set(&p, queue, settings.get("MaxSize", "MaxPackets"), "")
		b.set(&p, queue, settings.get("MaxBytes"), "B")
	}
	// Without a unit, ns-3's error rate is per byte.
	class, settings := ns3Object(field(fields, 6))
	if class == "ns3::RateErrorModel" && strings.HasSuffix(settings.get("ErrorUnit"), "PACKET") {
		if share := settings.get("ErrorRate"); share != "" && !p.parse(loss, share, "") {
			b.expected("an ErrorRate from 0 to 1", share)
		}
	} else if class != "" {
		b.note("the error model %s is ignored; only a RateErrorModel with ErrorUnit=ERROR_UNIT_PACKET gives a loss", input.Quote(class))
	}
	return p
}

// ns3Object reads "class,name=value,...".
func ns3Object(text string) (class string, settings attributes) {
	class, rest, _ := strings.Cut(text, ",")
	for setting := range strings.SplitSeq(rest, ",") {
		name, value, _ := strings.Cut(setting, "=")
		settings = append(settings, attribute{name, value})
	}
	return class, settings
}
