package networks

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	formulas "example.com/stocktake.git/analytic/network"
	"example.com/stocktake.git/internal/montecarlo"
	"example.com/stocktake.git/internal/multistage"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim"
	"example.com/stocktake.git/sim/network"
	"example.com/stocktake.git/validation/internal/quantity"
)

// costPart is one of a stage's costs.
type costPart struct {
	name  string
	price float64
	tally multistage.Tally
	of    func(formulas.Outcome) float64
}

func (n *networkCase) costParts(stage int) []costPart {
	in, stock, backlog := &n.inputs[stage], multistage.StockTime, multistage.BacklogTime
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

// cost is that of the stages from one position up to another.
func (n *networkCase) cost(from, to int) montecarlo.Metric {
	var sum montecarlo.Amount
	for i := from; i < to; i++ {
		for _, part := range n.costParts(i) {
			sum = append(sum, part.amount(i)...)
		}
	}
	return montecarlo.PerTime(sum)
}

// outcomes are one side's values for every stage, or nil.
type outcomes []formulas.Outcome

// sum adds up a value over some stages.
func (all outcomes) sum(from, to int, of func(formulas.Outcome) float64) quantity.Value {
	if all == nil {
		return quantity.Value{}
	}
	total := 0.0
	for _, o := range all[from:to] {
		total += of(o)
	}
	return quantity.KnownIf(!math.IsNaN(total), total)
}

func customerBacklog(o formulas.Outcome) float64 { return o.CustomerBacklog }

// shownStages is how many stages get headlines.
const shownStages = 12

func (n *networkCase) addResults(ctx context.Context) error {
	c := n.c
	found, err := n.exactOutcomes(ctx)
	if err != nil {
		return err
	} else if found == nil {
		c.Note("No exact formula covers this network, so it is only simulated.")
	}
	exact, textbook := outcomes(found), outcomes(nil)
	if view, ok := n.formulasFor(n.Network); ok {
		methods, err := formulas.Approximate(ctx, view, false)
		if err != nil && !errors.Is(err, formulas.ErrNoFormula) {
			return err
		}
		if at := slices.IndexFunc(methods, func(m formulas.Approximation) bool { return m.Outcomes != nil }); at >= 0 {
			textbook = methods[at].Outcomes
			c.Note("The approximation is %s.", methods[at].Title)
		}
	}
	signed := slices.ContainsFunc(n.Stages, func(s network.Stage) bool { return s.Demand != nil && sim.RunsBackwards(s.Demand) })
	add := func(role quantity.Role, name string, metric montecarlo.Metric, scale float64, from, to int, of func(formulas.Outcome) float64) {
		metric.NeverNegative = !signed
		c.Add(quantity.Quantity{
			Name: name, Role: role, Metric: &metric, Exact: exact.sum(from, to, of), Approximation: textbook.sum(from, to, of), Scale: scale, Share: metric.Complement,
		})
	}
	n.addPolicy()
	var waiting montecarlo.Amount
	spread := 0.0
	for i, s := range n.Stages {
		if s.Demand != nil && !s.LostSales {
			waiting = append(waiting, montecarlo.Term{Total: multistage.Total(i, multistage.BacklogTime), Weight: 1}, montecarlo.Term{Total: multistage.Total(i, multistage.OwedTime), Weight: -1})
			spread += n.loads[i].Spread
		}
	}
	add(quantity.Headline, "total.cost", n.cost(0, len(n.Stages)), 0, 0, len(n.Stages), formulas.Outcome.Cost)
	add(quantity.Headline, "total.backlog", montecarlo.PerTime(waiting), quantity.RareScale*spread, 0, len(n.Stages), customerBacklog)
	for i, load := range n.loads {
		main, detail := quantity.Headline, quantity.Detail
		if len(n.Stages) > shownStages {
			main, detail = quantity.OnRequest, quantity.OnRequest
		}
		name, rare := stageName(i)+".", quantity.RareScale*n.loads[i].Spread
		own := func(role quantity.Role, key string, metric montecarlo.Metric, scale float64, of func(formulas.Outcome) float64) {
			add(role, name+key, metric, scale, i, i+1, of)
		}
		own(main, "cost", n.cost(i, i+1), rare*(n.inputs[i].HoldingCost+n.inputs[i].BackorderCost), formulas.Outcome.Cost)
		for _, part := range n.costParts(i) {
			own(max(detail, quantity.Role(numeric.Indicator(part.price == 0))*quantity.OnRequest), "cost."+part.name, montecarlo.PerTime(part.amount(i)), 0, part.of)
		}
		own(main, "stock", montecarlo.PerTime(multistage.Amount(i, multistage.StockTime)), rare, func(o formulas.Outcome) float64 { return o.Stock })
		own(detail, "backlog", montecarlo.PerTime(multistage.Amount(i, multistage.BacklogTime)), rare, func(o formulas.Outcome) float64 { return o.Backlog })
		own(main, "fill_rate", multistage.FillRate(i), 1, func(o formulas.Outcome) float64 { return o.FillRate })
		// Orders are fewer than customers, so a run resolves their share less finely.
		own(detail, "order_service", montecarlo.Metric{Amount: multistage.Amount(i, multistage.LateArrivals), Per: multistage.Amount(i, multistage.Arrivals), Complement: true},
			math.Sqrt(min(400, 1+n.Stages[i].Quantity+n.Stages[i].Level-n.Stages[i].Point*numeric.Indicator(n.Stages[i].Quantity == 0))), func(o formulas.Outcome) float64 { return o.OrderService })
		own(detail, "ready_rate", multistage.ReadyRate(i), 1, func(o formulas.Outcome) float64 { return o.ReadyRate })
		served := append(multistage.Amount(i, multistage.Asked), montecarlo.Term{Total: multistage.Total(i, multistage.Lost), Weight: -1})
		if s := n.Stages[i]; s.LostSales && s.Quantity == 0 && s.Level <= 0 {
			detail = quantity.OnRequest // it serves no one
		}
		own(detail, "wait", montecarlo.Metric{Amount: multistage.Amount(i, multistage.BacklogTime), Per: served}, rare/load.Mean, func(o formulas.Outcome) float64 { return o.Wait })
	}
	if len(n.Stages) > shownStages {
		c.Note("With more than %d stages, a stage's own results are shown only where a claim or --columns names them.", shownStages)
	}
	return nil
}

func (n *networkCase) addPolicy() {
	for i, s := range n.Stages {
		kind := quantity.Real
		if n.loads[i].Whole {
			kind = quantity.Count
		}
		if name := stageName(i); hasLots(&n.inputs[i]) {
			n.c.Decide(name+".reorder_point", kind, s.Point)
			n.c.Decide(name+".order_quantity", kind, s.Quantity)
		} else if n.c.Decide(name+".level", kind, s.Level); n.inputs[i].ReorderPoint != nil {
			n.c.Decide(name+".reorder_point", kind, s.Point)
		}
	}
}

// addApproximations gives each textbook method's values, its advice, and what that costs.
func (n *networkCase) addApproximations(ctx context.Context) error {
	view, ok := n.formulasFor(n.Network)
	if !ok {
		return nil
	}
	methods, err := formulas.Approximate(ctx, view, true)
	if err != nil || methods == nil {
		return ctx.Err() // a method with no answer is only left out
	}
	least := quantity.Value{}
	for i := range view.Stages {
		view.Stages[i].FindPoint, view.Stages[i].FindQuantity = true, hasLots(&n.inputs[i]) || n.inputs[i].OrderCost > 0 || view.Stages[i].Quantity > 1
	}
	if best, err := formulas.Best(ctx, view); err == nil {
		least = costOf(ctx, best)
	}
	for _, method := range methods {
		n.addMethod(ctx, method, least)
	}
	return ctx.Err()
}

func costOf(ctx context.Context, view formulas.Network) quantity.Value {
	found, _ := formulas.Evaluate(ctx, view) // without them there is no value
	return outcomes(found).sum(0, len(found), formulas.Outcome.Cost)
}

func (n *networkCase) addMethod(ctx context.Context, method formulas.Approximation, least quantity.Value) {
	c, name, sentence := n.c, method.Name+".", ""
	for i, of := range []func(formulas.Outcome) float64{formulas.Outcome.Cost, customerBacklog} {
		key := [...]string{"total.cost", "total.backlog"}[i]
		if x, truth := outcomes(method.Outcomes).sum(0, len(n.Stages), of), c.Named(key).Exact; x.Known {
			if c.AddExact(quantity.Detail, name+key, x.X); truth.Known && truth.X > 0 {
				sentence += fmt.Sprintf(" Its %s is off by %+.3g%%.", key, 100*(x.X/truth.X-1))
			}
		}
	}
	if method.Advice != nil {
		for _, setting := range adviceSettings(*method.Advice) {
			x, _ := strconv.ParseFloat(setting.Value, 64) // it was written from a number
			c.AddExact(max(quantity.Detail, quantity.Role(numeric.Indicator(len(n.Stages) > shownStages))*quantity.OnRequest), name+setting.Key, x)
		}
		if !math.IsNaN(method.AdvisedCost) {
			c.AddExact(quantity.Detail, name+"expected_cost", method.AdvisedCost)
		}
		if cost := costOf(ctx, *method.Advice); cost.Known {
			if c.AddExact(quantity.Detail, name+"true_cost", cost.X); least.Known && least.X > 0 && cost.X >= least.X*(1-1e-9) {
				c.AddExact(quantity.Detail, name+"regret", max(0, cost.X-least.X))
				sentence += fmt.Sprintf(" Following its advice costs %.7g, against %.7g at the best policy (%+.3g%%).", cost.X, least.X, math.Round(1e6*(cost.X/least.X-1))/1e4+0)
			}
		}
	}
	c.Note("%s… is by %s.%s", name, method.Title, sentence)
}
