package montecarlo

// Control variates, by least squares. A metric's residuals are regressed on amounts
// whose expected value is 0, and the estimate becomes the fitted value where all of
// them are 0. Its variance is that of a regression's prediction there: each control
// costs a degree of freedom, and adds to the leverage of the point.
//
// The controls are centred and made orthogonal once for a sample, by the modified
// Gram–Schmidt process. The multiple regression is then one simple regression on each
// in turn, for any number of metrics.

import "gonum.org/v1/gonum/floats"

const (
	// With fewer replications, fitting the first control, or any more, costs
	// more than it saves.
	minForOneControl, minForAllControls = 16, 64
	// minVarianceShare is the share of its known variance that a control must show. A sample
	// with far less spread has missed the control's rare large values, and cannot give a slope.
	minVarianceShare = 0.1
	// minIndependentShare is the share of a control's sum of squares that the earlier ones
	// must leave unexplained. Below it they are collinear, and what is left may be rounding.
	minIndependentShare = 1e-9
)

// orthogonalControl is a control's values in a sample, with their mean and all that
// the earlier controls explain taken out.
type orthogonalControl struct {
	values       []float64
	mean         float64 // the sample mean, less what the earlier controls explain
	sumOfSquares float64 // of values
}

// orthogonalise returns the controls that a sample can support.
func orthogonalise(controls []Control, totals []Totals) (basis []orthogonalControl) {
	switch {
	case len(totals) < minForOneControl:
		return nil
	case len(totals) < minForAllControls:
		controls = controls[:min(1, len(controls))]
	}
	time := 0.0
	for _, t := range totals {
		time += Elapsed.In(t)
	}
	for _, control := range controls {
		c := orthogonalControl{values: make([]float64, len(totals))}
		for j, t := range totals {
			c.values[j] = control.Amount.In(t)
		}
		c.mean = floats.Sum(c.values) / float64(len(totals))
		floats.AddConst(-c.mean, c.values)
		centredSquares := floats.Dot(c.values, c.values)
		if centredSquares < minVarianceShare*control.Variance*time {
			break
		}
		for _, earlier := range basis {
			slope := floats.Dot(earlier.values, c.values) / earlier.sumOfSquares
			floats.AddScaled(c.values, -slope, earlier.values)
			c.mean -= slope * earlier.mean
		}
		c.sumOfSquares = floats.Dot(c.values, c.values)
		if c.sumOfSquares > minIndependentShare*centredSquares {
			basis = append(basis, c)
		}
	}
	return basis
}

// regressOut takes out of an estimate, and of its residuals, what the control explains.
func (c orthogonalControl) regressOut(e *Estimate) {
	slope := floats.Dot(c.values, e.residuals) / c.sumOfSquares
	e.Value -= slope * c.mean
	floats.AddScaled(e.residuals, -slope, c.values)
}

// leverage is what the error of the fitted slope adds to an estimate's variance, in units
// of the residuals' variance.
func (c orthogonalControl) leverage() float64 { return c.mean * c.mean / c.sumOfSquares }
