package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/suggest"
)

// dynamicSections are the keys of a custom model that say what happens.
var dynamicSections = [...]string{
	"state", "events", "cycle", "until", "renews", "criterion", "costs", "revenues", "averages", "require", "intended",
}

// dynamics is what those sections came to. A copy of a scenario that changes only
// numbers keeps it, and with it the model's identity, by which its compiled form is found.
type dynamics struct {
	sections [len(dynamicSections)]*node
	choices  []*node
	model    *description.Model
	counts   []int
}

func (r *customReader) readDynamics() {
	top, s := r.top, r.top.scenario
	var sections [len(dynamicSections)]*node
	for i, key := range dynamicSections {
		sections[i] = top.get(key)
	}
	clock := r.addVariables()
	scope := r.table.scope(top.reader)
	choices := r.choiceNodes()
	isSame := s.dynamics != nil && s.dynamics.sections == sections && slices.Equal(s.dynamics.choices, choices)
	if isSame && s.dynamics.model.Scope == scope {
		r.Model = s.dynamics.model
		return
	}
	if r.Model = (&description.Model{Scope: scope, Fixed: r.fixed, Clock: clock}); top.fault != nil {
		return
	}
	for name := range top.entries("events", "") {
		r.Events = append(r.Events, description.Event{Name: name})
	}
	r.readStates()
	r.readEvents()
	r.readChoices()
	r.readEnding()
	for kind, key := range description.FlowSections {
		top.named(key, func(name string, flow *section) { r.readFlow(description.FlowKind(kind), name, flow) })
	}
	top.declare("require", func() *shape { return listOrOne(formulaShape) })
	for i, n := range top.list("require") {
		r.Require = append(r.Require, r.condition(n, inputKey{"require", strconv.Itoa(i + 1)}))
	}
	r.readIntended()
	if top.fault == nil && !top.describing {
		r.check()
		s.dynamics = &dynamics{sections: sections, choices: choices, model: r.Model, counts: r.Counts()}
	}
}

// addVariables gives the states, the with values and the clock their slots.
func (r *customReader) addVariables() (clock int) {
	add := func(n *node, at inputKey) {
		if taken := r.table.find(at.key); taken >= 0 {
			r.top.fail(n, at.String(), "%s is already the name of %s; choose another", at.key, r.table.keys[taken])
		}
		section := "state"
		if at.section == "policy" {
			section = at.section
		}
		r.table.add(formula.Symbol{Name: at.key, Path: section + "." + at.key}, n, at)
	}
	for name, n := range r.top.entries("state", "names to {start: …, rate: …}") {
		add(n, inputKey{"state", name})
	}
	for name, n := range r.choices() {
		add(n, inputKey{"policy", name})
	}
	first := len(r.table.symbols)
	for event, n := range r.top.entries("events", "names to events") {
		for i := 0; n.get("with") != nil && i < len(n.get("with").keys); i++ {
			if with := n.get("with"); r.table.find(with.keys[i]) < first {
				add(with.items[i], inputKey{"events." + event + ".with", with.keys[i]})
			}
		}
	}
	if clock = len(r.table.symbols); clock >= formula.MaxSymbols {
		r.top.refuse("parameters", "a model may have at most %d parameters, decisions and states", formula.MaxSymbols-1)
	}
	name := "t"
	for r.table.find(name) >= 0 {
		name += "′" // the user's own t wins
	}
	add(r.top.node, inputKey{"", name})
	return clock
}

