package drawing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"ndnlab/analysis/bfs"
)

// Distances in pixels.
const (
	gridStep  = 70
	levelStep = 80
	leafStep  = 44
	// nodeGap is the least distance between nodes that separate aims for.
	nodeGap = 34
	// maxLeaves is the widest tree that is drawn in levels.
	maxLeaves = 64
)

// adjacency has each node's neighbours.
type adjacency [][]int

// layout returns where the nodes go, in pixels from any origin, with Y growing downward.
func layout(g Graph) []r2.Vec {
	if len(g.Nodes) == 0 {
		return nil
	}
	near := make(adjacency, len(g.Nodes))
	for _, l := range g.Links {
		near[l.A], near[l.B] = append(near[l.A], l.B), append(near[l.B], l.A)
	}
	if at := byPlace(g.Nodes, near); at != nil {
		return at
	}
	if _, reached := near.hops(0); len(reached) == len(near) {
		if at := asGrid(g.Links, near); at != nil {
			return at
		}
		if len(g.Links) == len(near)-1 {
			if at := asTree(near); at != nil {
				return at
			}
		}
	}
	return separate(fit(byForce(near)))
}

// hops returns each node's distance from start, or -1, and the reached nodes, nearest first.
func (near adjacency) hops(start int) (hops, order []int) {
	return bfs.New(near).From(start)
}

// byPlace draws a map, if at least half of the nodes have a place and those differ.
func byPlace(nodes []Node, near adjacency) []r2.Vec {
	at, placed := project(nodes)
	var known []r2.Vec
	for i := range at {
		if placed[i] {
			known = append(known, at[i])
		}
	}
	if 2*len(known) < len(nodes) || bounds(known).Size() == (r2.Vec{}) {
		return nil
	}
	// Nodes with no place settle among their neighbours.
	for i := range at {
		if !placed[i] {
			at[i] = bounds(known).Center()
		}
	}
	for range 50 {
		for i := range at {
			if !placed[i] && len(near[i]) > 0 {
				var sum r2.Vec
				for _, other := range near[i] {
					sum = r2.Add(sum, at[other])
				}
				at[i] = r2.Scale(1/float64(len(near[i])), sum)
			}
		}
	}
	return separate(fit(at))
}

// project is equirectangular, true to scale at the middle latitude. The map is cut at the
// widest gap between longitudes, so that a network around the Pacific stays in one piece.
func project(nodes []Node) (at []r2.Vec, placed []bool) {
	var longitudes, latitudes []float64
	east := func(p *Place) float64 { return math.Mod(math.Mod(p.X, 360)+360, 360) }
	for _, n := range nodes {
		if n.Place != nil && n.Place.OnEarth {
			longitudes, latitudes = append(longitudes, east(n.Place)), append(latitudes, n.Place.Y)
		}
	}
	onEarth, west, squeeze := len(longitudes) > 0, 0.0, 1.0
	if onEarth {
		slices.Sort(longitudes)
		widest, before := 0.0, longitudes[len(longitudes)-1]-360
		for _, l := range longitudes {
			if l-before > widest {
				widest, west = l-before, l
			}
			before = l
		}
		squeeze = math.Cos((slices.Min(latitudes) + slices.Max(latitudes)) / 2 * math.Pi / 180)
	}
	at, placed = make([]r2.Vec, len(nodes)), make([]bool, len(nodes))
	for i, n := range nodes {
		if placed[i] = n.Place != nil && n.Place.OnEarth == onEarth; !placed[i] {
			continue
		}
		if at[i] = (r2.Vec{X: n.Place.X, Y: -n.Place.Y}); onEarth {
			at[i].X = math.Mod(east(n.Place)-west+360, 360) * squeeze
		}
	}
	return at, placed
}

