package formula

// This file holds an Evaluator's inputs. They are looked up by path once, and
// kept by slot, so that evaluating a formula handles no strings.

// Values are the numbers that a scope's paths have at one point.
type Values struct {
	Buyers, Buyer int // how many there are, and the one that i stands for, or 0
	// bySlot has one value, or one for each buyer; or none, if it was not read.
	bySlot [][]float64
}

// NewValues returns room for the scope's values, none of which is read yet.
func (s *Scope) NewValues(buyers, buyer int) *Values {
	return &Values{Buyers: buyers, Buyer: buyer, bySlot: make([][]float64, len(s.symbols))}
}

// Read looks up an input, for every buyer if it is summed. If a lookup fails,
// the input is left as it was.
func (v *Values) Read(s *Scope, in Input, lookup func(path string) (float64, error)) error {
	pattern := s.symbols[in.Slot].Path
	count := 1
	if in.Summed {
		count = v.Buyers
	}
	values := make([]float64, count)
	for i := range values {
		path := pattern
		if in.Summed {
			path = ForBuyer(pattern, i+1)
		} else if s.perBuyer[in.Slot] {
			path = ForBuyer(pattern, v.Buyer)
		}
		value, err := lookup(path)
		if err != nil {
			return err
		}
		values[i] = value
	}
	v.bySlot[in.Slot] = values
	return nil
}

// Map returns a copy of the values with a function applied to each, in the order of their slots.
func (v *Values) Map(f func(float64) float64) *Values {
	mapped := &Values{Buyers: v.Buyers, Buyer: v.Buyer, bySlot: make([][]float64, len(v.bySlot))}
	for slot, values := range v.bySlot {
		for _, x := range values {
			mapped.bySlot[slot] = append(mapped.bySlot[slot], f(x))
		}
	}
	return mapped
}

// of returns an input's value for a buyer, which is lost if it was not read.
func (v *Values) of(slot, buyer int) Number {
	values := v.bySlot[slot]
	switch {
	case len(values) == 1:
		return Rounded(values[0])
	case buyer > 0 && buyer <= len(values):
		return Rounded(values[buyer-1])
	}
	return lost
}