// expression reads a formula, which may read the with values that the events share.
func (r *customReader) expression(n *node, at inputKey, in formula.Context, events ...int) description.Expression {
	if n == nil {
		return description.Expression{}
	}
	in.Condition = true // so that x = 1 is never taken for a name and its formula
	clean := r.top.fault == nil
	e := description.Expression{Formula: r.top.formulaIn(r.Scope, n, at, in), Key: at.String()}
	if e.Formula == nil {
		if clean {
			r.hintAtSymbols()
		}
		return e
	}
	if e.OverBuyers {
		r.top.fail(n, e.Key, "this model has no buyers to sum over; write sum(term, j, from, to)")
	}
	for _, input := range e.Inputs {
		own := r.table.keys[input.Slot]
		lacks := func(event int) bool {
			return event < 0 || r.top.node.get("events").get(r.Events[event].Name).get("with").get(own.key) == nil
		}
		if strings.HasSuffix(own.section, ".with") && (len(events) == 0 || slices.ContainsFunc(events, lacks)) {
			r.top.fail(n, e.Key, "%s is a with value, which only its own event's statements and amounts can read, and the delay and with of a follower; pass it on in that with, or make it a state", own.key)
		}
	}
	return e
}

func (r *customReader) hintAtSymbols() {
	for name := range r.top.entries("symbols", "") {
		if fault := r.top.fault; fault != nil && strings.Contains(fault.Reason, "unknown symbol "+strconv.Quote(name)) {
			fault.Reason += fmt.Sprintf("\n%s is under symbols, which only claims read; the model reads parameters, decisions and states.", name)
		}
	}
}

func (r *customReader) field(s *section, key string, in formula.Context, events ...int) description.Expression {
	s.declare(key, formulaShape)
	return r.expression(s.get(key), s.at(key), in, events...)
}

// condition reads a formula that must be a test, or a flag.
func (r *customReader) condition(n *node, at inputKey) description.Expression {
	e := r.expression(n, at, formula.Context{})
	if e.Formula != nil && !e.Root.IsCondition() && e.Root.Op != formula.Name && e.Root.Op != formula.If {
		r.top.fail(n, e.Key, "%s is a number; expected a condition, such as I <= 0", e.Formula)
	}
	return e
}

func (r *customReader) readStates() {
	read := func(s *section) description.State {
		state := description.State{Start: r.field(s, "start", formula.Context{}), Rate: r.field(s, "rate", formula.Context{})}
		if s.get("start") == nil {
			state.Start = r.expression(&node{kind: scalarNode, text: "0"}, s.at("start"), formula.Context{})
		}
		return state
	}
	r.top.declare("state", func() *shape {
		return mappingOf(&shape{AnyOf: []*shape{formulaShape(), r.top.shapeOf(func(s *section) { read(s) })}})
	})
	for name, n := range r.top.entries("state", "") {
		var state description.State
		if at := (inputKey{"state", name}); n.kind == scalarNode {
			state.Start = r.expression(n, at, formula.Context{})
		} else {
			r.top.read(n, at.String(), func(s *section) { state = read(s) })
		}
		state.Name, state.Slot = name, r.table.find(name)
		for slot := state.Slot; slot < r.Clock; slot++ {
			if state.Start.Reads(slot) {
				r.top.fail(n, state.Start.Key, "a start may read only the states above it, and %s is not one", r.table.keys[slot].key)
			}
		}
		r.States = append(r.States, state)
	}
}

// eventAt returns the position of the event that a node names, or of one of the
// other words that are allowed there.
func (r *customReader) eventAt(n *node, at inputKey, other string, meaning int) int {
	var names []string
	for _, e := range r.Events {
		names = append(names, e.Name)
	}
	found := slices.Index(names, n.text)
	switch isOther := other != "" && strings.EqualFold(n.text, other); {
	case n.kind != scalarNode:
		r.top.fail(n, at.String(), "expected the name of one event, not %s", n.describe())
	case found >= 0 && n.text == other:
		r.top.fail(n, at.String(), "%s has a meaning of its own here, and is also an event's name; rename the event", other)
	case found < 0 && isOther:
		return meaning
	case found < 0 && other != "":
		r.top.fail(n, at.String(), "%s", suggest.Unknown("event", n.text, append(names, other)))
	case found < 0:
		r.top.fail(n, at.String(), "%s", suggest.Unknown("event", n.text, names))
	}
	return found
}

