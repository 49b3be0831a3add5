package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
)

const (
	maxClaims = 200_000 // in one file
	maxRanges = 200
)

// Claim is something said about a quantity: a Value, or a Formula.
type Claim struct {
	Quantity string
	Value    *float64
	// LastDigit is one unit of the last digit with which Value was written.
	LastDigit float64
	Formula   string
	// Relation makes it a condition: against Formula or another case, or a trend with the
	// input at the path Input.
	Relation Relation
	Input    string

	Source      string
	Tolerance   *float64 // relative
	Approximate bool
	Erratum     string // why it is known to be wrong
	// Gravity sorts an erratum: result (the default), slip or digits.
	Gravity string
	// Holds says at which policies a formula is claimed. It is empty if the file does not say.
	Holds Policies `json:",omitempty"`
	Line  int

	otherCase    *node
	assume       *node
	inputPattern string
	buyer        int    // whom i stands for
	pattern      string // the quantity, with its i
}

// Policies are those at which a formula that reads a decision is claimed.
type Policies string

// The values of holds.
const (
	Everywhere Policies = "everywhere"
	AtBest     Policies = "at-best"
)

// Buyer returns the number of the buyer for whom a claim on buyer.i is made, or 0.
func (c Claim) Buyer() int { return c.buyer }

func (c Claim) forBuyer(number int) Claim {
	if c.Quantity, c.buyer = formula.ForBuyer(c.pattern, number), number; formula.PerBuyer(c.inputPattern) {
		c.Input = formula.ForBuyer(c.inputPattern, number)
	}
	return c
}

// Range is the values over which an input is varied to test a formula.
type Range struct {
	Key       string // the input's path
	Symbol    string // its name in formulas, if it has one
	Low, High float64
	Whole     bool
}

func lastDigit(text string) float64 {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent) // 0 if there is none
	return math.Pow10(min(power, 100) - len(decimals))
}

// readClaim adds a claim, or one for each buyer if its quantity has an i.
func readClaim(s *section, source string) {
	c := Claim{
		Quantity: s.text("quantity"), Formula: s.text("formula"), Source: s.text("source"),
		Erratum: s.text("erratum"), Approximate: s.flag("approximate", false), Line: s.node.line,
	}
	if c.Source == "" {
		c.Source = source
	}
	s.declare("tolerance", nonNegative.shape)
	s.declare("value", anyNumber.shape)
	if tolerance := s.get("tolerance"); tolerance != nil {
		c.Tolerance = new(s.number(tolerance, s.at("tolerance"), nonNegative))
	}
	value, each := s.get("value"), formula.PerBuyer(c.Quantity)
	if c.Gravity = s.choice("gravity", "result", "slip", "digits"); c.Erratum != "" && c.Gravity == "" {
		c.Gravity = "result"
	}
	c.Holds = Policies(s.choice("holds", string(Everywhere), string(AtBest)))
	c.assume = assumeOf(s)
	s.checkAssumptions(c.assume, s.at("assume").String())
	forms := len(slices.DeleteFunc([]string{"value", "formula"}, func(key string) bool { return s.get(key) == nil || s.get(key).text == "" }))
	switch forms += readCondition(s, &c); {
	case c.Quantity == "":
		s.refuse("quantity", "missing key; expected a name such as total.cost")
	case forms != 1:
		s.refuse("value", "a claim needs a value or a formula, and not both; or else one of at_most, at_least, rises_with and falls_with")
	case c.Approximate && c.Relation != "":
		s.refuse("approximate", "a condition holds or fails; give a tolerance instead")
	case c.Approximate && c.Erratum != "":
		s.refuse("erratum", "a claim is an approximation or an erratum, not both")
	case c.Holds != "" && value != nil:
		s.refuse("holds", "it is for a formula or a condition; a value is held at the scenario's own policy")
	case value != nil:
		c.Value, c.LastDigit = new(s.number(value, s.at("value"), anyNumber)), lastDigit(value.text)
	case c.Relation == "":
		s.formula(s.get("formula"), s.at("formula"), formula.Context{Buyer: each})
	}
	scenario := s.scenario
	if !each {
		scenario.Claims = append(scenario.Claims, c)
		return
	}
	if len(scenario.Claims)+scenario.Members() > maxClaims {
		s.refuse("quantity", "a file may have at most %d claims", maxClaims)
		return
	}
	c.pattern, c.inputPattern = c.Quantity, c.Input
	for number := 1; number <= scenario.Members(); number++ {
		scenario.Claims = append(scenario.Claims, c.forBuyer(number))
	}
}

