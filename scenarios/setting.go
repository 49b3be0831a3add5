package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/suggest"
)

// Setting changes one input. Key is its path, or a symbol that names it; in
// buyer.i.demand, i means every buyer, and a number for buyers repeats or drops them.
// Value is YAML, and empty removes the key.
type Setting struct{ Key, Value string }

// Set returns the Setting for a number.
func Set(key string, value float64) Setting {
	format := byte('g')
	if value == float64(int64(value)) {
		format = 'f'
	}
	return Setting{key, strconv.FormatFloat(value, format, -1, 64)}
}

// With returns a copy with the settings applied, checked as a file would be. An
// input that is set is no longer varied by the scenario's ranges.
func (s *Scenario) With(settings ...Setting) (*Scenario, error) {
	changed := s.unread()
	changed.settings = slices.Concat(s.settings, settings)
	for _, setting := range settings {
		path, err := changed.apply(setting)
		if err != nil {
			return nil, err
		}
		fixes := func(r Range) bool { return path != "" && covers(path, r.Key) }
		if slices.ContainsFunc(changed.Ranges, fixes) {
			changed.Ranges = slices.DeleteFunc(slices.Clone(changed.Ranges), fixes)
		}
	}
	if err := changed.readInputs(); err != nil {
		return nil, err
	}
	return changed, nil
}

// unread returns a copy whose tree may be changed, and must then be read.
func (s *Scenario) unread() *Scenario {
	return &Scenario{
		Name: s.Name, Title: s.Title, Paper: s.Paper, Claims: s.Claims, Ranges: s.Ranges,
		origin: s.origin, tree: s.tree, pinned: s.pinned, customModel: s.customModel, dynamics: s.dynamics,
		assumptions: s.assumptions,
	}
}

func (s *Scenario) apply(setting Setting) (path string, err error) {
	value := &node{kind: scalarNode, text: setting.Value}
	if _, err := strconv.ParseFloat(setting.Value, 64); err != nil {
		var fault *Error
		if value, fault = parseTree([]byte(setting.Value)); fault != nil {
			return "", &Error{s.origin.ref, 0, setting.Key, fault.Reason}
		}
		value.forgetLines()
	}
	return s.put(setting.Key, value)
}

func (n *node) forgetLines() {
	n.line = 0
	for _, item := range n.items {
		item.forgetLines()
	}
}

// put sets an input in the tree, and returns its path, or "" if it only counts the buyers.
func (s *Scenario) put(key string, value *node) (string, error) {
	path := s.resolve(key)
	if reason := s.checkTerm(path, value); reason != "" {
		return "", &Error{s.origin.ref, value.line, key, reason}
	}
	if section := steps(path)[0]; !slices.Contains(inputSections, section) {
		return "", &Error{s.origin.ref, value.line, key, "not an input; " + suggest.Unknown("section", section, inputSections)}
	}
	if path == "buyers" && value.kind == scalarNode {
		return "", s.resize(value)
	}
	s.pin(path, value)
	tree, reason := s.tree.with(steps(path), value)
	if reason != "" {
		return "", &Error{s.origin.ref, value.line, key, reason}
	}
	s.tree = tree
	return path, nil
}

// resolve returns the path of the input that a symbol names, or else the key.
func (s *Scenario) resolve(key string) string {
	if strings.Contains(key, ".") || key == "model" {
		return key
	}
	sections := []string{"symbols"}
	if s.tree.get("parameters") != nil || s.tree.get("events") != nil {
		sections = []string{"parameters", "policy", "symbols"}
	}
	matches := []func(name string) bool{func(name string) bool { return formula.Canonical(name) == formula.Canonical(key) }}
	if !slices.Contains(inputSections, key) {
		matches = append(matches, func(name string) bool { return formula.SameName(name, key) })
	}
	for _, match := range matches {
		for _, section := range sections {
			names := cmp.Or(s.tree.get(section), &node{})
			switch at := slices.IndexFunc(names.keys, match); {
			case at < 0:
			case section == "parameters":
				return "parameter." + names.keys[at]
			case section == "symbols" && isPath(names.items[at].text):
				return names.items[at].text
			default:
				return section + "." + names.keys[at]
			}
		}
	}
	return key
}

