package scenarios

// A decision with at is chosen anew before each firing of an event. To the rest of the model it is a state, which only
// that choice sets.

import (
	"iter"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
)

func isChoice(n *node) bool { return n.kind == mapNode && n.get("at") != nil }

func choiceShape(bounds *shape) *shape {
	s := wholeShape(bounds)
	s.Properties["at"] = textShape()
	s.Required = append(s.Required, "at")
	s.MaxProperties = new(len(s.Required))
	return s
}

// choices yields the decisions that have at.
func (r *customReader) choices() iter.Seq2[string, *node] {
	return func(yield func(string, *node) bool) {
		for name, n := range r.top.entries("policy", "") {
			if isChoice(n) && !yield(name, n) {
				return
			}
		}
	}
}

func (r *customReader) choiceNodes() (nodes []*node) {
	for _, n := range r.choices() {
		nodes = append(nodes, n)
	}
	return nodes
}

// readChoices gives each to its event. The events must have been read.
func (r *customReader) readChoices() {
	top := r.top
	for name, n := range r.choices() {
		at := inputKey{"policy", name}
		bounds := n.get("whole")
		switch {
		case top.scenario.Policy.Solve == "":
			top.fail(n, at.String(), "a decision with at needs solve: best, which finds its rule; "+
				"to try a rule of your own, make it a statement of the event")
			return
		case bounds == nil || bounds.kind != listNode || len(bounds.items) != 2 || len(n.keys) != 2:
			top.fail(n, at.String(), "expected {whole: [low, high], at: EVENT}; a rule can choose only among whole numbers")
			return
		}
		event := r.eventAt(n.get("at"), inputKey{at.String(), "at"}, "", 0)
		choice := description.Choice{
			Name: name, Slot: r.table.find(name),
			Low:  r.expression(bounds.items[0], at, formula.Context{}),
			High: r.expression(bounds.items[1], at, formula.Context{}),
		}
		if top.fault != nil {
			return
		}
		r.Events[event].Choices = append(r.Events[event].Choices, choice)
		start := r.expression(&node{kind: scalarNode, text: "0"}, at, formula.Context{})
		r.States = append(r.States, description.State{Name: name, Slot: choice.Slot, Start: start})
	}
}

// addRuleSymbols lets a claim on a rule read the states, t and the other choices, unless it has symbols of those names.
func (r *customReader) addRuleSymbols(table *symbolTable) {
	if r.top.fault != nil || r.top.describing || !r.HasChoices() {
		return
	}
	for slot, symbol := range r.table.symbols {
		isState := slices.ContainsFunc(r.States, func(s description.State) bool { return s.Slot == slot })
		isTaken := slices.ContainsFunc(table.symbols, func(s formula.Symbol) bool {
			return formula.Canonical(s.Name) == formula.Canonical(symbol.Name)
		})
		if (isState || slot == r.Clock) && !isTaken {
			table.add(symbol, r.table.nodes[slot], r.table.keys[slot])
		}
	}
}
