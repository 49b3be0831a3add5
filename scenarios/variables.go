package scenarios

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/formula"
)

// Variable is one number that the model reads. Its Range is all that it allows.
type Variable struct {
	Range
	Value float64
	// Default reports that the file leaves it out.
	Default bool
	// Pinned reports that a case or a [Setting] has set it.
	Pinned bool
}

// Variables returns the numbers that the model reads, in the order of their paths.
func (s *Scenario) Variables() []Variable {
	all := make([]Variable, 0, len(s.inputs))
	for key, in := range s.inputs {
		if key.section == "run" || (key.section == "symbols" && !in.used) || key.section == "policy.sequence" || key.key == "buyer" {
			continue
		}
		path := key.String()
		all = append(all, Variable{Range{path, s.symbolFor(path), in.low, in.high, in.whole}, in.value, in.fallback, s.isPinned(path)})
	}
	slices.SortFunc(all, func(a, b Variable) int { return cmp.Compare(a.Key, b.Key) })
	return all
}

func (s *Scenario) symbolFor(path string) string {
	named := slices.IndexFunc(s.symbols.Symbols(), func(symbol formula.Symbol) bool { return symbol.Path == path })
	if named < 0 {
		return ""
	}
	return s.symbols.Symbols()[named].Name
}

// covers reports whether setting one path sets another.
func covers(set, path string) bool {
	// This is asked for every setting and range of every trial, and is mostly plain.
	if a, b := keyOf(set), keyOf(path); strings.Count(set, ".") == strings.Count(path, ".") && a.section != "" && a.key != b.key && a.key != "i" {
		return false
	}
	outer, inner := steps(set), steps(path)
	if len(outer) > len(inner) {
		// A list of one is its entry.
		return len(outer) == len(inner)+1 && outer[len(inner)] == "1" && slices.Equal(outer[:len(inner)], inner)
	}
	return slices.EqualFunc(outer, inner[:len(outer)], func(a, b string) bool { return a == b || (a == "i" && formula.PerBuyer(set)) })
}

func (s *Scenario) isPinned(path string) bool {
	return slices.ContainsFunc(s.pinned, func(set string) bool { return covers(set, path) })
}

// pin records each single value under a path as set.
func (s *Scenario) pin(path string, value *node) {
	if value.kind == scalarNode {
		s.pinned = append(slices.Clip(s.pinned), path)
	}
	for i := 0; i < len(value.items) && len(s.pinned) < maxPinned; i++ {
		step := strconv.Itoa(i + 1)
		if value.kind == mapNode {
			step = value.keys[i]
		}
		s.pin(path+"."+step, value.items[i])
	}
}

// maxPinned keeps a case that sets thousands of buyers from taking quadratic time.
const maxPinned = 1000

// buyerLists are the keys under policy that have an entry for each buyer.
var buyerLists = []string{"late", "late_totals", "shipments", "backlog_fractions", "opening"}

// resize gives the chain another number of buyers, by dropping the last or by
// repeating them all from the first.
func (s *Scenario) resize(value *node) error {
	wanted, isNumber := parseNumber(value)
	buyers := s.tree.get("buyers")
	if allowed := (domain{low: 1, high: maxBuyers, whole: true}); !isNumber || allowed.fault(wanted) != "" || buyers == nil || len(buyers.items) == 0 {
		return &Error{s.origin.ref, value.line, "buyers", "expected a list of buyers, or a whole number from 1 to " + strconv.Itoa(maxBuyers) + " to repeat or drop those in the file"}
	}
	count := len(buyers.items)
	resized := func(list *node) *node {
		changed := &node{kind: listNode, line: list.line}
		for i := range int(wanted) {
			changed.items = append(changed.items, list.items[i%count])
		}
		return changed
	}
	for _, key := range buyerLists {
		list := s.tree.get("policy").get(key)
		if list != nil && list.kind == scalarNode && count == 1 {
			list = &node{kind: listNode, line: list.line, items: []*node{list}}
		}
		if list != nil && list.kind == listNode && len(list.items) == count && list.items[0].kind == scalarNode && int(wanted) != count {
			s.tree, _ = s.tree.with([]string{"policy", key}, resized(list)) // the key is there
		}
	}
	s.tree, _ = s.tree.with([]string{"buyers"}, resized(buyers))
	s.resizeClaims(count, int(wanted))
	return nil
}

func (s *Scenario) resizeClaims(from, to int) {
	var claims []Claim
	for _, c := range s.Claims {
		if c.buyer <= to {
			claims = append(claims, c)
		}
		for number := from + 1; c.buyer == from && number <= to; number++ {
			claims = append(claims, c.forBuyer(number))
		}
	}
	s.Claims = claims
	s.Ranges = slices.DeleteFunc(slices.Clone(s.Ranges), func(r Range) bool {
		return slices.ContainsFunc(strings.Split(r.Key, "."), func(step string) bool {
			number, _ := strconv.Atoi(step) // 0 for a name
			return number > to && number <= from
		})
	})
}
