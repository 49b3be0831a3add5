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
	for _, name := range []string{"decay", "backorders"} {
		all := Must(scenarios.Builtin(name))
		all[0].Claims = all[0].Claims[:1]
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(validation.Validate(b.Context(), all, validation.Options{}))
			}
		})
	}
}
