package sim

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestQueueOrdersByTimeThenKindThenSequence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		type entry struct{ time, kind, sequence int }
		var q queue
		var waiting []entry
		for sequence := range rapid.IntRange(1, 200).Draw(t, "steps") {
			if len(waiting) == 0 || rapid.IntRange(0, 2).Draw(t, "push") > 0 {
				e := entry{rapid.IntRange(0, 4).Draw(t, "time"), rapid.IntRange(0, 3).Draw(t, "kind"), sequence}
				q.push(float64(e.time), EventKind(e.kind), sequence, 0)
				waiting = append(waiting, e)
				continue
			}
			slices.SortStableFunc(waiting, func(a, b entry) int { return cmp.Or(a.time-b.time, a.kind-b.kind) })
			if got := q.pop(); got.buyer != waiting[0].sequence {
				t.Fatalf("popped %+v, want %+v", got, waiting[0])
			}
			waiting = waiting[1:]
		}
	})
}

func TestTrapezoidSplitsAtZero(t *testing.T) {
	for _, c := range []struct {
		from, to float64
		want     areas
	}{{2, 4, areas{12, 0, 4}}, {3, -1, areas{4.5, 0.5, 3}}, {-1, 3, areas{4.5, 0.5, 3}}, {0, -2, areas{0, 4, 0}}} {
		if got := trapezoid(c.from, c.to, 4); got != c.want {
			t.Errorf("from %g to %g: %+v, want %+v", c.from, c.to, got, c.want)
		}
	}
}
