package validation_test

import (
	"fmt"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/validation"
)

// Each run takes another seed, and must leave nothing inconclusive.
func BenchmarkDecidedValidate(b *testing.B) {
	for _, mean := range []float64{0.01, 0.1, 1, 10, 100, 1000, 100_000} {
		for _, lead := range []float64{0, 2, 30} {
			b.Run(fmt.Sprintf("mean=%g/lead=%g", mean, lead), func(b *testing.B) {
				text := periodic(fmt.Sprintf("demand: %g, demand_model: poisson, lead_time: %g", mean, lead), "review: 1, safety_factor: 1")
				all, options := read(text), validation.Options{Workers: 1}
				for b.Loop() {
					options.Seed++
					settled(b, Must(validation.Validate(b.Context(), all, options)), text)
				}
			})
		}
	}
}
