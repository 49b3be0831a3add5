package networks

// Each result has a metric, by which the simulation measures it. It has an exact value and a textbook's too, where
// formulas cover the network.

import (
	"context"
	"errors"
	"math"
	"slices"

	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/network"
	singlebuyer "example.com/stocktake.git/validation/internal/binding/orderupto"
	"example.com/stocktake.git/validation/internal/quantity"
)

// shownStages is the most stages whose own results are shown unasked.
const shownStages = 12

// stageRange is the stages from one index up to, but without, another.
type stageRange struct{ from, to int }

func oneStage(index int) stageRange { return stageRange{from: index, to: index + 1} }

func (n *networkCase) allStages() stageRange { return stageRange{to: len(n.Stages)} }

// field reads one value from a stage's outcome.
type field func(formulas.Outcome) float64

func customerBacklog(o formulas.Outcome) float64 { return o.CustomerBacklog }

// outcomes are one side's values for every stage, or nil.
type outcomes []formulas.Outcome

// sum adds up a value over some stages.
func (all outcomes) sum(stages stageRange, of field) quantity.Value {
	if all == nil {
		return quantity.Value{}
	}
	total := 0.0
	for _, o := range all[stages.from:stages.to] {
		total += of(o)
	}
	return quantity.KnownIf(!math.IsNaN(total), total)
}

// costPart is one of a stage's costs.
type costPart struct {
	name  string
	price float64
	tally multistage.Tally
	of    field
}

func (n *networkCase) costParts(stage int) []costPart {
	in := &n.inputs[stage]
	stock, backlog := multistage.StockTime, multistage.BacklogTime
	if in.PeriodEnd {
		stock, backlog = multistage.EndStockTime, multistage.EndBacklogTime
	}
	return []costPart{
		{"order", in.OrderCost, multistage.Orders, func(o formulas.Outcome) float64 { return o.OrderCost }},
		{"holding", in.HoldingCost, stock, func(o formulas.Outcome) float64 { return o.HoldingCost }},
		{"shortage", in.ShortageCost, multistage.Short, func(o formulas.Outcome) float64 { return o.ShortageCost }},
		{"backorder", in.BackorderCost, backlog, func(o formulas.Outcome) float64 { return o.BackorderCost }},
		{"unit", in.UnitCost, multistage.Ordered, func(o formulas.Outcome) float64 { return o.UnitCost }},
		{"transit", in.TransitCost, multistage.TransitTime, func(o formulas.Outcome) float64 { return o.TransitCost }},
	}
}

func (p costPart) amount(stage int) montecarlo.Amount {
	if p.price == 0 {
		return nil
	}
	return montecarlo.Amount{{Total: multistage.Total(stage, p.tally), Weight: p.price}}
}

func (n *networkCase) cost(stages stageRange) montecarlo.Metric {
	var sum montecarlo.Amount
	for i := stages.from; i < stages.to; i++ {
		for _, part := range n.costParts(i) {
			sum = append(sum, part.amount(i)...)
		}
	}
	return montecarlo.PerTime(sum)
}

// stageRole returns where one stage's result is shown. Among many stages, that is only on request.
func (n *networkCase) stageRole(usual quantity.Role) quantity.Role {
	if len(n.Stages) > shownStages {
		return quantity.OnRequest
	}
	return usual
}

// resultSpec is a quantity before it has its values. Its name, role and scale are as in [quantity.Quantity].
type resultSpec struct {
	name   string
	role   quantity.Role
	scale  float64
	metric montecarlo.Metric
	of     field
}

func (n *networkCase) addResults(ctx context.Context) error {
	exact, err := n.exactOutcomes(ctx)
	if err != nil {
		return err
	}
	if exact == nil {
		n.c.Note("No exact formula covers this network, so it is only simulated.")
	}
	textbook, err := n.textbookOutcomes(ctx)
	if err != nil {
		return err
	}
	runsBackwards := slices.ContainsFunc(n.Stages, func(s network.Stage) bool {
		return s.Demand != nil && sim.RunsBackwards(s.Demand)
	})
	add := func(prefix string, stages stageRange, results []resultSpec) {
		for i := range results {
			r := &results[i]
			r.metric.NeverNegative = !runsBackwards
			n.c.Add(quantity.Quantity{
				Name:          prefix + r.name,
				Role:          r.role,
				Metric:        &r.metric,
				Exact:         exact.sum(stages, r.of),
				Approximation: textbook.sum(stages, r.of),
				Scale:         r.scale,
				Share:         r.metric.Complement,
			})
		}
	}
	n.addPolicy()
	add("total.", n.allStages(), n.totalResults())
	for i := range n.Stages {
		prefix := stageName(i) + "."
		add(prefix, oneStage(i), n.costResults(i))
		add(prefix, oneStage(i), n.serviceResults(i))
	}
	if len(n.Stages) > shownStages {
		n.c.Note("With more than %d stages, a stage's own results are shown only "+
			"where a claim or --columns names them.", shownStages)
	}
	return nil
}

// textbookOutcomes returns the values of the first approximation that has any, and notes which that is.
func (n *networkCase) textbookOutcomes(ctx context.Context) (outcomes, error) {
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return nil, nil
	}
	const advise = false
	methods, err := formulas.Approximate(ctx, view, advise)
	if err != nil && !errors.Is(err, formulas.ErrNoFormula) {
		return nil, err
	}
	for _, method := range methods {
		if method.Outcomes != nil {
			n.c.Note("The approximation is %s.", method.Title)
			return method.Outcomes, nil
		}
	}
	return nil, nil
}

