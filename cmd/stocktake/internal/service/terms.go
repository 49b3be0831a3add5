package service

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"example.com/stocktake.git/cmd/stocktake/internal/decimal"
	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/scenarios"
)

// term is something that each item may have of its own.
type term struct {
	name    string
	aliases []string
	set     func(q *Question, cell string, periodDays float64) error
}

func number(into func(q *Question) *float64) func(*Question, string, float64) error {
	return func(q *Question, cell string, _ float64) (err error) {
		*into(q), err = parseNumber(cell)
		return err
	}
}

var terms = []term{
	{"lead_time", []string{"leadtime"}, func(q *Question, cell string, periodDays float64) (err error) {
		q.Buyer.LeadTime, err = ParseLeadTime(cell, periodDays)
		return err
	}},
	{"review", []string{"review_period"}, func(q *Question, cell string, periodDays float64) (err error) {
		q.Review, err = ParseDuration(cell, periodDays)
		return err
	}},
	{"target_fill", nil, number(func(q *Question) *float64 {
		q.Level, q.TargetCycle, q.TargetFill = nil, nil, new(0.0)
		return q.TargetFill
	})},
	{"target_cycle", nil, number(func(q *Question) *float64 {
		q.Level, q.TargetFill, q.TargetCycle = nil, nil, new(0.0)
		return q.TargetCycle
	})},
	{"min_order", []string{"moq", "minimum_order", "min_order_qty", "minimum_order_quantity"}, number(func(q *Question) *float64 { return &q.MinOrder })},
	{"pack_size", nil, number(func(q *Question) *float64 { return &q.Pack })},
	{"order_cost", nil, number(func(q *Question) *float64 { return &q.Buyer.OrderCost })},
	{"holding_cost", nil, number(func(q *Question) *float64 { return &q.Buyer.HoldingCost })},
	{"shortage_cost", nil, number(func(q *Question) *float64 { return &q.Buyer.ShortageCost })},
	{"backorder_cost", nil, number(func(q *Question) *float64 { return &q.Buyer.BackorderCost })},
	{"unit_cost", nil, number(func(q *Question) *float64 { return &q.Buyer.UnitCost })},
}

func (t *term) isTime() bool   { return t.name == "lead_time" || t.name == "review" }
func (t *term) isTarget() bool { return strings.HasPrefix(t.name, "target_") }

// findTerm returns the term that a header names, and the unit of time that it may end in.
func findTerm(header string) (found *term, unit string) {
	words := strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return !unicode.IsLetter(r) })
	if last := len(words) - 1; last > 0 && slices.Contains([]string{"days", "weeks", "months"}, words[last]) {
		unit, words = words[last], slices.DeleteFunc(words[:last], func(word string) bool { return word == "in" })
	}
	for i, t := range terms {
		if slices.ContainsFunc(append(slices.Clip(t.aliases), t.name), func(name string) bool { return strings.ReplaceAll(name, "_", "") == strings.Join(words, "") }) {
			return &terms[i], unit
		}
	}
	return nil, ""
}

// IsTerm reports whether a column holds something that each item may have of its own.
func IsTerm(header string) bool { t, _ := findTerm(header); return t != nil }

var (
	groupedThousands = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
	duration         = regexp.MustCompile(`(?i)(\d*\.?\d+) ?(d|days?|w|wks?|weeks?|mo?|months?)\b`)
)

func parseNumber(cell string) (float64, error) {
	text, percent := strings.CutSuffix(cell, "%")
	if groupedThousands.MatchString(text) {
		return 0, fmt.Errorf("%q is ambiguous; write it with a decimal point and no thousands separator", cell)
	}
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	if err != nil || strings.Trim(text, "0123456789.,eE+- ") != "" {
		return 0, fmt.Errorf("%.40q is not a number", cell)
	}
	if percent {
		x /= 100
	}
	return x, nil
}

