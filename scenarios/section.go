package scenarios

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/suggest"
)

const (
	maxCount = 10_000_000
	// Products of a few numbers of this size stay far from overflow.
	maxMagnitude = 1e40
)

// domain is the numbers that a key allows.
type domain struct {
	allowed   string
	low, high float64
	whole     bool
}

var (
	anyNumber   = domain{"a number", -maxMagnitude, maxMagnitude, false}
	positive    = domain{"a number above 0", 1 / maxMagnitude, maxMagnitude, false}
	nonNegative = domain{"a number, 0 or more", 0, maxMagnitude, false}
	fraction    = domain{"a number from 0 to 1", 0, 1, false}
	countFrom0  = domain{fmt.Sprintf("a whole number from 0 to %d", maxCount), 0, maxCount, true}
	countFrom1  = domain{fmt.Sprintf("a whole number from 1 to %d", maxCount), 1, maxCount, true}
)

// fault says why x is outside the domain, or is "".
func (d domain) fault(x float64) string {
	switch size := math.Abs(x); {
	case !d.whole && (size > maxMagnitude || (size != 0 && size < 1/maxMagnitude)):
		return fmt.Sprintf("%g is out of range; sizes from %g to %g are allowed", x, 1/maxMagnitude, maxMagnitude)
	case !(x >= d.low && x <= d.high) || (d.whole && x != math.Trunc(x)):
		return fmt.Sprintf("%.15g is not allowed; expected %s", x, d.allowed)
	}
	return ""
}

// parseNumber reads decimal notation only: no NaN, no hexadecimal, and 010 is ten.
func parseNumber(n *node) (float64, bool) {
	if n.kind != scalarNode || strings.Trim(n.text, "0123456789.eE+-") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(n.text, 64)
	return x, err == nil
}

// looksLikeNumber reports digits with a separator, as in 1,000 or 0,5.
func (n *node) looksLikeNumber() bool {
	return strings.ContainsAny(n.text, ", _") && strings.Trim(strings.TrimPrefix(n.text, "-"), "0123456789., _") == ""
}

func (n *node) describe() string {
	return [...]string{"nothing", fmt.Sprintf("%.40q", n.text), "a list", "a mapping"}[n.kind]
}

// reader decodes a tree, and keeps the first fault, so that the code for each
// key need not check.
type reader struct {
	scenario *Scenario
	fault    *Error
	// describing is set while the readers are run to learn the keys. See [Schema].
	describing bool
}

func (r *reader) fail(n *node, path, format string, args ...any) {
	if r.fault == nil && !r.describing {
		r.fault = &Error{r.scenario.origin.ref, n.line, path, fmt.Sprintf(format, args...)}
	}
}

func (r *reader) err() error {
	if r.fault == nil {
		return nil
	}
	if name := r.scenario.origin.caseName; name != "" {
		r.fault.Reason += fmt.Sprintf(" (case %s)", name)
	}
	return r.fault
}

func (k inputKey) String() string { return strings.TrimPrefix(k.section+"."+k.key, ".") }

// number reads a value without recording it as an input.
func (r *reader) number(n *node, at inputKey, d domain) float64 {
	x, ok := parseNumber(n)
	if !ok {
		hint := ""
		if n.looksLikeNumber() {
			hint = ", with a decimal point and no thousands separator"
		}
		r.fail(n, at.String(), "%s is not a finite number; expected %s%s", n.describe(), d.allowed, hint)
	} else if fault := d.fault(x); fault != "" {
		r.fail(n, at.String(), "%s", fault)
		return 0
	}
	return x
}

func (r *reader) input(n *node, at inputKey, d domain) float64 {
	x := r.number(n, at, d)
	r.scenario.inputs[at] = input{value: x, low: d.low, high: d.high, whole: d.whole}
	return x
}

// section is a mapping being read. The keys that are asked for are the ones
// allowed, so no second list of them can fall out of step.
type section struct {
	*reader
	node    *node
	path    string
	allowed []string
	shapes  map[string][]*shape // while describing
}

