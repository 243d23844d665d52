package drawing

import (
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	fontSize      = 12
	maxLabelRunes = 24
	// Beyond maxAvoided links, labels no longer keep clear of them.
	maxAvoided = 2000
)

// A label is text and the box that it takes up.
type label struct {
	text string
	box  r2.Box
	side r2.Vec // of its node
}

// sides are where a label may go, the best first.
var sides = []r2.Vec{{Y: 1}, {Y: -1}, {X: 1}, {X: -1}, {X: 1, Y: -1}, {X: -1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}}

func shorten(text string) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > maxLabelRunes {
		return string(runes[:maxLabelRunes-1]) + "…"
	}
	return string(runes)
}

// textWidth is a generous guess, as the font is the viewer's.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case r >= 0x2e80 || strings.ContainsRune("MWmw", r):
			width += fontSize
		case unicode.IsUpper(r):
			width += 0.75 * fontSize
		default:
			width += 0.62 * fontSize
		}
	}
	return width
}

func around(centre, half r2.Vec) r2.Box {
	return r2.Box{Min: r2.Sub(centre, half), Max: r2.Add(centre, half)}
}

func overlap(a, b r2.Box) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// crosses reports whether the line from p to q passes through a box.
func crosses(p, q r2.Vec, box r2.Box) bool {
	along, half := r2.Sub(q, p), r2.Scale(0.5, box.Size())
	return overlap(bounds([]r2.Vec{p, q}), box) &&
		math.Abs(r2.Cross(along, r2.Sub(box.Center(), p))) < half.X*math.Abs(along.Y)+half.Y*math.Abs(along.X)
}

// placeLabels puts each label on the side of its node where it hides least. Later passes
// let the first labels make way for the last.
func placeLabels(g Graph, at []r2.Vec, radii []float64) []label {
	const (
		hidingCost = 20 // of a label or node, where crossing a link costs 1
		reach      = 2 * (maxLabelRunes + 2) * fontSize
	)
	links, passes := g.Links, 3
	if len(links) > maxAvoided {
		links, passes = nil, 1
	}
	labels := make([]label, len(at))
	var obstacles []r2.Box
	for range passes {
		for i, n := range g.Nodes {
			obstacles = obstacles[:0]
			for k, p := range at {
				if k != i && math.Abs(p.Y-at[i].Y) < 6*fontSize && math.Abs(p.X-at[i].X) < reach {
					obstacles = append(obstacles, around(p, r2.Vec{X: radii[k] + 3, Y: radii[k] + 3}), labels[k].box)
				}
			}
			text, least := shorten(n.Label), math.MaxInt
			half := r2.Vec{X: textWidth(text) / 2, Y: fontSize * 0.55}
			for _, side := range sides {
				gap := (radii[i] + 3) / r2.Norm(side)
				box := around(r2.Add(at[i], r2.Vec{X: side.X * (gap + half.X), Y: side.Y * (gap + half.Y)}), half)
				cost := 0
				for _, other := range obstacles {
					if overlap(box, other) {
						cost += hidingCost
					}
				}
				for _, l := range links {
					if crosses(at[l.A], at[l.B], box) {
						cost++
					}
				}
				if cost < least {
					least, labels[i] = cost, label{text, box, side}
				}
			}
		}
	}
	return labels
}