// checkTerm refuses to set a custom model's parameter or decision that it lacks,
// since a mistyped name would otherwise change nothing.
func (s *Scenario) checkTerm(path string, value *node) (reason string) {
	parts := steps(path)
	if s.tree.get("events") == nil || len(parts) > 2 || parts[len(parts)-1] == "solve" {
		return ""
	}
	isCount := func(t description.Term) bool { return t.Path == path && t.Whole }
	if x, isNumber := parseNumber(value); isNumber && x != math.Trunc(x) && description.Of(s) != nil && slices.ContainsFunc(description.Of(s).Terms, isCount) {
		return "it is a count, so expected a whole number"
	}
	var names []string
	for _, section := range []string{"parameters", "policy"} {
		keys := cmp.Or(s.tree.get(section), &node{}).keys
		if len(parts) == 2 && parts[0] == section && description.Of(s) != nil && !slices.Contains(keys, parts[1]) {
			return suggest.Unknown("name", parts[1], keys)
		}
		names = append(names, keys...)
	}
	if len(parts) == 1 && !slices.Contains(inputSections, parts[0]) {
		return suggest.Unknown("parameter or decision", path, names)
	}
	return ""
}

// steps turns a path into keys of the tree.
func steps(path string) []string {
	parts := strings.SplitN(path, ".", min(maxNesting, strings.Count(path, ".")+1))
	if plural := slices.IndexFunc(inputSections, func(section string) bool { return strings.TrimSuffix(section, "s") == parts[0] }); plural >= 0 {
		parts[0] = inputSections[plural]
	}
	return parts
}

// with returns a copy of n with value at path, or the reason why not.
func (n *node) with(path []string, value *node) (*node, string) {
	if len(path) == 0 {
		return value, ""
	}
	step, rest := path[0], path[1:]
	number, notNumber := strconv.Atoi(step)
	switch absent := n == nil || n.kind == nullNode; {
	case absent && notNumber == nil && number != 1:
		return nil, "there is no such list to change an entry of; set the whole list, as in [1, 3]"
	case absent && notNumber == nil:
		n = &node{kind: listNode, items: []*node{nil}}
	case absent:
		n = &node{kind: mapNode}
	case n.kind == scalarNode && number == 1:
		return n.with(rest, value)
	case n.kind == scalarNode:
		return nil, fmt.Sprintf("%.40q is a single value, and has no %q", n.text, step)
	}
	changed := &node{kind: n.kind, line: n.line, keys: n.keys, items: slices.Clone(n.items)}
	first, last := number-1, number-1
	switch {
	case n.kind == mapNode:
		if first = slices.Index(n.keys, step); first < 0 && value.kind == nullNode {
			return n, ""
		} else if first < 0 {
			first, changed.keys, changed.items = len(n.keys), append(slices.Clip(n.keys), step), append(changed.items, nil)
		}
		last = first
	case step == "i":
		first, last = 0, len(n.items)-1
	case first < 0 || first >= len(n.items):
		return nil, fmt.Sprintf("the list has no entry %q; allowed: 1 to %d, or i for all", step, len(n.items))
	}
	for i := first; i <= last; i++ {
		var reason string
		if changed.items[i], reason = changed.items[i].with(rest, value); reason != "" {
			return nil, reason
		}
	}
	if n.kind == mapNode && len(rest) == 0 && value.kind == nullNode {
		changed.keys, changed.items = slices.Delete(slices.Clone(n.keys), first, first+1), slices.Delete(changed.items, first, first+1)
	}
	return changed, ""
}
