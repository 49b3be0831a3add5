package kernel

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestQueueOrdersByTimeThenKindThenSequence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		type entry struct{ time, kind, sequence int }
		var q Queue
		var waiting []entry
		for sequence := range rapid.IntRange(1, 200).Draw(t, "steps") {
			if len(waiting) == 0 || rapid.IntRange(0, 2).Draw(t, "push") > 0 {
				e := entry{rapid.IntRange(0, 4).Draw(t, "time"), rapid.IntRange(0, 3).Draw(t, "kind"), sequence}
				q.Push(float64(e.time), uint8(e.kind), sequence, 0)
				waiting = append(waiting, e)
				continue
			}
			slices.SortStableFunc(waiting, func(a, b entry) int { return cmp.Or(a.time-b.time, a.kind-b.kind) })
			if got := q.Pop(); got.Subject != waiting[0].sequence {
				t.Fatalf("popped %+v, want %+v", got, waiting[0])
			}
			waiting = waiting[1:]
		}
	})
}
