package plan

import (
	"ndnlab/orchestrator/internal/lazy"
)

// figures matches a number that is no part of a name, as the 1 of r1 is.
var figures = lazy.Regexp(`\b[0-9][0-9.]*(e[-+]?[0-9]+)?`)

// gatherNotes says each note once. Notes of different points that differ only in their
// figures are said for the first of those points.
func gatherNotes(points []*point) []string {
	type family struct {
		first  string
		origin *point
		varies bool
	}
	var families []*family
	byPattern := map[string]*family{}
	said := map[string]bool{}
	for _, p := range points {
		for _, note := range p.notes {
			if said[note] {
				continue
			}
			said[note] = true
			pattern := figures().ReplaceAllString(note, "")
			if f := byPattern[pattern]; f != nil && f.origin != p {
				f.varies = true
				continue
			}
			byPattern[pattern] = &family{first: note, origin: p}
			families = append(families, byPattern[pattern])
		}
	}
	var notes []string
	for _, f := range families {
		if f.varies {
			f.first += " The same holds elsewhere in the sweep, with other figures."
		}
		notes = append(notes, f.first)
	}
	return notes
}
