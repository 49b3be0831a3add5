// Package scenarios reads scenario files, and holds the published examples.
//
// A scenario is a model, its inputs, a policy, and claims about the result.
// One file may hold many, as the rows of a paper's table. docs/scenarios.md
// describes the format.
package scenarios

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/sealed"
)

// Scenario is one checked case. Its fields mirror the file's keys, and are for
// reading: [Scenario.With] makes a changed copy.
type Scenario struct {
	Name  string // the file's name, then "/" and the case's if there are several
	Title string
	Paper string // the source that the claims come from
	Model string

	Vendor *Vendor // nil if the model needs none
	Buyers []Buyer
	Policy Policy
	Goal   Goal `json:",omitzero"`
	// Rationed is policy.ration, in the model pricing.
	Rationed bool `json:",omitzero"`
	// Network is nil but in the model network.
	Network *Network `json:",omitempty"`
	// Horizon and Warmup are the scenario's own run lengths, if it has any.
	Horizon, Warmup *float64

	Claims []Claim
	Ranges []Range
	Notes  []string // what the reader should know about how it was read

	origin   *origin
	settings []Setting
	pinned   []string // paths that a case or a setting has set
	tree     *node
	inputs   map[inputKey]input
	symbols  *formula.Scope
	dynamics *dynamics
	// assumptions are those of the file and the case.
	assumptions []*node
	customModel
}

// customModel holds what a custom scenario describes, for [description.Of] to take out.
type customModel = sealed.Value[*description.Instance]

// origin is where a scenario came from.
type origin struct {
	ref      string // what was passed to Load
	dir      string // against which a history's path is resolved
	caseName string
	scopes   *sync.Map // of the file, by their symbols
}

// Vendor holds the keys under vendor. Those that a model lacks are 0.
type Vendor struct {
	ProductionRate, SetupCost, ShipmentCost, HoldingCost, UnitCost, ShortageCost float64
}

// Buyer holds the keys of one entry under buyers. Those that a model lacks are
// zero.
type Buyer struct {
	Demand, OrderCost, HoldingCost, BackorderCost float64

	MarketSize, Elasticity, TransportCost, InventoryCharge float64

	DemandModel            string
	DemandSD               float64
	CustomerSizes          []Weighted
	History                []float64 // the demand_history, a quantity for each period
	Block                  int       // periods resampled in a row
	LeadTime               LeadTime
	ShortageCost, UnitCost float64
	LostSales              bool // unmet: lost
	PeriodEnd              bool // accounting: period-end
	OpeningStock           *float64
}

// Weighted is one outcome of a discrete distribution.
type Weighted struct{ Value, Weight float64 }

// Policy holds the keys under policy. Those left out are nil or empty.
type Policy struct {
	Solve string

	Early               *int
	Late                []int // one count, or one for each buyer
	EarlySize, LateSize *float64
	Batch               *float64
	LateTotals          []float64

	Cycle     *float64
	Shipments []int
	Sequence  []int // buyer numbers, from 1

	WholesalePrice   *float64
	BacklogFractions []float64

	Review, Level, SafetyFactor, ReorderPoint *float64
	VendorSafetyFactor, MinSafetyFactor       *float64
	Bargaining                                Bargaining

	Schedule []Shipment // a schedule's shipments, with formulas and repeats worked out
	Opening  []float64
}

// Goal holds the keys under policy that say what solve: best looks for.
type Goal struct {
	FindReorderPoint bool // reorder_point: best
	MinFillRate      float64
}

// Bargaining holds the keys of the bargaining game.
type Bargaining struct {
	VendorLeads, CompleteInformation bool
	OfferStep                        float64
	// These are given only in the model bargaining.
	BuyerOwnCost, BuyerOtherCost, VendorOwnCost, VendorOtherCost float64
	VendorCycleInfeasible                                        bool
}

// Shipment is one lot of a schedule.
type Shipment struct {
	Buyer      int // from 1
	At, Size   float64
	VendorPays bool
}

// Error is bad input, with the place where it stands.
type Error struct {
	File   string
	Line   int    // 0 if the value came from a Setting
	Key    string // a path such as buyer.1.demand
	Reason string
}

func (e *Error) Error() string {
	parts := []string{e.File}
	if e.Line > 0 {
		parts[0] = fmt.Sprintf("%s:%d", e.File, e.Line)
	}
	if e.Key != "" {
		parts = append(parts, e.Key)
	}
	return strings.Join(append(parts, e.Reason), ": ")
}

// Blame returns an *[Error] for the input at a path, with the line on which it,
// or the nearest thing around it, stands.
func (s *Scenario) Blame(path, reason string) error {
	if s.origin.caseName != "" {
		reason += fmt.Sprintf(" (case %s)", s.origin.caseName)
	}
	return &Error{s.origin.ref, s.tree.nearest(steps(path)).line, path, reason}
}

// Origin returns the file or built-in name that the scenario was loaded by, its
// case there, if any, and the settings that have been applied since.
func (s *Scenario) Origin() (ref, caseName string, settings []Setting) {
	return s.origin.ref, s.origin.caseName, slices.Clone(s.settings)
}

// inputKey is a path, split at its last dot.
type inputKey struct{ section, key string }

type input struct {
	value, low, high float64
	whole            bool
	fallback         bool // the file leaves it out
	used             bool // of a free symbol: by the model, and not only by claims
}

func keyOf(path string) inputKey {
	dot := strings.LastIndexByte(path, '.')
	return inputKey{path[:max(0, dot)], path[dot+1:]}
}

// Input returns the number at a path such as buyer.1.demand, given or default.
func (s *Scenario) Input(path string) (float64, bool) {
	in, ok := s.input(path)
	return in.value, ok
}

func (s *Scenario) input(path string) (input, bool) {
	in, ok := s.inputs[keyOf(path)]
	if _, several := s.inputs[inputKey{path, "2"}]; !ok && !several {
		in, ok = s.inputs[inputKey{path, "1"}] // a list of one is its entry
	}
	return in, ok
}
