package periodic

import (
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/sim"
)

// LeadTime returns the simulator's form of a scenario's lead time.
func LeadTime(l scenarios.LeadTime) sim.LeadTime {
	switch l.Distribution {
	case "uniform":
		return sim.Uniform{Low: l.Low, High: l.High}
	case "gamma":
		return sim.Gamma{Mean: l.Mean, SD: l.SD}
	case "discrete":
		return discrete(l.Values)
	}
	return sim.Constant(l.Mean)
}

// Demand returns the simulator's form of a buyer's random demand.
func Demand(b scenarios.Buyer) sim.Demand {
	switch {
	case b.History != nil:
		return sim.FromHistory(b.History, sampling(b.DemandModel), b.Block)
	case b.DemandModel == "gamma":
		return sim.Gamma{Mean: b.Demand, SD: b.DemandSD}
	case b.DemandModel == "poisson" && b.CustomerSizes != nil:
		return sim.Poisson{Mean: b.Demand, Sizes: new(discrete(b.CustomerSizes))}
	case b.DemandModel == "poisson":
		return sim.Poisson{Mean: b.Demand}
	}
	return sim.Normal{Mean: b.Demand, SD: b.DemandSD}
}

// PricesOf returns a buyer's costs.
func PricesOf(b scenarios.Buyer) Prices {
	return Prices{
		Order: b.OrderCost, Holding: b.HoldingCost, Shortage: b.ShortageCost, Backorder: b.BackorderCost,
		Unit: b.UnitCost, PeriodEnd: b.PeriodEnd,
	}
}

func sampling(demandModel string) sim.Sampling {
	switch demandModel {
	case "normal":
		return sim.FitNormal
	case "gamma":
		return sim.FitGamma
	case "poisson":
		return sim.FitPoisson
	case "negative-binomial":
		return sim.FitNegativeBinomial
	}
	return sim.Resample
}

func discrete(outcomes []scenarios.Weighted) (d sim.Discrete) {
	for _, o := range outcomes {
		d.Values, d.Weights = append(d.Values, o.Value), append(d.Weights, o.Weight)
	}
	return d
}