// read hands a mapping to body, then refuses any key that body did not ask for.
func (r *reader) read(n *node, path string, body func(*section)) {
	if n.kind != mapNode {
		r.fail(n, path, "expected a mapping of keys to values, not %s", n.describe())
		return
	}
	clean := r.fault == nil
	s := section{reader: r, node: n, path: path, allowed: make([]string, 0, 16)}
	body(&s)
	for i, key := range n.keys {
		if clean && !slices.Contains(s.allowed, key) {
			// A mistyped key explains a missing one, so it comes first.
			r.fault = nil
			r.fail(n.items[i], s.at(key).String(), "%s", cmp.Or(misreadKey(key, n.items[i]), suggest.Unknown("key", key, s.allowed)))
			return
		}
	}
}

func (s *section) at(key string) inputKey { return inputKey{s.path, key} }

// get allows a key, and returns its value if it has one.
func (s *section) get(key string) *node {
	if !slices.Contains(s.allowed, key) {
		s.allowed = append(s.allowed, key)
	}
	return s.node.get(key)
}

func (s *section) refuse(key, format string, args ...any) {
	s.fail(s.node.nearest([]string{key}), s.at(key).String(), format, args...)
}

// unused notes the keys that are written, but that the model will not read.
func (s *section) unused(why string, keys ...string) {
	for _, key := range keys {
		if n := s.get(key); n != nil && n.text != "0" {
			s.scenario.Notes = append(s.scenario.Notes, fmt.Sprintf("%s is not used: %s.", s.at(key), why))
		}
	}
}

func (s *section) required(key string, d domain) float64 {
	if s.get(key) == nil {
		s.refuse(key, "missing key; expected %s", d.allowed)
	}
	return s.or(key, d, 0)
}

func (s *section) or(key string, d domain, fallback float64) float64 {
	s.declare(key, d.shape)
	if n := s.get(key); n != nil {
		return s.input(n, s.at(key), d)
	}
	s.scenario.inputs[s.at(key)] = input{value: fallback, low: d.low, high: d.high, whole: d.whole, fallback: true}
	return fallback
}

func (s *section) optional(key string, d domain) *float64 {
	s.declare(key, d.shape)
	if n := s.get(key); n != nil {
		return new(s.input(n, s.at(key), d))
	}
	return nil
}

func (s *section) count(key string, d domain) *int {
	if x := s.optional(key, d); x != nil {
		return new(int(*x))
	}
	return nil
}

// list returns a key's entries. A single value is a list of one.
func (s *section) list(key string) []*node {
	switch n := s.get(key); {
	case n == nil:
		return nil
	case n.kind == listNode:
		return n.items
	default:
		return []*node{n}
	}
}

func (s *section) numbers(key string, d domain) (xs []float64) {
	s.declare(key, func() *shape { return listOrOne(d.shape) })
	if n := s.get(key); n != nil && n.kind == listNode && len(n.items) == 0 {
		s.refuse(key, "the list is empty; each entry must be %s", d.allowed)
	}
	path := ""
	for i, n := range s.list(key) {
		if i == 0 {
			path = s.at(key).String()
		}
		xs = append(xs, s.input(n, inputKey{path, strconv.Itoa(i + 1)}, d))
	}
	return xs
}

func (s *section) counts(key string, d domain) (counts []int) {
	for _, x := range s.numbers(key, d) {
		counts = append(counts, int(x))
	}
	return counts
}

func (s *section) text(key string) string {
	s.declare(key, textShape)
	return s.scalar(key)
}

// texts reads one text, or a list of them.
func (s *section) texts(key string) (all []string) {
	s.declare(key, func() *shape { return listOrOne(textShape) })
	for _, n := range s.list(key) {
		if all = append(all, n.text); n.kind != scalarNode {
			s.refuse(key, "expected text, not %s; put it in quotation marks", n.describe())
		}
	}
	return all
}

