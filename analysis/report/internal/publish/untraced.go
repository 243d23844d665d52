package publish

import (
	"fmt"
	"slices"
	"strings"
)

func (e Entry) untraced() bool { return len(e.Runs) > 0 && e.Runs[0].untraced }

// traced leaves out the entries whose runs do not tell where answers came from.
func traced(point Point) Point {
	point.Entries = slices.DeleteFunc(slices.Clone(point.Entries), Entry.untraced)
	return point
}

// omission is a sentence for a caption, on the entries for which ndnd hides what is shown.
func (p *publisher) omission(what string, points ...Point) string {
	var names []string
	for _, point := range points {
		for _, e := range p.drawn(point) {
			if e.untraced() {
				names = appendNew(names, e.Name)
			}
		}
	}
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf(" No %s for %s: a network with ndnd does not tell where an answer came from.", what, strings.Join(names, ", "))
}
