package scenarios

import "example.com/stocktake.git/sim"

// System returns the simulator's form of a buyer with random demand. Its policy
// is left to be filled in.
func (b Buyer) System() sim.System {
	return sim.System{Demand: b.demand(), LeadTime: b.LeadTime.simulated(), Opening: b.OpeningStock, LostSales: b.LostSales}
}

func (l LeadTime) simulated() sim.LeadTime {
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

func (b Buyer) demand() sim.Demand {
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

func discrete(outcomes []Weighted) (d sim.Discrete) {
	for _, o := range outcomes {
		d.Values, d.Weights = append(d.Values, o.Value), append(d.Weights, o.Weight)
	}
	return d
}