// asGrid knows a grid, however it is numbered, by the distances from two adjacent corners.
func asGrid(links []Link, near adjacency) []r2.Vec {
	var corners []int
	for i := range near {
		if len(near[i]) <= 2 {
			corners = append(corners, i)
		}
	}
	at := make([]r2.Vec, len(near))
	if len(corners) == len(near) && len(links) == len(near)-1 { // a line
		hops, _ := near.hops(slices.IndexFunc(near, func(others []int) bool { return len(others) <= 1 }))
		for i := range at {
			at[i].X = float64(hops[i] * gridStep)
		}
		return at
	}
	if len(corners) != 4 {
		return nil
	}
	fromLeft, _ := near.hops(corners[0])
	right := corners[1]
	if fromLeft[right] == slices.Max(fromLeft) {
		right = corners[2]
	}
	fromRight, _ := near.hops(right)
	columns := fromLeft[right] + 1
	rows, taken := len(near)/columns, map[r2.Vec]bool{}
	for i := range at {
		x := (fromLeft[i] - fromRight[i] + columns - 1) / 2
		y := fromLeft[i] - x
		if at[i] = (r2.Vec{X: float64(x * gridStep), Y: float64(y * gridStep)}); y >= rows || taken[at[i]] {
			return nil
		}
		taken[at[i]] = true
	}
	if slices.ContainsFunc(links, func(l Link) bool { return r2.Norm2(r2.Sub(at[l.A], at[l.B])) != gridStep*gridStep }) {
		return nil
	}
	return at
}

// asTree hangs a tree from its centre, with each parent above the middle of its children.
func asTree(near adjacency) []r2.Vec {
	_, order := near.hops(0)
	fromOne, order := near.hops(order[len(order)-1])
	fromOther, _ := near.hops(order[len(order)-1])
	root := 0
	for i := range near {
		if max(fromOne[i], fromOther[i]) < max(fromOne[root], fromOther[root]) {
			root = i
		}
	}
	at, leaves := make([]r2.Vec, len(near)), 0
	var hang func(node, parent, depth int) float64
	hang = func(node, parent, depth int) float64 {
		var below []float64
		for _, child := range near[node] {
			if child != parent {
				below = append(below, hang(child, node, depth+1))
			}
		}
		if below == nil {
			below, leaves = []float64{float64(leaves * leafStep)}, leaves+1
		}
		at[node] = r2.Vec{X: (below[0] + below[len(below)-1]) / 2, Y: float64(depth * levelStep)}
		return at[node].X
	}
	if hang(root, -1, 0); leaves > maxLeaves {
		return nil
	}
	return at
}

func bounds(points []r2.Vec) r2.Box {
	if len(points) == 0 {
		return r2.Box{}
	}
	box := r2.Box{Min: points[0], Max: points[0]}
	for _, p := range points {
		box.Min = r2.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y)}
		box.Max = r2.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y)}
	}
	return box
}

// fit scales a layout to a size that leaves room for labels.
func fit(at []r2.Vec) []r2.Vec {
	box := bounds(at)
	side := min(max(200*math.Sqrt(float64(len(at))), 300), 600+60*math.Sqrt(float64(len(at))))
	if longest := max(box.Size().X, box.Size().Y); longest > 0 {
		for i, p := range at {
			at[i] = r2.Vec{X: (p.X - box.Min.X) / longest * side, Y: (p.Y - box.Min.Y) / longest * side}
		}
	}
	return at
}

// separate pushes apart nodes that would hide each other.
func separate(at []r2.Vec) []r2.Vec {
	const goldenAngle = 2.399963
	order := make([]int, len(at))
	for i := range order {
		order[i] = i
		// Nodes at one place need a direction to part in.
		at[i] = r2.Add(at[i], r2.Vec{X: math.Cos(float64(i)*goldenAngle) / 100, Y: math.Sin(float64(i)*goldenAngle) / 100})
	}
	for round, moved := 0, true; round < 60 && moved; round++ {
		moved = false
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(at[a].X, at[b].X) })
		for k, a := range order {
			for _, b := range order[k+1:] {
				apart := r2.Sub(at[b], at[a])
				if apart.X > nodeGap {
					break
				}
				if d := math.Sqrt(r2.Norm2(apart)); d < nodeGap-1 && d > 0 {
					push := r2.Scale((nodeGap-d)/d/2, apart)
					at[a], at[b], moved = r2.Sub(at[a], push), r2.Add(at[b], push), true
				}
			}
		}
	}
	return at
}
