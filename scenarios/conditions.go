package scenarios

import (
	"cmp"
	"strings"

	"example.com/stocktake.git/internal/formula"
)

// Relation is what a claim that is a condition says of its quantity.
type Relation string

// The relations. The first two are to a formula, or to the quantity in another case.
const (
	AtMost    Relation = "at_most"
	AtLeast   Relation = "at_least"
	RisesWith Relation = "rises_with"
	FallsWith Relation = "falls_with"
)

// readCondition fills in a claim that is one, and returns how many conditions it has.
func readCondition(s *section, c *Claim) (found int) {
	for _, relation := range []Relation{AtMost, AtLeast} {
		key := string(relation)
		s.declare(key, formulaShape)
		s.declare(key, func() *shape { return mappingOf(&shape{}) })
		n := s.get(key)
		if n == nil {
			continue
		}
		if c.Relation, found = relation, found+1; n.kind == mapNode && len(n.keys) > 0 {
			c.otherCase = n
			_, err := s.scenario.OtherCase(*c)
			if err != nil {
				s.refuse(key, "%s", reasonOf(err))
			}
		} else {
			c.Formula = n.text
			s.formula(n, s.at(key), formula.Context{Buyer: formula.PerBuyer(c.Quantity)})
		}
	}
	for _, relation := range []Relation{RisesWith, FallsWith} {
		if input := s.text(string(relation)); input != "" {
			c.Relation, c.Input, found = relation, s.scenario.resolve(input), found+1
			if _, known := s.scenario.Input(formula.ForBuyer(c.Input, 1)); !known {
				s.refuse(string(relation), "%s is not a number that the scenario gives; name an input, by its path or its symbol", c.Input)
			} else if formula.PerBuyer(c.Input) && !formula.PerBuyer(c.Quantity) {
				s.refuse(string(relation), "%s has a value for each buyer; name one, as in %s", c.Input, formula.ForBuyer(c.Input, 1))
			}
		}
	}
	return found
}

// OtherCase returns the scenario that a claim holds this one against.
func (s *Scenario) OtherCase(c Claim) (*Scenario, error) {
	other := s.unread()
	for i := 0; c.otherCase != nil && i < len(c.otherCase.keys); i++ {
		if _, err := other.put(c.otherCase.keys[i], c.otherCase.items[i]); err != nil {
			return nil, err
		}
	}
	return other, other.readInputs()
}

// Condition words a claim that is one, such as "rises with buyer.1.demand", and is otherwise "".
func (c Claim) Condition() string {
	switch words := strings.ReplaceAll(string(c.Relation), "_", " "); {
	case c.Relation == "":
		return ""
	case c.otherCase != nil:
		return "is " + words + " what it is with " + strings.Trim(c.otherCase.flow(), "{}")
	case c.Input != "":
		return words + " " + c.Input
	default:
		return "is " + words + " " + c.Formula
	}
}

// flow writes a node on one line.
func (n *node) flow() string {
	parts := make([]string, len(n.items))
	for i, item := range n.items {
		if parts[i] = item.flow(); n.kind == mapNode {
			parts[i] = n.keys[i] + ": " + parts[i]
		}
	}
	inside := strings.Join(parts, ", ")
	return [...]string{"none", cmp.Or(n.text, `""`), "[" + inside + "]", "{" + inside + "}"}[n.kind]
}
