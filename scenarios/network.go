package scenarios

import (
	"math"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

const maxStages = 20_000

func init() {
	define(format{model: "network", sections: []string{"stages", "policy"}, read: readNetwork, random: true})
}

// Network holds the keys of the model network.
type Network struct {
	Stages  []Stage
	Echelon bool // position: echelon
}

// Stage holds the keys of one entry under stages. Those left out are nil or zero.
type Stage struct {
	// Buyer has the keys that it shares with an order-up-to buyer. Its DemandModel is
	// empty if the stage has no customers.
	Buyer
	Name     string
	Supplier int // from 1, or 0 for an outside source

	TransitCost, Review, MinFillRate   float64
	Level, ReorderPoint, OrderQuantity *float64
}

// Members returns the number of buyers or stages, over which i runs in a path.
func (s *Scenario) Members() int {
	if s.Network != nil {
		return len(s.Network.Stages)
	}
	return len(s.Buyers)
}

func readNetwork(top *section) {
	s := top.scenario
	s.Network = &Network{Stages: make([]Stage, 0, top.requiredList("stages", maxStages))}
	top.nested("policy", func(policy *section) {
		s.Policy.Solve, s.Network.Echelon = policy.choice("solve", "best"), policy.choice("position", "local", "echelon") == "echelon"
	})
	var sections []*section
	top.each("stages", "stage", func(stage *section) {
		s.Network.Stages, sections = append(s.Network.Stages, readStage(stage)), append(sections, stage)
	})
	if top.fault == nil && !top.describing {
		linkStages(s.Network.Stages, sections)
	}
	readSymbols(top)
}

func readStage(s *section) (stage Stage) {
	stage.Name = s.text("name")
	s.text("supplier")
	if demand := s.get("demand"); s.describing || s.get("demand_history") != nil || (demand != nil && demand.text != "0") {
		readDemand(s, &stage.Buyer)
	} else if s.unused("the stage has no demand", "demand_model", "customer_sizes", "unmet"); s.get("demand_sd") != nil {
		s.refuse("demand", "missing key; demand_sd needs a demand above 0")
	}
	readReplenishment(s, &stage.Buyer)
	stage.LostSales = stage.LostSales && stage.DemandModel != ""
	stage.OrderCost, stage.HoldingCost = s.or("order_cost", nonNegative, 0), s.required("holding_cost", nonNegative)
	stage.TransitCost = s.or("transit_cost", nonNegative, 0)
	s.declare("review", func() *shape { return oneOf([]string{"continuous"}) })
	if n := s.get("review"); n == nil || !strings.EqualFold(n.text, "continuous") {
		stage.Review = s.or("review", domain{"a time, or continuous", 0, maxMagnitude, false}, 0)
	}
	if stage.PeriodEnd && stage.Review == 0 {
		s.refuse("accounting", "period-end needs review")
	}
	if target := s.optional("min_fill_rate", fillRate); target != nil {
		stage.MinFillRate = *target
	}
	readStagePolicy(s, &stage)
	return stage
}

func readStagePolicy(s *section, stage *Stage) {
	amount := func(key string, d domain) *float64 {
		x := s.optional(key, d)
		// A formula for whole lots says nothing of others, so a range or a probe keeps them whole.
		if in := s.scenario.inputs[s.at(key)]; x != nil && *x == math.Trunc(*x) && (stage.DemandModel == "poisson" || stage.DemandModel == "") {
			in.whole, in.low = true, math.Ceil(in.low)
			s.scenario.inputs[s.at(key)] = in
		}
		return x
	}
	stage.Level, stage.ReorderPoint, stage.OrderQuantity = amount("level", anyNumber), amount("reorder_point", anyNumber), amount("order_quantity", positive)
	switch solves := s.scenario.Policy.Solve != ""; {
	case stage.Level != nil && stage.OrderQuantity != nil:
		s.refuse("order_quantity", "give level or order_quantity, not both")
	case stage.Level != nil && stage.ReorderPoint != nil && *stage.ReorderPoint > *stage.Level:
		s.refuse("reorder_point", "%g may not exceed the level, %g", *stage.ReorderPoint, *stage.Level)
	case solves:
	case stage.OrderQuantity != nil && stage.ReorderPoint == nil:
		s.refuse("reorder_point", "missing key; give it, or have it found with solve: best under policy")
	case stage.Level == nil && stage.OrderQuantity == nil:
		s.refuse("level", "missing key; give level, or reorder_point and order_quantity, or have them found with solve: best under policy")
	}
}

// linkStages finds each stage's supplier, and refuses a loop.
func linkStages(stages []Stage, sections []*section) {
	numbers, names := map[string]int{}, []string{}
	for i, stage := range stages {
		if number, err := strconv.Atoi(stage.Name); numbers[stage.Name] > 0 {
			sections[i].refuse("name", "stage %d has this name too", numbers[stage.Name])
		} else if err == nil && number != i+1 && number >= 1 && number <= len(stages) {
			sections[i].refuse("name", "this is also the number of another stage; choose a name with a letter")
		} else if stage.Name != "" {
			numbers[stage.Name], names = i+1, append(names, stage.Name)
		}
	}
	for i, s := range sections {
		supplier := s.text("supplier")
		number, err := strconv.Atoi(supplier)
		if stages[i].Supplier = numbers[supplier]; stages[i].Supplier == 0 && err == nil && number >= 1 && number <= len(stages) {
			stages[i].Supplier = number
		} else if stages[i].Supplier == 0 && supplier != "" {
			s.refuse("supplier", "%s; leave it out for an outside source", suggest.Unknown("stage", supplier, append(names, "1 to "+strconv.Itoa(len(stages)))))
			return
		}
	}
	reachedFrom := make([]int, len(stages)+1)
	for first := 1; first <= len(stages); first++ {
		at := first
		for ; at > 0 && reachedFrom[at] == 0; at = stages[at-1].Supplier {
			reachedFrom[at] = first
		}
		if at > 0 && reachedFrom[at] == first {
			sections[at-1].refuse("supplier", "the suppliers form a loop, which leads from this stage back to it")
			return
		}
	}
}
