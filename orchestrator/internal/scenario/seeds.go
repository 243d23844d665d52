package scenario

import (
	"strconv"
	"strings"

	"ndnlab/orchestrator/internal/units"
	"ndnlab/orchestrator/internal/yamltree"
)

const (
	keySeeds = "seeds"
	maxSeeds = 10_000

	// With fewer seeds than firstLook, intervals are too wide to be worth a look.
	firstLook, defaultMostSeeds = 5, 30
)

// AutoSeeds says how seeds are added until the leads are known well enough.
type AutoSeeds struct {
	// Looks are the numbers of seeds after which a point may stop. They double, as each
	// look takes a part of the risk of a false verdict.
	Looks []int
	// Precision is the margin wanted, in the objective's unit. 0 leaves it to the objective.
	Precision float64
}

func readSeeds(p *Point, v value) (err error) {
	if v.Text == auto || v.Kind == yamltree.Map {
		return readAutoSeeds(p, v)
	}
	if v.Kind != yamltree.List && !strings.Contains(v.Text, ",") {
		n, ok := units.Count(v.Text)
		if !ok || n < 1 || n > maxSeeds {
			return v.mustBe("a count from 1 to %d, a list of seeds such as [7, 42], or auto", maxSeeds)
		}
		p.Seeds = firstSeeds(int(n))
		return nil
	}
	p.Seeds, err = distinct(v, func(item value) (uint64, string, error) {
		seed, err := strconv.ParseUint(item.Text, 10, 64)
		if err != nil || len(item.Text) > 1 && item.Text[0] == '0' { // "1,000" is not seeds 1 and 0
			return 0, "", item.mustBe("a whole number from 0, with no leading zero")
		}
		return seed, item.Text, nil
	})
	return err
}

func firstSeeds(n int) []uint64 {
	seeds := make([]uint64, n)
	for i := range seeds {
		seeds[i] = uint64(i) + 1
	}
	return seeds
}

func readAutoSeeds(p *Point, v value) error {
	if err := v.allowKeys([]string{"precision", "max"}); err != nil {
		return err
	}
	rule, most := &AutoSeeds{}, defaultMostSeeds
	if given := v.field("max"); given.Node != nil {
		if err := count(given, &most, 2, maxSeeds); err != nil {
			return err
		}
	}
	if given := v.field("precision"); given.Node != nil {
		var ok bool
		if rule.Precision, ok = units.Number(given.Text); !ok || rule.Precision <= 0 {
			return given.mustBe("a number above 0 in the objective's unit, such as 0.005 for a hit ratio")
		}
	}
	for seeds := firstLook; seeds < most; seeds *= 2 {
		rule.Looks = append(rule.Looks, seeds)
	}
	rule.Looks = append(rule.Looks, most)
	p.Seeds, p.AutoSeeds = firstSeeds(most), rule
	return nil
}
