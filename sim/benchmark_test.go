package sim_test

import (
	"testing"

	"example.com/stocktake.git/sim"
)

func BenchmarkReplicate(b *testing.B) {
	for _, job := range []struct {
		name   string
		demand sim.Demand
	}{
		{"poisson", sim.Poisson{Mean: 100}},
		{"normal", sim.Normal{Mean: 100, SD: 10}},
		{"gamma", sim.Gamma{Mean: 100, SD: 10}},
		{"history", sim.FromHistory([]float64{90, 100, 110, 85, 115}, sim.Resample, 1)},
	} {
		b.Run(job.name, func(b *testing.B) {
			const reviews = 100_000
			system := sim.System{Demand: job.demand, LeadTime: sim.Constant(0.5), Review: 1, Level: 165}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := system.Replicate(b.Context(), sim.Run{Horizon: reviews, Workers: 1}, 0, 1); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/reviews, "ns/review")
		})
	}
}

func BenchmarkReplay(b *testing.B) {
	const cycles, shipments = 10_000, 100
	plan := sim.Plan{ProductionRate: 3200, Buyers: []sim.Buyer{{Demand: 1000}}, Lots: []sim.Lots{
		{Size: 10, Count: 30, Rule: sim.WhenFinished}, {Size: 10, Count: 70, Rule: sim.WhenEmpty},
	}}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := plan.Replay(b.Context(), cycles); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/cycles/shipments, "ns/shipment")
}
