package history

import (
	"fmt"
	"slices"
	"strings"
)

// watch looks out for what is counted as demand, and perhaps should not be.
type watch struct {
	places   []*place
	statuses []*status
	// extremes are each item's largest sale and largest return.
	extremes []struct{ sale, refund entry }
}

// entry is one quantity, and where it stands.
type entry struct {
	units float64
	line  int
	slot  int
	cell  string
}

// place is a column that may tell apart separate stocks of an item.
type place struct {
	*column
	first       []string // by item
	one, merged string
}

// status is a column that may mark a line as cancelled.
type status struct {
	*column
	cancels map[string]bool
	seen    sighting
	values  []string
}

func newWatch(r reading, columns []*column) (w watch) {
	key := slices.Concat(r.when.columns, r.items)
	for _, c := range columns {
		if r.uses(c) || c.says.any(saysMoney|saysQuantity) {
			continue
		}
		// A column that makes each row's date and item unique splits the item.
		splits := !c.dated() && c.varies() && (c.text() || c.says.any(saysCode)) && !c.says.any(saysDocument|saysStatus|saysTime|saysRemark) && len(columns) <= len(key)+len(r.values)+6 &&
			4*len(c.distinct) <= len(c.codes) && 3*combinations(key...) <= 2*len(c.codes) && combinations(append(slices.Clip(key), c)...) == len(c.codes)
		if splits || (c.says.any(saysPlace) && !c.says.any(saysLabel|saysPerson|saysAside)) {
			w.places = append(w.places, &place{column: c})
		}
		if c.says.any(saysStatus|saysReversal) || (c.text() && len(c.distinct) <= 12 && !c.says.any(saysName|saysItem|saysProduct|saysPerson)) {
			w.statuses = append(w.statuses, &status{column: c, cancels: map[string]bool{}})
		}
	}
	return w
}

var cancelStems = strings.Fields("cancel failed void refund returned storn annul anulad geannul отмен キャンセル 取消 취소")

func (s *status) isCancelled(cell string) bool {
	cancels, known := s.cancels[cell]
	if !known {
		lower := strings.ToLower(cell)
		cancels = slices.ContainsFunc(cancelStems, func(stem string) bool { return strings.Contains(lower, stem) && !strings.HasPrefix(lower, "not") })
		if s.says.any(saysReversal) && !s.says.any(saysStatus) {
			cancels = !slices.Contains([]string{"", "0", "0.0", "0.00", "no", "n", "false", "nein", "non", "-"}, lower)
		}
		if len(s.cancels) < 1000 {
			s.cancels[strings.Clone(cell)] = cancels
		}
	}
	return cancels
}

// seeRow is told of a row that adds demand to an item.
func (w *watch) seeRow(r row, item int32) {
	for _, p := range w.places {
		if cell := r.cell(p.index); p.merged == "" && cell != "" {
			p.first = extended(p.first, int(item)+1)
			if p.first[item] == "" {
				p.first[item] = strings.Clone(cell)
			} else if p.first[item] != cell {
				p.one, p.merged = p.first[item], strings.Clone(cell)
			}
		}
	}
	for _, s := range w.statuses {
		if cell := r.cell(s.index); s.isCancelled(cell) {
			if s.seen.add(r.line, cell); len(s.values) < 4 && !slices.Contains(s.values, cell) {
				s.values = append(s.values, strings.Clone(cell))
			}
		}
	}
}

func (w *watch) seeQuantity(item int32, e entry) {
	for int(item) >= len(w.extremes) {
		w.extremes = append(w.extremes, struct{ sale, refund entry }{})
	}
	if own := &w.extremes[item]; e.units > own.sale.units {
		own.sale = e
		own.sale.cell = strings.Clone(e.cell)
	} else if e.units < own.refund.units {
		own.refund = e
		own.refund.cell = strings.Clone(e.cell)
	}
}

func (t *table) warnings(periodOf []int) (warnings []string) {
	spell := t.options.spell
	for _, choice := range t.overridden {
		warnings = append(warnings, fmt.Sprintf(
			"Warning: %s was ignored: the item columns cannot be used together, so only the last counts.",
			spell("item-column", choice)))
	}
	for _, doubt := range t.filter.unmatched() {
		warnings = append(warnings, "Warning: "+doubt+".")
	}
	if 2*t.sales.returns > t.tally.rows && t.shape == long && !t.options.Negate {
		warnings = append(warnings, fmt.Sprintf("Warning: most quantities are negative, and count as returns. If they are goods going out, add %s.", spell("sign", "negative")))
	}
	if t.shape == long && t.values != nil && t.options.QuantityColumn == "" && t.values[0].mayBeMoney() {
		warnings = append(warnings, fmt.Sprintf("Warning: %q has cents. If it is money, so is every level and stock here.", t.values[0].name))
	}
	if at := slices.IndexFunc(t.watch.places, func(p *place) bool { return p.merged != "" }); at >= 0 {
		p, apart := t.watch.places[at], ""
		if t.shape != itemColumns {
			for _, c := range append(slices.Clip(t.items), p.column) {
				apart += " " + spell("item-column", flagFor(c, t.columns))
			}
			apart = "; keep them apart with" + apart
		}
		warnings = append(warnings, fmt.Sprintf("Warning: rows that differ in %q, such as %.30q and %.30q, were added together. Keep one with %s%s.",
			p.name, p.one, p.merged, spell("where", flagFor(p.column, t.columns)+"="+p.one), apart))
	}
	for _, s := range t.watch.statuses {
		var flags []string
		for _, value := range s.values {
			flags = append(flags, spell("where", flagFor(s.column, t.columns)+"!="+value))
		}
		if len(s.values) == 4 && s.says.any(saysReversal) {
			flags = []string{spell("where", flagFor(s.column, t.columns)+"=")}
		}
		if flags != nil {
			warnings = append(warnings, fmt.Sprintf("Warning: %s that %q marks as cancelled or returned counted as demand (first: %v). Leave them out with %s.",
				plural(s.seen.count, "row"), s.name, s.seen, strings.Join(flags, " ")))
		}
	}
	return append(warnings, t.reversedSales(periodOf)...)
}

// reversedSales warns of a huge sale that is returned in another period, where the
// return cannot undo it.
func (t *table) reversedSales(periodOf []int) (warnings []string) {
	const huge, mostShown = 5, 3
	for item, e := range t.watch.extremes {
		sold := periodOf[e.sale.slot]
		if -e.refund.units < e.sale.units/2 || e.sale.units == 0 || sold < 0 || sold == periodOf[e.refund.slot] {
			continue
		}
		others, periods := -t.catalogue.items[item].Demand[sold], -1.0
		for _, x := range t.catalogue.items[item].Demand {
			others, periods = others+x, periods+float64(count(x > 0))
		}
		if e.sale.units <= huge*max(1, others/max(1, periods)) {
			continue
		}
		if len(warnings) == mostShown {
			return append(warnings, "Warning: more items have such a sale.")
		}
		remedy := "Remove both"
		if t.shape == long {
			name := flagFor(t.values[0], t.columns)
			remedy = "Leave both out with " + t.options.spell("where", name+"!="+e.sale.cell) + " " + t.options.spell("where", name+"!="+e.refund.cell)
		}
		warnings = append(warnings, fmt.Sprintf("Warning: %.40q sold %s on line %d, and line %d returns %s in another period, so the sale still counts. %s.",
			t.catalogue.items[item].Name, e.sale.cell, e.sale.line, e.refund.line, strings.Trim(e.refund.cell, "-()"), remedy))
	}
	return warnings
}