// inPeriods rewrites each duration with a unit, such as 30d, as a number of periods.
func inPeriods(text string, periodDays float64) (_ string, err error) {
	return duration.ReplaceAllStringFunc(text, func(found string) string {
		parts := duration.FindStringSubmatch(found)
		if periodDays == 0 {
			err = fmt.Errorf("%s needs a history with dates; give a number of periods", found)
		}
		x, _ := strconv.ParseFloat(parts[1], 64) // the pattern has checked it
		days := [...]float64{1, 7, history.MonthDays}[strings.IndexByte("dwm", strings.ToLower(parts[2])[0])]
		return strconv.FormatFloat(x*days/cmp.Or(periodDays, 1), 'g', 12, 64)
	}), err
}

// ParseDuration reads a number of periods, or a time with a unit.
func ParseDuration(text string, periodDays float64) (float64, error) {
	periods, err := inPeriods(text, periodDays)
	if err != nil {
		return 0, err
	}
	return decimal.Float(periods, 64)
}

// ParseLeadTime reads a lead time as a scenario does, but for the units.
func ParseLeadTime(text string, periodDays float64) (scenarios.LeadTime, error) {
	text, err := inPeriods(text, periodDays)
	if err = cmp.Or(err, decimal.Check(text)); err != nil {
		return scenarios.LeadTime{}, err
	}
	all, err := scenarios.Read("", strings.NewReader(
		"{model: order-up-to, policy: {review: 1, level: 0}, buyers: [{demand: 1, demand_sd: 0, order_cost: 0, holding_cost: 0}]}"))
	var s *scenarios.Scenario
	if err == nil {
		s, err = all[0].With(scenarios.Setting{Key: "buyer.1.lead_time", Value: text})
	}
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		err = errors.New(located.Reason)
	}
	if err != nil {
		return scenarios.LeadTime{}, err
	}
	return s.Buyers[0].LeadTime, nil
}

// with returns the question under one of an item's own terms.
func (q Question) with(fact history.Fact, periodDays float64) (Question, error) {
	t, unit := findTerm(fact.Header)
	cell := fact.Cell
	if _, err := parseNumber(cell); err == nil && strings.Contains(fact.Header, "%") {
		cell = strings.TrimSuffix(cell, "%") + "%"
	}
	if strings.HasSuffix(cell, "%") && !t.isTarget() {
		return q, fmt.Errorf("only a target can be a percentage; give %s as a plain number", t.name)
	}
	if unit != "" && !t.isTime() {
		return q, fmt.Errorf("only lead_time and review can be in %s; give %s in units, or as a cost for one period of the history", unit, t.name)
	}
	if x, err := parseNumber(cell); err == nil && t.isTime() {
		cell = strconv.FormatFloat(x, 'f', -1, 64) + unit
	}
	if err := t.set(&q, cell, periodDays); err != nil {
		return q, err
	}
	return q, q.checkTerms()
}

// ItemTable is a file of items and their own terms.
type ItemTable struct {
	name  string
	facts map[string][]history.Fact // by the item's plain name
	names []string
	notes []string
}

// NewItemTable reads the rows of a file, of which one of the first is the header.
func NewItemTable(name string, lines []history.Line) (*ItemTable, error) {
	at := slices.IndexFunc(lines, func(l history.Line) bool { return slices.ContainsFunc(l.Cells, IsTerm) })
	var known []string
	for _, t := range terms {
		known = append(known, t.name)
	}
	if at < 0 {
		return nil, fmt.Errorf("%s: expected a header with item, and any of %s; a time may be headed (days), (weeks) or (months), and no other unit", name, suggest.List(known))
	}
	t, headers := &ItemTable{name: name, facts: map[string][]history.Fact{}}, lines[at].Cells
	item := slices.IndexFunc(headers, func(h string) bool { return slices.Contains([]string{"item", "sku"}, strings.ToLower(h)) })
	if item < 0 {
		return nil, fmt.Errorf("%s:%d: expected a column called item", name, lines[at].Number)
	}
	for i, header := range headers {
		if i != item && header != "" && !IsTerm(header) {
			t.notes = append(t.notes, fmt.Sprintf("Warning: the column %.40q of %s is not used%s.", header, name, suggest.Hint(header, known)))
		}
	}
	for _, line := range lines[at+1:] {
		cells := append(line.Cells, make([]string, max(0, len(headers)-len(line.Cells)))...) //nolint:gocritic // the line is not read again
		key := history.PlainName(cells[item])
		switch _, twice := t.facts[key]; {
		case twice:
			return nil, fmt.Errorf("%s:%d: the item %.40q is listed twice", name, line.Number, cells[item])
		case key == "":
			return nil, fmt.Errorf("%s:%d: the row names no item", name, line.Number)
		case slices.ContainsFunc(cells[len(headers):], func(cell string) bool { return cell != "" }):
			return nil, fmt.Errorf("%s:%d: the row has more cells than the header; quote a number with a decimal comma", name, line.Number)
		}
		t.facts[key], t.names = nil, append(t.names, cells[item])
		for i, header := range headers {
			if IsTerm(header) && cells[i] != "" {
				t.facts[key] = append(t.facts[key], history.Fact{Header: header, Cell: cells[i], Line: line.Number})
			}
		}
	}
	return t, nil
}

