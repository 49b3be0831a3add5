// Package network has the exact values, the optima and the textbook approximations
// for trees of stages under random demand.
//
// Under Poisson demand, chances below 1e-60 are dropped, so a result keeps its relative
// accuracy down to about 1e-45.
package network

import "errors"

// ErrNoFormula says that only simulation can tell.
var ErrNoFormula = errors.New("no formula covers this network")

// Outside is the supplier of a stage whose source never runs short.
const Outside = -1

// Stage is one stock, with its policy. Orders are served first come, first served.
type Stage struct {
	Supplier int // a position in the network, or Outside
	// Demand is the units per unit time of its own customers, who are Poisson and take
	// one each. If DemandSD is above 0, it is Brownian motion instead.
	Demand, DemandSD float64
	// LeadTime is from dispatch to arrival. If RandomLead is set, it is the mean.
	LeadTime   float64
	RandomLead bool
	Review     float64 // 0 for continuous review
	// LostSales loses the customers who find no stock. PeriodEnd charges only what is
	// on hand or owed when a review interval ends.
	LostSales, PeriodEnd bool

	// These are per order, per unit short, and per unit ordered.
	OrderCost, ShortageCost, UnitCost float64
	// These are per unit per unit time: on hand, owed, and on the way to the stage.
	HoldingCost, BackorderCost, TransitCost float64

	// At or below ReorderPoint, the stage orders the fewest lots of Quantity that pass it.
	// A base stock S under Poisson demand is the point S − 1, with lots of 1.
	ReorderPoint, Quantity float64
	// FindPoint and FindQuantity say what [Best] is to find, and MinFillRate what it must keep to.
	FindPoint, FindQuantity bool
	MinFillRate             float64
}

// Network is a forest of stages.
type Network struct {
	Stages []Stage
	// Echelon has each policy watch the sum of the positions from its stage down.
	Echelon bool
}

// Outcome is one stage's long-run averages. What is asked of a stage is its customers'
// demand and the orders of the stages that it supplies.
type Outcome struct {
	Stock, Backlog  float64
	CustomerBacklog float64 // the part of Backlog that is owed to its own customers
	FillRate        float64 // the share of the units asked that it had at once
	ReadyRate       float64 // the share of time with stock on hand
	Wait            float64 // the mean, of all the units that it serves
	// OrderService is the share of its orders that arrive with no backlog, or NaN if that is not known.
	OrderService float64

	OrderCost, ShortageCost, UnitCost, HoldingCost, BackorderCost, TransitCost float64 // per unit time
}

// Cost is the sum of the parts.
func (o Outcome) Cost() float64 {
	return o.OrderCost + o.ShortageCost + o.UnitCost + o.HoldingCost + o.BackorderCost + o.TransitCost
}

// Approximation is what one textbook method makes of a network.
type Approximation struct {
	Name  string // hadley_whitin, normal, shang_song, metric or graves
	Title string // for a sentence, such as "METRIC (Sherbrooke, 1968)"
	// Outcomes are its values for the policy given, if it has any. Unknown ones are NaN.
	Outcomes []Outcome
	// Advice is the network with the policy that it recommends, if that was asked for and
	// it has one. AdvisedCost is the total cost that it expects of that, or NaN.
	Advice      *Network
	AdvisedCost float64
}
