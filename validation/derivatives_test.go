package validation_test

import (
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

// As printed, Eq. A.2 gives 1852.18 and Eq. A.7 gives 3309.48.
func TestSecondDerivativesOfKimAndJeong(t *testing.T) {
	const parties = `model: order-up-to
vendor: {production_rate: 8000, setup_cost: 100, holding_cost: 0.2, shortage_cost: 8}
buyers: [{demand: 4000, demand_sd: 882, lead_time: 0.05, order_cost: 100, holding_cost: 0.2, shortage_cost: 8}]
`
	for _, row := range []struct {
		review, quantity string
		want             float64
	}{
		{"0.474", "curvature.vendor.review", 1712.25},
		{"0.391", "curvature.buyer.1.review", 3231.58},
	} {
		text := parties + "policy: {safety_factor: 2.335, vendor_safety_factor: 2.262, review: " + row.review + "}"
		report := validate(t, text, validation.Options{Quantities: []string{row.quantity}, Precision: 0.05})
		Near(t, row.quantity, *find(t, report, row.quantity).Analytic, row.want, 0.005)
	}
}
