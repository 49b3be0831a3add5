package montecarlo

import "gonum.org/v1/gonum/floats"

const (
	// With fewer replications, fitting the first control, or any more, costs
	// more than it saves.
	minForOneControl, minForAllControls = 16, 64
	// minEpisodes is how many episodes' worth a value must be to be controlled.
	minEpisodes = 100
)

// fittedControl is a control's values in a sample, with their mean and all that
// the earlier controls explain taken out.
type fittedControl struct {
	values        []float64
	mean, squares float64
}

func fitControls(controls []Control, totals []Totals) (fitted []fittedControl) {
	n, time := float64(len(totals)), 0.0
	for _, t := range totals {
		time += Elapsed.In(t)
	}
	for i, control := range controls {
		if n < minForOneControl || (i > 0 && n < minForAllControls) {
			break
		}
		c := fittedControl{values: make([]float64, len(totals))}
		for j, t := range totals {
			c.values[j] = control.Amount.In(t)
		}
		c.mean = floats.Sum(c.values) / n
		floats.AddConst(-c.mean, c.values)
		whole := floats.Dot(c.values, c.values)
		// A sample with far less spread than it should have could not carry the slope.
		if whole < 0.1*control.Variance*time {
			break
		}
		for _, earlier := range fitted {
			slope := floats.Dot(earlier.values, c.values) / earlier.squares
			floats.AddScaled(c.values, -slope, earlier.values)
			c.mean -= slope * earlier.mean
		}
		if c.squares = floats.Dot(c.values, c.values); c.squares > 1e-9*whole {
			fitted = append(fitted, c)
		}
	}
	return fitted
}

// apply takes out of an estimate the noise that the control explains. It returns
// what fitting the slope adds to the leverage.
func (c fittedControl) apply(e *Estimate) float64 {
	slope := floats.Dot(c.values, e.residuals) / c.squares
	e.Value -= slope * c.mean
	floats.AddScaled(e.residuals, -slope, c.values)
	return c.mean * c.mean / c.squares
}