func (n *networkCase) addPolicy() {
	for i, s := range n.Stages {
		name := stageName(i)
		kind := quantity.Real
		if n.loads[i].Whole {
			kind = quantity.Count
		}
		if hasLots(&n.inputs[i]) {
			n.c.Decide(name+".reorder_point", kind, s.Point)
			n.c.Decide(name+".order_quantity", kind, s.Quantity)
			continue
		}
		n.c.Decide(name+".level", kind, s.Level)
		if n.inputs[i].ReorderPoint != nil {
			n.c.Decide(name+".reorder_point", kind, s.Point)
		}
	}
}

// totalResults are the whole network's. Its backlog is what customers wait for, without what stages owe each other.
func (n *networkCase) totalResults() []resultSpec {
	var waiting montecarlo.Amount
	spread := 0.0
	for i, s := range n.Stages {
		if s.Demand != nil && !s.LostSales {
			waiting = append(waiting,
				montecarlo.Term{Total: multistage.Total(i, multistage.BacklogTime), Weight: 1},
				montecarlo.Term{Total: multistage.Total(i, multistage.OwedTime), Weight: -1})
			spread += n.loads[i].Spread
		}
	}
	return []resultSpec{{
		name:   "cost",
		role:   quantity.Headline,
		metric: n.cost(n.allStages()),
		of:     formulas.Outcome.Cost,
	}, {
		name:   "backlog",
		role:   quantity.Headline,
		scale:  quantity.RareScale * spread,
		metric: montecarlo.PerTime(waiting),
		of:     customerBacklog,
	}}
}

// stockScale is the scale of a stage's stock or backlog, either of which may be nearly 0.
func (n *networkCase) stockScale(stage int) float64 {
	return quantity.RareScale * n.loads[stage].Spread
}

// costResults are a stage's cost and its parts.
func (n *networkCase) costResults(stage int) []resultSpec {
	in := &n.inputs[stage]
	parts := n.costParts(stage)
	results := make([]resultSpec, 0, 1+len(parts))
	results = append(results, resultSpec{
		name:   "cost",
		role:   n.stageRole(quantity.Headline),
		scale:  n.stockScale(stage) * (in.HoldingCost + in.BackorderCost),
		metric: n.cost(oneStage(stage)),
		of:     formulas.Outcome.Cost,
	})
	for _, part := range parts {
		role := n.stageRole(quantity.Detail)
		if part.price == 0 {
			role = quantity.OnRequest
		}
		metric := montecarlo.PerTime(part.amount(stage))
		results = append(results, resultSpec{name: "cost." + part.name, role: role, metric: metric, of: part.of})
	}
	return results
}

// serviceResults are a stage's stock, backlog and service levels.
func (n *networkCase) serviceResults(stage int) []resultSpec {
	s := &n.Stages[stage]
	headline := n.stageRole(quantity.Headline)
	detail := n.stageRole(quantity.Detail)
	waitRole := detail
	if s.LostSales && s.Quantity == 0 && s.Level <= 0 {
		waitRole = quantity.OnRequest // it serves no one
	}
	// About so many units are taken for each order.
	unitsPerOrder := 1 + s.Quantity + s.Level
	if s.Quantity == 0 {
		unitsPerOrder -= s.Point
	}
	total := func(tally multistage.Tally) montecarlo.Amount { return multistage.Amount(stage, tally) }
	lessLost := montecarlo.Term{Total: multistage.Total(stage, multistage.Lost), Weight: -1}
	served := append(total(multistage.Asked), lessLost)
	onTime := montecarlo.Metric{
		Amount:     total(multistage.LateArrivals),
		Per:        total(multistage.Arrivals),
		Complement: true,
	}
	return []resultSpec{{
		name:   "stock",
		role:   headline,
		scale:  n.stockScale(stage),
		metric: montecarlo.PerTime(total(multistage.StockTime)),
		of:     func(o formulas.Outcome) float64 { return o.Stock },
	}, {
		name:   "backlog",
		role:   detail,
		scale:  n.stockScale(stage),
		metric: montecarlo.PerTime(total(multistage.BacklogTime)),
		of:     func(o formulas.Outcome) float64 { return o.Backlog },
	}, {
		name:   "fill_rate",
		role:   headline,
		scale:  1,
		metric: multistage.FillRate(stage),
		of:     func(o formulas.Outcome) float64 { return o.FillRate },
	}, {
		name:   "order_service",
		role:   detail,
		scale:  singlebuyer.OrderServiceScale(unitsPerOrder),
		metric: onTime,
		of:     func(o formulas.Outcome) float64 { return o.OrderService },
	}, {
		name:   "ready_rate",
		role:   detail,
		scale:  1,
		metric: multistage.ReadyRate(stage),
		of:     func(o formulas.Outcome) float64 { return o.ReadyRate },
	}, {
		name:   "wait",
		role:   waitRole,
		scale:  n.stockScale(stage) / n.loads[stage].Mean,
		metric: montecarlo.Metric{Amount: total(multistage.BacklogTime), Per: served},
		of:     func(o formulas.Outcome) float64 { return o.Wait },
	}}
}
