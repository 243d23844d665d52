package experiment

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/orchestrator/internal/plan"
)

// Shard is part Index, from 1, of an experiment's Count parts. The zero value is all of it.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(strings.TrimSpace(first))
	count, errCount := strconv.Atoi(strings.TrimSpace(second))
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return Shard{}, input.Errorf("--shard %s: write I/N with I from 1 to N, such as 2/4", input.Quote(text))
	}
	return Shard{index, count}, nil
}

// Cases returns the shard's cases, in the experiment's order.
func (s Shard) Cases(all []plan.Case) []plan.Case { return pick(all, s.positions(all)) }

// positions deals out the cases, longest first. Each round begins one shard further on,
// so that a costly scheme does not always fall to the same one.
func (s Shard) positions(cases []plan.Case) []int {
	order, requests := make([]int, len(cases)), make([]int, len(cases))
	for i, c := range cases {
		order[i], requests[i] = i, c.Requests()
	}
	if s.Count <= 1 {
		return order
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(requests[b], requests[a]) })
	var own []int
	for turn, position := range order {
		if (turn+turn/s.Count)%s.Count == s.Index-1 {
			own = append(own, position)
		}
	}
	slices.Sort(own)
	return own
}

func pick(cases []plan.Case, positions []int) []plan.Case {
	picked := make([]plan.Case, len(positions))
	for i, position := range positions {
		picked[i] = cases[position]
	}
	return picked
}
