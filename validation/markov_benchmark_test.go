package validation_test

import (
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// BenchmarkChainClaims judges five claims, four of them across their ranges and beyond, and repairs one.
func BenchmarkChainClaims(b *testing.B) {
	all := Must(scenarios.Load("testdata/chains/queue-with-stock.yaml"))
	for b.Loop() {
		Must(validation.Validate(b.Context(), all, validation.Options{Workers: 1}))
	}
}

func BenchmarkChainOptimum(b *testing.B) {
	reorder := Must(scenarios.Builtin("periodic-reorder"))
	lostSales := Must(Must(scenarios.Builtin("lost-sales"))[0].With(scenarios.Set("L", 4)))
	run := func(name string, s *scenarios.Scenario) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Must(validation.Simulate(b.Context(), []*scenarios.Scenario{s}, validation.Options{Workers: 1, Brief: true}))
			}
		})
	}
	run("s-S", withWideBounds(reorder[0]))
	run("any-rule", reorder[1])
	run("season", Must(scenarios.Builtin("season"))[0])
	run("lost-sales-4", lostSales)
}
