package present

// A rule has a row for each of hundreds of states, but is mostly simple along one of them: it chooses the same, or
// orders up to a level. So the rows that differ only in that state are joined into stretches.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/validation"
)

// ruleGrid is one scenario's rule as numbers. A row has NaN for what does not exist in its state.
type ruleGrid struct {
	states, choices []string // the names of the columns
	rows            []gridRow
}

type gridRow struct {
	state, choice []float64
	share         float64
}

func newRuleGrid(rows []validation.RuleRow) ruleGrid {
	state := func(r validation.RuleRow) validation.Point { return r.State }
	choice := func(r validation.RuleRow) validation.Point { return r.Choice }
	states, choices := keysOf(rows, state), keysOf(rows, choice)
	g := ruleGrid{states: bareNames(states), choices: bareNames(choices)}
	for _, r := range rows {
		row := gridRow{state: valuesOf(r.State, states), choice: valuesOf(r.Choice, choices), share: r.Share}
		g.rows = append(g.rows, row)
	}
	return g
}

func keysOf(rows []validation.RuleRow, part func(validation.RuleRow) validation.Point) (keys []string) {
	for _, r := range rows {
		for _, setting := range part(r) {
			if !slices.Contains(keys, setting.Key) {
				keys = append(keys, setting.Key)
			}
		}
	}
	return keys
}

func bareNames(paths []string) (names []string) {
	for _, path := range paths {
		names = append(names, strings.TrimPrefix(strings.TrimPrefix(path, "state."), "policy."))
	}
	return names
}

func valuesOf(point validation.Point, keys []string) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(keys))
	for _, setting := range point {
		values[slices.Index(keys, setting.Key)], _ = numberIn(setting.Value)
	}
	return values
}

// compareBeside orders two rows by all their states but one.
func compareBeside(axis int, a, b gridRow) int {
	for i := range a.state {
		if order := cmp.Compare(a.state[i], b.state[i]); order != 0 && i != axis {
			return order
		}
	}
	return 0
}

// linesAlong groups the rows that differ only in one state, each group in the order of that.
func (g ruleGrid) linesAlong(axis int) (lines [][]gridRow) {
	sorted := slices.SortedFunc(slices.Values(g.rows), func(a, b gridRow) int {
		return cmp.Or(compareBeside(axis, a, b), cmp.Compare(a.state[axis], b.state[axis]))
	})
	for _, r := range sorted {
		if last := len(lines) - 1; last >= 0 && compareBeside(axis, lines[last][0], r) == 0 {
			lines[last] = append(lines[last], r)
		} else {
			lines = append(lines, []gridRow{r})
		}
	}
	return lines
}

// stretchesAlong cuts the lines wherever the rule changes its way.
func (g ruleGrid) stretchesAlong(axis int) (stretches [][]gridRow) {
	for _, line := range g.linesAlong(axis) {
		for len(line) > 0 {
			length := 1
			for length < len(line) && continues(line[:length], line[length], axis) {
				length++
			}
			stretches = append(stretches, line[:length])
			line = line[length:]
		}
	}
	return stretches
}

// continues reports whether a row is one unit on from a stretch, and each choice stays or falls by one, as it has so
// far.
func continues(stretch []gridRow, next gridRow, axis int) bool {
	last := stretch[len(stretch)-1]
	if next.state[axis] != last.state[axis]+1 {
		return false
	}
	for i, x := range next.choice {
		isSame := cmp.Compare(x, last.choice[i]) == 0
		falls := x == last.choice[i]-1
		hasFallen := stretch[0].choice[i] > last.choice[i]
		if (!isSame && !falls) || (len(stretch) > 1 && falls != hasFallen) {
			return false
		}
	}
	return true
}

// axisWithFewest returns the state along which the rows fall into the fewest groups.
func (g ruleGrid) axisWithFewest(groupsAlong func(axis int) [][]gridRow) int {
	counts := make([]int, len(g.states))
	for axis := range counts {
		counts[axis] = len(groupsAlong(axis))
	}
	return slices.Index(counts, slices.Min(counts))
}

func shareOf(rows []gridRow) (sum float64) {
	for _, r := range rows {
		sum += r.share
	}
	return sum
}

// likeliest keeps so many of the groups with the largest shares, in their order.
func likeliest(groups [][]gridRow, most int) [][]gridRow {
	order := make([]int, len(groups))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(shareOf(groups[b]), shareOf(groups[a])) })
	var kept [][]gridRow
	for _, i := range slices.Sorted(slices.Values(order[:min(most, len(order))])) {
		kept = append(kept, groups[i])
	}
	return kept
}