func (r *reader) readClaims(claims *node, path, source string) {
	if claims == nil {
		return
	}
	if claims.kind != listNode {
		r.fail(claims, path, "expected a list of claims, each starting with a dash")
		return
	}
	for i, n := range claims.items {
		r.read(n, path+"."+strconv.Itoa(i+1), func(s *section) { readClaim(s, source) })
	}
}

func (r *reader) readRanges(ranges *node) {
	if ranges == nil {
		return
	}
	if ranges.kind != mapNode {
		r.fail(ranges, "ranges", "expected a mapping of inputs to [low, high]")
		return
	}
	givenBy := map[string]string{}
	for i, key := range ranges.keys {
		paths := []string{r.scenario.resolve(key)}
		if pattern := paths[0]; formula.PerBuyer(pattern) {
			paths = nil
			for number := 1; number <= r.scenario.Members(); number++ {
				paths = append(paths, formula.ForBuyer(pattern, number))
			}
		}
		if len(r.scenario.Ranges)+len(paths) > maxRanges {
			r.fail(ranges, "ranges", "at most %d inputs may be varied", maxRanges)
		}
		for _, path := range paths {
			earlier, twice := givenBy[path]
			if twice && formula.PerBuyer(r.scenario.resolve(key)) && !formula.PerBuyer(r.scenario.resolve(earlier)) {
				continue // one buyer's own range beats that for all
			}
			if twice && formula.PerBuyer(r.scenario.resolve(key)) == formula.PerBuyer(r.scenario.resolve(earlier)) {
				r.scenario.Notes = append(r.scenario.Notes, fmt.Sprintf("The range under %s is not used: %s names the same input, and comes later.", earlier, key))
			}
			if givenBy[path] = key; r.fault == nil {
				r.readRange(ranges.items[i], inputKey{"ranges", key}, path)
			}
		}
	}
}

func (r *reader) readRange(n *node, at inputKey, path string) {
	n, whole := wholeOf(n)
	if n.kind != listNode || len(n.items) != 2 {
		r.fail(n, at.String(), "expected [low, high], or {whole: [low, high]}")
		return
	}
	s := r.scenario
	span := Range{Key: path, Low: r.number(n.items[0], at, anyNumber), High: r.number(n.items[1], at, anyNumber)}
	if span.Low > span.High {
		r.fail(n, at.String(), "expected [low, high], with low at most high")
	}
	// The ends must be values that the input allows. A free symbol allows any:
	// where one makes the schedule invalid, that point is merely infeasible.
	in, known := s.input(path)
	for _, end := range []float64{span.Low, span.High} {
		if keyOf(path).section == "symbols" || (known && s.Policy.Schedule != nil && end > 0) || r.fault != nil {
			continue
		}
		changed, err := s.With(Set(path, end))
		if err != nil {
			r.fail(n, at.String(), "%s", reasonOf(err))
			return
		}
		in, known = changed.input(path)
	}
	if description.Of(s) != nil {
		in.whole = !whole && s.seemsCount(path, n)
	}
	if span.Whole = in.whole || whole; !known {
		r.fail(n, at.String(), "%s is not a number that can be varied", path)
	} else if span.Whole && (span.Low != math.Trunc(span.Low) || span.High != math.Trunc(span.High)) {
		r.fail(n, at.String(), "%s is a count, so its range needs whole numbers", path)
	}
	span.Symbol = s.symbolFor(path)
	s.Ranges = append(slices.DeleteFunc(s.Ranges, func(other Range) bool { return other.Key == path }), span)
}