func (s *section) scalar(key string) string {
	n := s.get(key)
	if n == nil {
		return ""
	}
	if n.kind != scalarNode {
		s.refuse(key, "expected text, not %s; put it in quotation marks", n.describe())
	}
	return n.text
}

// choice returns one of the choices, in any letter case, or "" if left out.
func (s *section) choice(key string, choices ...string) string {
	s.declare(key, func() *shape { return oneOf(choices) })
	given := s.scalar(key)
	chosen := strings.ToLower(strings.TrimSpace(given))
	if given != "" && !slices.Contains(choices, chosen) {
		s.refuse(key, "%s", suggest.Unknown("value", given, choices))
	}
	return chosen
}

func (s *section) flag(key string, fallback bool) bool {
	switch s.choice(key, "true", "false", "yes", "no") {
	case "":
		return fallback
	case "true", "yes":
		return true
	}
	return false
}

// nested reads the mapping under a key, and reports whether there was one.
func (s *section) nested(key string, body func(*section)) bool {
	s.declare(key, func() *shape { return s.shapeOf(body) })
	n := s.get(key)
	if n != nil {
		s.read(n, s.at(key).String(), body)
	}
	return n != nil
}

// each reads every mapping in a key's list. Their paths are the prefix and a number.
func (s *section) each(key, prefix string, body func(*section)) {
	s.declare(key, func() *shape { return listOrOne(func() *shape { return s.shapeOf(body) }) })
	for i, n := range s.list(key) {
		if s.fault == nil {
			s.read(n, prefix+"."+strconv.Itoa(i+1), body)
		}
	}
}

// maxEntries is the most names that one mapping may define.
const maxEntries = 200

// entries yields a mapping whose keys are the user's own names.
func (s *section) entries(key, what string) iter.Seq2[string, *node] {
	n := cmp.Or(s.get(key), &node{kind: mapNode})
	if n.kind != mapNode || len(n.keys) > maxEntries {
		s.refuse(key, "expected a mapping of at most %d %s", maxEntries, what)
	}
	return func(yield func(string, *node) bool) {
		for i := 0; i < len(n.keys) && len(n.keys) <= maxEntries; i++ {
			if reason := misreadKey(n.keys[i], n.items[i]); reason != "" {
				s.fail(n.items[i], s.at(key).String(), "%s", reason)
			}
			if !yield(n.keys[i], n.items[i]) {
				return
			}
		}
	}
}

// named reads every mapping under a key, each with its name.
func (s *section) named(key string, body func(name string, entry *section)) {
	s.declare(key, func() *shape { return mappingOf(s.shapeOf(func(entry *section) { body("", entry) })) })
	for name, n := range s.entries(key, "names to mappings") {
		path := s.at(key).String() + "." + name
		if !isLabel(name) {
			s.fail(n, path, "a name may have only letters, digits, _ and -")
		}
		if s.fault == nil {
			s.read(n, path, func(entry *section) { body(name, entry) })
		}
	}
}

// misreadKey explains a key that YAML made of something else, or is "".
func misreadKey(key string, value *node) string {
	if _, err := strconv.ParseFloat(key, 64); err == nil && value.kind == nullNode {
		return "a comma ends a value here; write numbers with a decimal point and no thousands separator"
	} else if strings.Contains(key, ":") {
		return fmt.Sprintf("%.40q needs a space after its colon", key)
	}
	return ""
}

// wholeOf unwraps {whole: [low, high]}.
func wholeOf(n *node) (bounds *node, whole bool) {
	if n.kind == mapNode && len(n.keys) == 1 && n.get("whole") != nil {
		return n.get("whole"), true
	}
	return n, false
}

// requiredList refuses a key unless it holds a list of 1 to most entries, and
// returns their number.
func (s *section) requiredList(key string, most int) int {
	switch n := s.get(key); {
	case n == nil:
		s.refuse(key, "missing key; expected a list of %s", key)
	case n.kind != listNode || len(n.items) == 0 || len(n.items) > most:
		s.refuse(key, "expected a list of 1 to %d %s, each starting with a dash", most, key)
	default:
		return len(n.items)
	}
	return 0
}
