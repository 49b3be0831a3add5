package engine

// A penalty may hang on a condition that neither a shock nor a burst meets, as one does that wants a
// draw in the middle of its range. So each condition of a cost or a revenue that went only one way in
// the usual runs is forced the other way, at the states of those runs. If the amount is then a
// penalty, and the condition cannot be ruled out (ranges.go), a sample allows for it as for a burst's.

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

// branch is a condition on which a flow's amount depends: a part of its formula, or its event's when.
type branch struct {
	flow      int
	condition *formula.Node
	isWhen    bool
	// These say which ways it has gone in the usual runs.
	held, failed bool
}

func branchesOf(m *description.Model) (branches []branch) {
	for i, f := range m.Flows {
		if !f.IsMoney() || m.Intends(f.Key()) {
			continue
		}
		for _, condition := range conditionsIn(f.Amount) {
			branches = append(branches, branch{flow: i, condition: condition})
		}
		if f.Event != none && m.Events[f.Event].When.Formula != nil {
			branches = append(branches, branch{flow: i, condition: m.Events[f.Event].When.Root, isWhen: true, failed: true})
		}
	}
	return branches
}

// conditionsIn returns the outermost conditions in a formula and its definitions.
func conditionsIn(e description.Expression) (conditions []*formula.Node) {
	visited := map[int]bool{}
	var visit func(n *formula.Node)
	visit = func(n *formula.Node) {
		switch {
		case n.Op == formula.Name && e.Scope.Definition(n.Slot) != nil && !visited[n.Slot]:
			visited[n.Slot] = true
			visit(e.Scope.Definition(n.Slot))
		case n.IsCondition():
			conditions = append(conditions, n)
		case n.Op == formula.If:
			conditions = append(conditions, n.Args[0])
			visit(n.Args[1])
			visit(n.Args[2])
		default:
			for _, arg := range n.Args {
				visit(arg)
			}
		}
	}
	visit(e.Root)
	return conditions
}

// visitor is a [machine.Observer] that is given the values after each event, and with none between events.
type visitor func(event int, slots []float64)

func (v visitor) Passed(slots []float64, _ float64)           { v(none, slots) }
func (v visitor) Fired(event int, slots []float64, _ float64) { v(event, slots) }
func (v visitor) Tied(machine.Tie)                            {}

// visitUsual shows a visitor the first steps from each start.
func (t *stress) visitUsual(steps int, v visitor) {
	w := t.bent
	for pair := range stressPairs {
		attempt(t.ctx, func() {
			t.begin(w, pair, nil)
			w.Observe(v)
			w.RunSteps(steps)
		})
	}
}

// tryBranches adds to the extremes the penalties that no run has met. usual has each flow's largest usual amount.
func (t *stress) tryBranches(usual []float64) {
	branches := branchesOf(&t.model)
	if branches == nil {
		return
	}
	t.bent.Reset(t.ctx, t.values, simulation.Options{CostOnly: true})
	start := boxAt(t.model.Scope, t.bent.Slots())
	t.noteWays(branches, start.clone())
	reachable := start.reachable(&t.model)
	branches = slices.DeleteFunc(branches, func(b branch) bool {
		// The conditions of a flow that is always 0 may each go both ways, and yet not have met.
		mayMeetOthers := usual[b.flow] == 0 && !b.isWhen && b.held && b.failed
		return !mayMeetOthers && !t.mayGoOtherWay(b, start, reachable)
	})

	usualMoney := 0.0
	for i, f := range t.model.Flows {
		if f.IsMoney() {
			usualMoney = max(usualMoney, usual[i])
		}
	}
	for flow, f := range t.model.Flows {
		own := slices.DeleteFunc(slices.Clone(branches), func(b branch) bool { return b.flow != flow })
		if len(own) == 0 {
			continue
		}
		amount := t.forcedAmount(own, start.clone())
		if math.Abs(amount) > penaltyJump*usualMoney && !isAllowedFor(t.profile.Extremes, t.FlowTotal(flow), amount) {
			t.addPenalty(flow, amount, fmt.Sprintf("%[1]s adds about %.2[2]g at once in a case that no run has seen "+
				"(if that cannot arise, write intended: [%[1]s])", f.Key(), amount))
		}
	}
}

// noteWays records which ways each branch goes in the usual runs. point is room for their states.
func (t *stress) noteWays(branches []branch, point box) {
	t.visitUsual(burstSteps, func(event int, slots []float64) {
		point.moveTo(slots)
		for i := range branches {
			switch b := &branches[i]; {
			case event != t.model.Flows[b.flow].Event || (b.held && b.failed):
			case b.isWhen:
				b.held = true
			default:
				truth := point.rangeOf(b.condition)
				b.held = b.held || truth.mayHold()
				b.failed = b.failed || truth.mayFail()
			}
		}
	})
}

// mayGoOtherWay reports whether a branch has a way that it has not gone, and that cannot be ruled out.
func (t *stress) mayGoOtherWay(b branch, start, reachable box) bool {
	mayIn := func(states box) bool {
		truth := states.rangeOf(b.condition)
		return (!b.held && truth.mayHold()) || (!b.failed && truth.mayFail())
	}
	flow := t.model.Flows[b.flow]
	read := flow.Amount
	if b.isWhen {
		read = t.model.Events[flow.Event].When
	} else if flow.Event != none {
		return mayIn(reachable.after(&t.model.Events[flow.Event]))
	}
	if t.model.Variabilities().Of(b.condition) == description.Continuous {
		return mayIn(reachable)
	}
	// It can change only at an event that sets what it reads.
	setsWhatIsRead := func(s description.Statement) bool { return read.Reads(s.Slot) }
	return mayIn(start) || slices.ContainsFunc(t.model.Events, func(e description.Event) bool {
		return slices.ContainsFunc(slices.Concat(e.With, e.Do), setsWhatIsRead) && mayIn(reachable.after(&e))
	})
}

// forcedAmount returns a flow's largest amount at some usual states, if its branches may go either way.
// An amount per time is that of a step of the usual length.
func (t *stress) forcedAmount(branches []branch, point box) (largest float64) {
	const steps = 16 // from each start: the size of a penalty hardly depends on the state
	flow := t.model.Flows[branches[0].flow]
	for _, b := range branches {
		point.forced = append(point.forced, b.condition)
	}
	t.visitUsual(steps, func(_ int, slots []float64) {
		point.moveTo(slots)
		amount := point.rangeOf(flow.Amount.Root)
		for _, x := range []float64{amount.low, amount.high} {
			if numeric.Finite(x) && math.Abs(x) > math.Abs(largest) {
				largest = x
			}
		}
	})
	if flow.Event == none {
		return largest * t.usualStep
	}
	return largest
}
