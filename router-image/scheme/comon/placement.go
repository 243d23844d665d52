package comon

import (
	"math"

	"ndnlab/router-image/agenda"
	"ndnlab/router-image/netmap"
)

// place returns a router for each of the selected contents, which are in order of
// popularity and fit the caches. The most popular fill the first tier, and so on.
//
// Counts are noisy, and following each swap in the ranking would move most contents at
// every change. So contents within slack standard deviations of a tier's lowest score
// count as equals, among which the tier keeps its own and leaves others where they are.
func place(selected []*content, tiers [][]int, routers []netmap.Router, slack float64) []int {
	tierOf, room := make([]int, len(routers)), make([]int, len(routers))
	for t, tier := range tiers {
		for _, r := range tier {
			tierOf[r], room[r] = t, routers[r].CacheSize
		}
	}
	// Contents are known by their rank from here on.
	residents := make([][]int, len(tiers))
	var homeless agenda.Queue[int, int]
	for rank, c := range selected {
		if c.isPlaced() {
			residents[tierOf[c.holder]] = append(residents[tierOf[c.holder]], rank)
		} else {
			homeless.Push(rank, rank)
		}
	}

	holders, taken := make([]int, len(selected)), make([]bool, len(selected))
	score := func(rank int) float64 { return float64(selected[rank].score) }
	best, dealt := 0, 0
	for t, tier := range tiers {
		places := 0
		for _, r := range tier {
			places += room[r]
		}
		if places = min(places, len(selected)-dealt); places == 0 {
			break
		}
		dealt += places
		lowest := score(dealt - 1)
		noise := slack * math.Sqrt(lowest)

		chosen := make([]int, 0, places)
		take := func(rank int) {
			if !taken[rank] && len(chosen) < places {
				taken[rank], chosen = true, append(chosen, rank)
			}
		}
		for ; len(chosen) < places && score(best) > lowest+noise; best++ {
			take(best)
		}
		for _, rank := range residents[t] {
			if score(rank) >= lowest-noise {
				take(rank)
			}
		}
		for len(chosen) < places && homeless.Len() > 0 && score(homeless.First()) >= lowest-noise {
			_, rank := homeless.Pop()
			take(rank)
		}
		for ; len(chosen) < places; best++ {
			take(best)
		}
		for _, rank := range residents[t] {
			if !taken[rank] {
				homeless.Push(rank, rank)
			}
		}

		arriving := chosen[:0]
		for _, rank := range chosen {
			if c := selected[rank]; c.isPlaced() && tierOf[c.holder] == t {
				holders[rank] = c.holder
				room[c.holder]--
			} else {
				arriving = append(arriving, rank)
			}
		}
		for _, rank := range arriving {
			for room[tier[0]] == 0 {
				tier = tier[1:]
			}
			holders[rank] = tier[0]
			room[tier[0]]--
		}
	}
	return holders
}
