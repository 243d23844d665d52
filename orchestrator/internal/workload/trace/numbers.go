package trace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const (
	// conclusiveRows of one width are no chance.
	conclusiveRows = 20
	// Tables of requests are seldom wider than widestTable, and item sets of one width seldom
	// narrower than narrowestSets.
	widestTable   = 12
	narrowestSets = 5
	// A column that rises through clockTicks values is a clock, however many lines share each.
	clockTicks = 10
)

// judgeNumbers tells FIMI from a table of numbers with no header, such as user, item and time,
// or an edge list. Read as FIMI, each cell of a table would count as a request.
func judgeNumbers(rows [][]string) verdict {
	doubt := func(format string, args ...any) verdict {
		return verdict{format: FIMI, grade: doubtful, doubt: fmt.Sprintf(format, args...)}
	}
	width, count := commonWidth(rows)
	// A line of counts may stand over a table.
	constant := width > 1 && (count == len(rows) || count >= conclusiveRows/2 && 10*count >= 9*len(rows))
	if !constant {
		switch {
		case len(rows) < conclusiveRows || width < 2:
		case startsWithLabels(rows):
			return doubt("starts each line with its number or its time, which is no request")
		case hasOptionalColumns(rows):
			return doubt("has numbers that keep to their columns, like a table whose last cells may be empty")
		}
		return verdict{format: FIMI, grade: plausible}
	}
	g := newGrid(rows, width)
	clock, sign := g.clockColumn()
	switch {
	case clock != absent:
		return doubt("has %d numbers on each line and column %d %s, like a table", width, clock+1, sign)
	case count >= conclusiveRows && !g.holdsItemSets():
		return doubt("has %d numbers on each line, like a table or an edge list", width)
	case count >= 3 && width <= widestTable:
		note := fmt.Sprintf("each line has %d numbers, like a table or an edge list, and all are taken as requests; "+
			"if it is a table, choose %s; if every number is a request, set %s to fimi.", width, keyCure, formatCure)
		return verdict{format: FIMI, grade: plausible, note: note}
	}
	return verdict{format: FIMI, grade: plausible}
}

func isUnixKey(key string) bool { return isUnixTime([]byte(key)) }

func keyNumber(key string) uint64 {
	number, _ := leadingNumber([]byte(key))
	return number
}

// startsWithLabels is true if the rows' first numbers count up by one, or alone are times.
func startsWithLabels(rows [][]string) bool {
	var firsts, others []string
	counted := true
	for i, keys := range rows {
		firsts = append(firsts, keys[0])
		others = append(others, keys[1:]...)
		counted = counted && keyNumber(keys[0]) == keyNumber(rows[0][0])+uint64(i)
	}
	return counted || nearlyAll(firsts, isUnixKey) && share(others, isUnixKey) < 0.1
}

// hasOptionalColumns is true of lines of a few widths whose first numbers keep to their columns.
// The items of a set do so only because they are listed in order.
func hasOptionalColumns(rows [][]string) bool {
	var widths []uint64
	for _, keys := range rows {
		widths = append(widths, uint64(len(keys)))
	}
	narrowest := int(slices.Min(widths))
	if narrowest < 2 || narrowest > widestTable || distinct(widths) > 3 {
		return false
	}
	var starts [][]string
	for _, keys := range rows {
		starts = append(starts, keys[:narrowest])
	}
	g := newGrid(starts, narrowest)
	clock, _ := g.clockColumn()
	return !g.isOrdered() && (clock != absent || !g.columnsAreAlike())
}

// grid is rows of numbers that all have one width.
type grid struct {
	rows, columns [][]uint64
	unixTimes     []int // how many of each column's numbers look like them
}

func newGrid(rows [][]string, width int) grid {
	g := grid{columns: make([][]uint64, width), unixTimes: make([]int, width)}
	for _, keys := range rows {
		if len(keys) != width {
			continue
		}
		numbers := make([]uint64, width)
		for i, key := range keys {
			numbers[i] = keyNumber(key)
			g.columns[i] = append(g.columns[i], numbers[i])
			if isUnixKey(key) {
				g.unixTimes[i]++
			}
		}
		g.rows = append(g.rows, numbers)
	}
	return g
}

// clockColumn returns a column that keeps rising, or that holds Unix times while another has none.
func (g grid) clockColumn() (column int, sign string) {
	rows := len(g.rows)
	mixed := slices.Min(g.unixTimes) == 0
	ticks := rows / 2
	if len(g.columns) <= widestTable {
		ticks = clockTicks
	}
	for i, numbers := range g.columns {
		switch {
		case mixed && rows >= 3 && 10*g.unixTimes[i] >= 9*rows:
			return i, "holds Unix times"
		case rows >= conclusiveRows && slices.IsSorted(numbers) && distinct(numbers) > ticks:
			return i, "never falls"
		}
	}
	return absent, ""
}

// holdsItemSets is true of lines that draw on one stock of items. Chess and its kin give each
// value of each attribute a small number of its own, and list them in order.
func (g grid) holdsItemSets() bool {
	width := len(g.columns)
	if width < narrowestSets {
		return false
	}
	all := slices.Concat(g.rows...)
	greatest := slices.Max(all)
	sets := nearlyAll(g.rows, func(row []uint64) bool { return distinct(row) == width })
	dense := greatest <= 4*uint64(distinct(all))
	if g.isOrdered() {
		return sets && (dense || width > widestTable || greatest < 100_000)
	}
	return sets && dense && width > widestTable || g.columnsAreAlike()
}

func (g grid) isOrdered() bool { return nearlyAll(g.rows, slices.IsSorted[[]uint64]) }

// columnsAreAlike is true if no column's numbers lie higher or lower than chance allows.
func (g grid) columnsAreAlike() bool {
	sorted := slices.Sorted(slices.Values(slices.Concat(g.columns...)))
	// A rank between 0 and 1 has a variance of 1/12 at most. Allow 4.5 standard errors.
	allowed := 4.5 / math.Sqrt(12*float64(len(g.rows)))
	for _, column := range g.columns {
		var ranks float64
		for _, number := range column {
			below, _ := slices.BinarySearch(sorted, number)
			upTo, _ := slices.BinarySearchFunc(sorted, number, func(a, b uint64) int { return cmp.Or(cmp.Compare(a, b), -1) })
			ranks += float64(below+upTo) / float64(2*len(sorted))
		}
		if math.Abs(ranks/float64(len(column))-0.5) > allowed {
			return false
		}
	}
	return true
}

func distinct(numbers []uint64) int {
	return len(slices.Compact(slices.Sorted(slices.Values(numbers))))
}