// questions returns each item's own question: under the history's columns, and then the table's.
func (q Question) questions(h *history.History) (all []Question, notes []string, err error) {
	usable, columnNotes := q.usableColumns(h)
	listed := map[string]bool{}
	for _, item := range h.Items {
		own := q
		for i, fact := range item.Facts {
			if usable[i] && fact.Cell != "" {
				own, _ = own.with(fact, h.PeriodDays) // it has been tried
			}
		}
		if q.Items != nil {
			key, targets := history.PlainName(item.Name), 0
			listed[key] = true
			for _, fact := range q.Items.facts[key] {
				if t, _ := findTerm(fact.Header); t.isTarget() {
					targets++
				}
				if own, err = own.with(fact, h.PeriodDays); err == nil && targets > 1 {
					err = errors.New("give one target for an item, not both")
				}
				if err != nil {
					return nil, nil, fmt.Errorf("%s:%d: %s: %w", q.Items.name, fact.Line, fact.Header, err)
				}
			}
		}
		all = append(all, own)
	}
	if q.Items == nil {
		return all, columnNotes, nil
	}
	notes = slices.Concat(columnNotes, q.Items.notes)
	strangers := slices.DeleteFunc(slices.Clone(q.Items.names), func(name string) bool { return listed[history.PlainName(name)] })
	if len(strangers) > 0 {
		notes = append(notes, fmt.Sprintf("Warning: %s lists items that the history lacks: %s.", q.Items.name, suggest.List(strangers)))
	}
	if unlisted := len(h.Items) - len(q.Items.names) + len(strangers); unlisted > 0 {
		notes = append(notes, fmt.Sprintf("%d of the items are not in %s, and go by the flags.", unlisted, q.Items.name))
	}
	return all, notes, nil
}

// usableColumns tells the history's columns of terms from those that are only called so.
func (q Question) usableColumns(h *history.History) (usable []bool, notes []string) {
	var reasons, headers []string
	for _, item := range h.Items {
		for i, fact := range item.Facts {
			if i == len(reasons) {
				reasons, headers = append(reasons, ""), append(headers, fact.Header)
			}
			if reasons[i] != "" || fact.Cell == "" {
				continue
			}
			if _, err := q.with(fact, h.PeriodDays); err != nil {
				reasons[i] = fmt.Sprintf("line %d: %v", fact.Line, err)
			} else if fact.Varies {
				reasons[i] = fmt.Sprintf("it differs between the rows of %.40q", item.Name)
			}
		}
	}
	for i, reason := range reasons {
		t, unit := findTerm(headers[i])
		switch usable = append(usable, reason == ""); {
		case reason != "":
			notes = append(notes, fmt.Sprintf("The column %q is not taken as each item's %s: %s.", headers[i], t.name, reason))
		case unit == "" && t.isTime():
			notes = append(notes, fmt.Sprintf("Each item's %s is that of the column %q, in periods of the history.", t.name, headers[i]))
		default:
			notes = append(notes, fmt.Sprintf("Each item's %s is that of the column %q.", t.name, headers[i]))
		}
	}
	return usable, notes
}
