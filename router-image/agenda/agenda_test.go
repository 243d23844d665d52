package agenda

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestQueueAgreesWithAStableSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var q Queue[int, int]
		var model [][2]int
		for step, key := range rapid.SliceOfN(rapid.IntRange(-3, 6), 20, 300).Draw(t, "keys") {
			if key >= 0 || len(model) == 0 {
				q.Push(key, step)
				model = append(model, [2]int{key, step})
				continue
			}
			slices.SortStableFunc(model, func(a, b [2]int) int { return a[0] - b[0] })
			if key, value := q.Pop(); [2]int{key, value} != model[0] {
				t.Fatalf("popped %d, %d, want %v", key, value, model[0])
			}
			model = model[1:]
		}
	})
}
