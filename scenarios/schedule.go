package scenarios

import (
	"fmt"
	"strconv"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
)

func init() { define(steadyChain(schedulePolicy).format("schedule")) }

const maxScheduled = 1_000_000

// scheduler works out a schedule's formulas and repeats.
type scheduler struct {
	*reader
	evaluator formula.Evaluator
	lookedUp  map[int]bool // by slot
}

func schedulePolicy(s *section, p *Policy) {
	scenario := s.scenario
	sch := scheduler{s.reader, formula.Evaluator{Scope: scenario.symbols}, map[int]bool{}}
	if s.fault == nil {
		sch.evaluator.Values = scenario.symbols.NewValues(len(scenario.Buyers), 0)
	}
	if len(s.list("shipments")) == 0 {
		s.refuse("shipments", "missing key; expected a list of {buyer, at, size}")
	}
	s.each("shipments", "policy.shipments", func(entry *section) { sch.readEntry(entry, p) })
	s.declare("opening", func() *shape { return listOrOne(formulaShape) })
	for i, n := range s.list("opening") {
		p.Opening = append(p.Opening, sch.term(n, inputKey{"policy.opening", strconv.Itoa(i + 1)}, nonNegative, false)(min(i+1, len(scenario.Buyers)), 0))
	}
}

func (sch *scheduler) readEntry(s *section, p *Policy) {
	buyer := 1
	if len(s.scenario.Buyers) > 1 || s.get("buyer") != nil || s.describing {
		buyer = int(s.required("buyer", buyerNumber(s)))
	}
	for _, key := range []string{"at", "size"} {
		if s.declare(key, formulaShape); s.get(key) == nil {
			s.refuse(key, "missing key; expected a number or a formula")
		}
	}
	s.declare("repeat", formulaShape)
	repeat, vendorPays := s.get("repeat"), s.choice("paid_by", "buyer", "vendor") == "vendor"
	if s.fault != nil || s.describing {
		return
	}
	times, counter := 1, 0
	if repeat != nil {
		times, counter = int(sch.term(repeat, s.at("repeat"), countFrom0, false)(buyer, 0)), 1
	}
	if len(p.Schedule)+times > maxScheduled {
		s.refuse("repeat", "a schedule may have at most %d shipments", maxScheduled)
	}
	at, size := sch.term(s.get("at"), s.at("at"), nonNegative, repeat != nil), sch.term(s.get("size"), s.at("size"), positive, repeat != nil)
	for j := 1; j <= times && s.fault == nil; j++ {
		p.Schedule = append(p.Schedule, Shipment{buyer, at(buyer, j*counter), size(buyer, j*counter), vendorPays})
	}
}

func (sch *scheduler) lookUp(slot int, path string) error {
	if sch.lookedUp[slot] {
		return nil
	}
	sch.lookedUp[slot] = true
	return sch.evaluator.Values.Read(sch.evaluator.Scope, formula.Input{Slot: slot, Summed: formula.PerBuyer(path)}, func(path string) (float64, error) {
		if x, ok := sch.scenario.Input(path); ok {
			return x, nil
		}
		return 0, fmt.Errorf("%s is not an input; a schedule can use only inputs and free symbols", path)
	})
}

// term reads a number or a formula, and returns its value by buyer and repeat.
func (sch *scheduler) term(n *node, at inputKey, d domain, repeated bool) func(buyer, j int) float64 {
	if _, isNumber := parseNumber(n); isNumber {
		x := sch.input(n, at, d)
		return func(int, int) float64 { return x }
	}
	f := sch.formula(n, at, formula.Context{Buyer: true, Counter: repeated})
	for i := 0; f != nil && i < len(f.Inputs); i++ {
		path := f.Scope.Symbols()[f.Inputs[i].Slot].Path
		if err := sch.lookUp(f.Inputs[i].Slot, path); err != nil {
			sch.fail(n, at.String(), "%v", err)
		}
		if key := keyOf(path); key.section == "symbols" {
			// A free symbol that counts repeats must stay whole when it is varied.
			in := sch.scenario.inputs[key]
			in.used, in.whole = true, in.whole || (d.whole && countFrom0.fault(in.value) == "")
			sch.scenario.inputs[key] = in
		}
	}
	return func(buyer, j int) float64 {
		if sch.fault != nil {
			return 0
		}
		result, err := sch.evaluator.Repeat(f, buyer, j)
		x := result.X
		if d.whole {
			x = numeric.SnapToWhole(x)
		}
		if err != nil {
			sch.fail(n, at.String(), "%v", err)
		} else if fault := d.fault(x); fault != "" {
			sch.fail(n, at.String(), "%s = %s", n.text, fault)
			return 0
		}
		return x
	}
}
