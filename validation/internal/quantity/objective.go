package quantity

import "strconv"

// Player is a party that takes decisions. Its quantities' names begin with it.
type Player string

// The players of a chain, beside its buyers.
const (
	Everyone Player = "total" // all parties, deciding as one
	Vendor   Player = "vendor"
)

// Buyer returns the player of a buyer, by its index from 0.
func Buyer(index int) Player { return Player("buyer." + strconv.Itoa(index+1)) }

// Objective is what a player makes best. The zero value is none.
type Objective struct {
	Player Player
	// Quantity names the objective's value.
	Quantity string
	Sense    Sense
}

// Sense says which way is better.
type Sense uint8

// The senses.
const (
	Minimise Sense = iota
	Maximise
)

// LeastCost is the objective of a player who minimises its cost.
func (p Player) LeastCost() Objective { return Objective{p, string(p) + ".cost", Minimise} }

// MostProfit is the objective of a player who maximises its profit.
func (p Player) MostProfit() Objective { return Objective{p, string(p) + ".profit", Maximise} }

// Approximated is the same objective, as a paper's approximation has it.
func (o Objective) Approximated() Objective {
	o.Quantity = approximationPrefix + o.Quantity
	return o
}

// Exists reports whether this is an objective at all.
func (o Objective) Exists() bool { return o.Quantity != "" }

// Loss returns how much worse one value of the objective is than another.
func (o Objective) Loss(value, against float64) float64 {
	if o.Sense == Maximise {
		return against - value
	}
	return value - against
}
