package timeline

import "ndnlab/router-image/netmap"

// Unusable lists, in order, the links that routes must avoid: those that are down in
// either direction, and those of a stopped router. down is by link and direction, and
// stopped by router.
func Unusable(links []netmap.Link, down [][2]bool, stopped []bool) []int {
	var unusable []int
	for i, l := range links {
		if down[i][0] || down[i][1] || stopped[l.A] || stopped[l.B] {
			unusable = append(unusable, i)
		}
	}
	return unusable
}
