package network

import "context"

var (
	// metric takes a shop's outstanding orders to be Poisson, with their true mean.
	metric = momentFit("metric", "METRIC (Sherbrooke, 1968)", func(mean, _ float64) pmf { return poisson(mean) })
	// graves takes them to be negative binomial, with their true mean and variance.
	graves = momentFit("graves", "the two-moment fit (Graves, 1985)", negativeBinomial)
)

// momentFit is the method that fits a distribution to each shop's outstanding orders. The
// depot's own values are exact.
func momentFit(name, title string, fit func(mean, variance float64) pmf) method {
	return method{
		name: name, title: title,
		outcomes: func(ctx context.Context, t tree) ([]Outcome, error) {
			levels, err := t.levels()
			if err != nil {
				return nil, err
			}
			d, err := newDepot(t, fit)
			if err != nil {
				return nil, err
			}
			return t.outcomes(ctx, levels, d.outstanding)
		},
		advise: func(ctx context.Context, t tree) (float64, error) {
			d, err := newDepot(t, fit)
			if err != nil {
				return 0, err
			}
			levels, err := d.best(ctx)
			if err != nil {
				return 0, err
			}
			t.setLevels(levels)
			outcomes, err := t.outcomes(ctx, levels, d.outstanding)
			return totalCost(outcomes), err
		},
	}
}
