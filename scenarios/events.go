package scenarios

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/suggest"
)

// withDraws is the context of the formulas that may draw random numbers.
var withDraws = formula.Context{Draws: true}

func (r *customReader) readEvents() {
	next := 0
	r.top.named("events", func(name string, s *section) {
		if e := r.readEvent(next, s); !s.describing {
			e.Name = name
			r.Events[next], next = e, next+1
		}
	})
}

func (r *customReader) readEvent(position int, s *section) (e description.Event) {
	s.declare("when", formulaShape)
	s.declare("after", func() *shape { return listOrOne(textShape) })
	s.declare("with", func() *shape { return mappingOf(formulaShape()) })
	s.declare("do", func() *shape { return listOrOne(textShape) })
	e.When = r.condition(s.get("when"), s.at("when"))
	e.Every = r.field(s, "every", withDraws)
	e.Rate = r.field(s, "rate", formula.Context{})
	for _, n := range s.list("after") {
		leader := r.eventAt(n, s.at("after"), "start", description.Start)
		if slices.Contains(e.After, leader) {
			s.refuse("after", "%s is listed twice", n.text)
		}
		e.After = append(e.After, leader)
	}
	e.Delay = r.field(s, "delay", withDraws, e.After...)
	isMissing := func(key string) bool { return len(s.list(key)) == 0 }
	triggers := slices.DeleteFunc([]string{"when", "every", "after", "rate"}, isMissing)
	switch {
	case len(triggers) == 0:
		s.refuse("when", "missing key; an event needs one of when, every, after and rate")
	case len(triggers) > 1:
		s.refuse(triggers[1], "an event has one trigger, and this has %s", strings.Join(triggers, " and "))
	case e.After == nil && s.get("delay") != nil:
		s.refuse("delay", "needs after; to delay this event, let another one follow it")
	}
	for name, n := range s.entries("with", "names to formulas") {
		e.With = append(e.With, description.Statement{Slot: r.table.find(name), Value: r.expression(n, inputKey{s.at("with").String(), name}, withDraws, e.After...)})
	}
	if s.get("when") != nil || s.get("rate") != nil {
		e.Do, e.With = e.With, nil // it is scheduled as it fires
	}
	for i, n := range s.list("do") {
		e.Do = append(e.Do, r.statement(n, inputKey{s.at("do").String(), strconv.Itoa(i + 1)}, position))
	}
	return e
}

var statementParts = regexp.MustCompile(`(?s)^([^=<>!*/]+?)\s*([-+−]?)=([^=].*)$`)

func (r *customReader) statement(n *node, at inputKey, event int) (s description.Statement) {
	parts := statementParts.FindStringSubmatch(n.text)
	if parts == nil {
		r.top.fail(n, at.String(), "expected a statement, as in I = 0, I += Q or I -= 1, not %s", n.describe())
		return s
	}
	var names []string
	for _, state := range r.States {
		names = append(names, state.Name)
	}
	slot, known := r.Scope.Find(strings.TrimSpace(parts[1]))
	if !known {
		r.top.fail(n, at.String(), "%s", suggest.Unknown("state", parts[1], names))
	} else if r.table.keys[slot].section != "state" {
		r.top.fail(n, at.String(), "%s is not a state, so no event can change it; the states are: %s", parts[1], suggest.List(names))
	}
	switch s.Slot = slot; parts[2] {
	case "+":
		s.Op = formula.Add
	case "-", "−":
		s.Op = formula.Subtract
	}
	s.Value = r.expression(&node{kind: scalarNode, line: n.line, text: strings.TrimSpace(parts[3])}, at, withDraws, event)
	// In I += Q, k = 1 written as one statement, the second = would compare.
	if s.Value.Formula != nil && s.Value.Root.Op == formula.Equal && !strings.Contains(parts[3], "==") {
		r.top.fail(n, at.String(), "a statement sets one state; list several as [x = 0, y = 0], and write == to compare")
	}
	return s
}
