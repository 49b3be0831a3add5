package formula

import (
	"fmt"
	"slices"
)

// Context says what a formula may use beside the scope's symbols.
type Context struct {
	Buyer     bool // it is evaluated for one buyer
	Counter   bool // it is in a repeat, so j is defined
	Condition bool // = compares, and does not name the result
	Draws     bool // it may draw random numbers
}

// Counter is the name of the number of a repeat, from 1.
const Counter = "j"

// Formula is a checked formula. It may be shared between goroutines.
type Formula struct {
	Root  *Node
	Scope *Scope
	// Inputs are the symbols with a path that it reads, in the order met.
	Inputs []Input
	// OverBuyers reports that it sums over the buyers, or is one buyer's.
	OverBuyers bool
}

// Input is a symbol that a formula reads.
type Input struct {
	Slot int
	// Summed reports that it has a value for each buyer, and all are read.
	Summed bool
}

func (f *Formula) String() string { return f.Root.String() }

type parseKey struct {
	text    string
	context Context
}

// Parse reads a formula, or returns the one that it has read before. Its error
// is an *[Error].
func (s *Scope) Parse(text string, context Context) (*Formula, error) {
	key := parseKey{text, context}
	if known, ok := s.parsed.Load(key); ok {
		return known.(*Formula), nil
	}
	root, err := parse(text, s, context)
	if err != nil {
		return nil, err
	}
	if name := s.needsBuyer(root); name != nil && !context.Buyer {
		return nil, &Error{text, max(1, name.column), fmt.Sprintf("%s has a value for each buyer; use it inside sum(…), or in a claim on buyer.i.…", name)}
	}
	f, repeats := s.formulaOf(root)
	if repeats && !context.Counter {
		return nil, &Error{text, 1, fmt.Sprintf("unknown symbol %q in a symbol that it uses; that is defined only in a repeat", Counter)}
	}
	f.OverBuyers = f.OverBuyers || context.Buyer
	s.parsed.Store(key, f)
	return f, nil
}

// formulaOf finds what a tree reads, through the definitions of its symbols.
func (s *Scope) formulaOf(root *Node) (f *Formula, repeats bool) {
	f = &Formula{Root: root, Scope: s}
	seen := map[Input]bool{}
	var walk func(n *Node, summed bool)
	walk = func(n *Node, summed bool) {
		repeats, f.OverBuyers = repeats || n.Op == Repeat, f.OverBuyers || n.Op == BuyerSum
		for _, arg := range n.Args {
			walk(arg, summed || n.Op == BuyerSum)
		}
		if n.Op != Name {
			return
		}
		in := Input{n.Slot, summed && s.byBuyer[n.Slot]}
		if seen[in] {
			return
		}
		seen[in] = true
		if body := s.bodies[n.Slot]; body != nil {
			walk(body, in.Summed)
		} else if at := slices.IndexFunc(f.Inputs, func(other Input) bool { return other.Slot == n.Slot }); at >= 0 {
			f.Inputs[at].Summed = true
		} else {
			f.Inputs = append(f.Inputs, in)
		}
	}
	walk(root, false)
	return f, repeats
}

// Values are the numbers that a scope's paths have at one point.
type Values struct {
	Buyers, Buyer int // how many there are, and the one that i stands for, or 0
	// bySlot has one value, or one for each buyer; or none, if it was not read.
	bySlot [][]float64
}

// NewValues returns room for the scope's values.
func (s *Scope) NewValues(buyers, buyer int) *Values {
	return &Values{buyers, buyer, make([][]float64, len(s.symbols))}
}

// Read looks up an input. It is left without a value if that fails.
func (v *Values) Read(s *Scope, in Input, lookup func(path string) (float64, error)) error {
	path, values := s.symbols[in.Slot].Path, []float64{0}
	if in.Summed {
		values = make([]float64, v.Buyers)
	}
	for i := range values {
		own := path
		if in.Summed {
			own = ForBuyer(path, i+1)
		} else if s.byBuyer[in.Slot] {
			own = ForBuyer(path, v.Buyer)
		}
		var err error
		if values[i], err = lookup(own); err != nil {
			return err
		}
	}
	v.bySlot[in.Slot] = values
	return nil
}

// Map returns the values with a function applied to each.
func (v *Values) Map(f func(float64) float64) *Values {
	mapped := &Values{v.Buyers, v.Buyer, make([][]float64, len(v.bySlot))}
	for slot, values := range v.bySlot {
		for _, x := range values {
			mapped.bySlot[slot] = append(mapped.bySlot[slot], f(x))
		}
	}
	return mapped
}

// At evaluates the formula once, and says how many steps that took. It looks up
// all that it may need, whichever branches it takes.
func (f *Formula) At(buyers, buyer int, lookup func(path string) (float64, error)) (value Number, steps int, err error) {
	e := Evaluator{Scope: f.Scope, Values: f.Scope.NewValues(buyers, buyer)}
	for _, in := range f.Inputs {
		if err := e.Values.Read(f.Scope, in, lookup); err != nil {
			return lost, 0, err
		}
	}
	value, err = e.Evaluate(f)
	return value, e.Steps, err
}
