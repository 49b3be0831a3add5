package validation_test

import (
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func BenchmarkCustomOptimum(b *testing.B) {
	for _, name := range []string{"decay", "production-backorders", "partial-backlog", "rising-demand"} {
		all := Must(scenarios.Builtin(name))[:1]
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(validation.Simulate(b.Context(), all, validation.Options{Workers: 1}))
			}
		})
	}
}

func BenchmarkClaimOnACustomOptimum(b *testing.B) {
	for _, name := range []string{"decay", "backorders", "imperfect-quality"} {
		all := Must(scenarios.Builtin(name))[:1]
		all[0].Claims = all[0].Claims[:1]
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(validation.Validate(b.Context(), all, validation.Options{}))
			}
		})
	}
}

func BenchmarkCustomCustomers(b *testing.B) {
	const customers = 1.5 * 16 * 1e5
	all := Must(scenarios.Builtin("reorder-point"))
	for b.Loop() {
		Must(validation.Simulate(b.Context(), all, validation.Options{Workers: 1, Replications: 16, Horizon: 1e5, Warmup: new(100.0)}))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/customers, "ns/customer")
}