func (r *customReader) readEnding() {
	top := r.top
	event := func(key string) int {
		if top.declare(key, textShape); top.get(key) == nil {
			return description.None
		}
		return r.eventAt(top.get(key), top.at(key), "", 0)
	}
	r.Cycle, r.Until, r.Renews = event("cycle"), event("until"), top.flag("renews", false)
	r.CycleMean = top.choice("criterion", "long-run", "cycle-mean") == "cycle-mean"
	switch {
	case r.Cycle != description.None && r.Until != description.None:
		top.refuse("until", "give cycle or until, not both")
	case r.Renews && r.Cycle == description.None:
		top.refuse("renews", "needs cycle: the event that begins each cycle")
	case r.CycleMean && !r.Renews:
		top.refuse("criterion", "cycle-mean needs renews: true")
	}
}

func (r *customReader) readFlow(kind description.FlowKind, name string, s *section) {
	flow, per, amount := description.Flow{Kind: kind, Name: name, Event: description.None}, "per", "amount"
	if kind == description.Average {
		per, amount = "over", "of"
	} else if flow.Party = s.text("party"); s.get("party") != nil {
		reserved := []string{"total", "cost", "revenue", "average", "cycle", "state", "event", "policy", "parameter"}
		if !isLabel(strings.ReplaceAll(flow.Party, ".", "")) || slices.Contains(reserved, flow.Party) {
			s.refuse("party", "expected a name of letters, digits, _ and -, and none of %s", suggest.List(reserved))
		}
	}
	if s.declare(per, textShape); s.get(per) == nil {
		s.refuse(per, "missing key; expected time, or the name of an event")
	} else {
		flow.Event = r.eventAt(s.get(per), s.at(per), "time", description.None)
	}
	if flow.Amount = r.field(s, amount, formula.Context{}, flow.Event); s.get(amount) == nil {
		s.refuse(amount, "missing key; expected a formula")
	}
	r.Flows = append(r.Flows, flow)
}

// readIntended reads the keys of the parts of the model that are meant as they stand.
func (r *customReader) readIntended() {
	top := r.top
	top.declare("intended", func() *shape { return listOrOne(textShape) })
	keys := []string{"cycle", "policy", "costs"}
	for i := range r.States {
		keys = append(keys, r.States[i].Key())
	}
	for i := range r.Events {
		keys = append(keys, r.Events[i].Key())
	}
	for _, f := range r.Flows {
		keys = append(keys, f.Key())
	}
	for _, n := range top.list("intended") {
		if n.kind != scalarNode {
			top.fail(n, "intended", "expected a key of the model, such as costs.interest, not %s", n.describe())
		} else if !slices.Contains(keys, n.text) {
			top.fail(n, "intended", "%s", suggest.Unknown("key", n.text, keys))
		}
		r.Intended = append(r.Intended, n.text)
	}
}

// isLabel reports whether a name can stand in a path.
func isLabel(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r) && !strings.ContainsRune("_- ", r)
	})
}

// check refuses a model that is whole but cannot be run.
func (r *customReader) check() {
	top := r.top
	if fault, ok := errors.AsType[*description.Fault](r.Check()); ok {
		top.fail(top.node.nearest(steps(fault.Key)), fault.Key, "%s", fault.Reason)
	}
	switch {
	case len(r.Events) == 0:
		top.refuse("events", "missing key; expected at least one event, such as order: {when: I <= 0, do: [I += Q]}")
	case r.Cycle == description.None && r.Until == description.None && !r.Random() && !r.HasChoices():
		top.refuse("cycle", "missing key; name the event that begins each cycle or, under until, the one that ends the run")
	case top.scenario.Policy.Solve != "" && !slices.ContainsFunc(r.Flows, func(f description.Flow) bool { return f.Kind != description.Average }):
		top.refuse("costs", "missing key; solve: best needs costs or revenues")
	}
}
