package sim

import "testing"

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