func stateWord(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	const digits = 7
	return render.Significant(x, digits)
}

// maxStretches fit on a screen.
const maxStretches = 24

// layRules shows each scenario's.
func layRules(page *render.Page, rows []validation.RuleRow, named bool) {
	for len(rows) > 0 {
		own := slices.IndexFunc(rows, func(r validation.RuleRow) bool { return r.Scenario != rows[0].Scenario })
		if own < 0 {
			own = len(rows)
		}
		heading := "The best rule"
		if named {
			heading += " of " + rows[0].Scenario
		}
		page.Heading(heading)
		for _, ofEvent := range byEvent(rows[:own]) {
			newRuleGrid(ofEvent).lay(page)
		}
		rows = rows[own:]
	}
}

// byEvent groups the rows by the decisions that they make.
func byEvent(rows []validation.RuleRow) (groups [][]validation.RuleRow) {
	for _, r := range rows {
		at := slices.IndexFunc(groups, func(g []validation.RuleRow) bool { return g[0].Choice[0].Key == r.Choice[0].Key })
		if at < 0 {
			at = len(groups)
			groups = append(groups, nil)
		}
		groups[at] = append(groups[at], r)
	}
	return groups
}

func (g ruleGrid) lay(page *render.Page) {
	axis, stretches := -1, [][]gridRow{g.rows}
	if g.states != nil {
		axis = g.axisWithFewest(g.stretchesAlong)
		stretches = g.stretchesAlong(axis)
	}
	var fields []field[[]gridRow]
	for i, name := range g.states {
		fields = append(fields, text(name, func(stretch []gridRow) string {
			if i != axis || len(stretch) == 1 {
				return stateWord(stretch[0].state[i])
			}
			return stateWord(stretch[0].state[i]) + " to " + stateWord(stretch[len(stretch)-1].state[i])
		}))
	}
	for i, name := range g.choices {
		fields = append(fields, text("choose "+name, func(stretch []gridRow) string {
			first := stretch[0]
			if axis >= 0 && first.choice[i] > stretch[len(stretch)-1].choice[i] {
				return stateWord(first.choice[i]+first.state[axis]) + " - " + g.states[axis]
			}
			return stateWord(first.choice[i])
		}))
	}
	share := func(stretch []gridRow) string { return fmt.Sprintf("%.3g%%", 100*shareOf(stretch)) }
	fields = append(fields, text("share", share))
	shown := likeliest(stretches, maxStretches)
	page.Table(tabulate(slices.Values(shown), fields...))
	sentence := "The share is that of all choices which are made in those states."
	if len(shown) < len(stretches) {
		const format = " These are the likeliest, with %.3g%% in all; --format json lists %d states."
		sentence += fmt.Sprintf(format, 100*shareOf(slices.Concat(shown...)), len(g.rows))
	}
	page.Paragraph(sentence)
}

// Rule draws each choice against one state, with a curve for each of the likeliest values of the others.
func Rule(rows []validation.RuleRow) (*plots.Figure, error) {
	events := byEvent(rows)
	g := newRuleGrid(events[0])
	if g.states == nil {
		return nil, errors.New("the best rule has no state to be drawn against")
	}
	axis := g.axisWithFewest(g.linesAlong)
	lines := g.linesAlong(axis)
	caption := "The best rule of " + rows[0].Scenario + "."
	if len(events) > 1 {
		caption += " Only the commonest event's choices are drawn."
	}
	if len(lines) > plots.MaxSeries {
		caption += fmt.Sprintf(" Only the %d likeliest curves are drawn.", plots.MaxSeries)
	}
	panels := make([]plots.Panel, len(g.choices))
	for i, name := range g.choices {
		panels[i] = plots.Panel{X: g.states[axis], Y: name}
		for _, line := range likeliest(lines, plots.MaxSeries) {
			series := plots.Series{Name: g.wordBeside(axis, line[0])}
			for _, r := range line {
				if !math.IsNaN(r.state[axis]) {
					series.Points = append(series.Points, plots.Point{X: r.state[axis], Y: r.choice[i]})
				}
			}
			panels[i].Series = append(panels[i].Series, series)
		}
	}
	return plots.Curves(caption, panels)
}

func (g ruleGrid) wordBeside(axis int, r gridRow) string {
	var words []string
	for i, name := range g.states {
		if i != axis && !math.IsNaN(r.state[i]) {
			words = append(words, name+" = "+stateWord(r.state[i]))
		}
	}
	return strings.Join(words, ", ")
}
