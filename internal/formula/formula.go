package formula

// This file checks a parsed tree against the context in which it will be used,
// and lists the inputs that it reads. A scope remembers each formula that passes,
// because a search reads the same scenario again at every point.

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
	// Inputs are the symbols with a path that it reads, itself or through
	// definitions, in the order met.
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

// String returns the formula in plain text, with every product written out.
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
		reason := fmt.Sprintf("%s has a value for each buyer; use it inside sum(…), or in a claim on buyer.i.…", name)
		return nil, &Error{Text: text, Column: max(1, name.column), Reason: reason}
	}
	uses := dependencies{scope: s, seen: map[Input]bool{}}
	uses.collect(root, false)
	if uses.counter && !context.Counter {
		reason := fmt.Sprintf("unknown symbol %q in a symbol that it uses; that is defined only in a repeat", Counter)
		return nil, &Error{Text: text, Column: 1, Reason: reason}
	}
	f := &Formula{Root: root, Scope: s, Inputs: uses.inputs, OverBuyers: uses.buyerSum || context.Buyer}
	s.parsed.Store(key, f)
	return f, nil
}

// dependencies is what a tree reads, itself or through the definitions of its symbols.
type dependencies struct {
	scope *Scope
	seen  map[Input]bool

	inputs   []Input
	counter  bool // it reads j
	buyerSum bool // it sums over the buyers
}

// collect adds what a subtree reads, which may be inside a sum over the buyers.
func (d *dependencies) collect(n *Node, inBuyerSum bool) {
	switch n.Op {
	case Name:
		d.addSymbol(Input{Slot: n.Slot, Summed: inBuyerSum && d.scope.perBuyer[n.Slot]})
	case Repeat:
		d.counter = true
	case BuyerSum:
		d.buyerSum = true
		inBuyerSum = true
	}
	for _, arg := range n.Args {
		d.collect(arg, inBuyerSum)
	}
}

func (d *dependencies) addSymbol(in Input) {
	if d.seen[in] {
		return
	}
	d.seen[in] = true
	if definition := d.scope.definitions[in.Slot]; definition != nil {
		d.collect(definition, in.Summed)
		return
	}
	listed := slices.IndexFunc(d.inputs, func(other Input) bool { return other.Slot == in.Slot })
	if listed < 0 {
		d.inputs = append(d.inputs, in)
		return
	}
	// It is read both for one buyer and for all, and reading all serves both.
	d.inputs[listed].Summed = true
}

// At evaluates the formula once, for one of so many buyers, or for none if buyer
// is 0. It looks up all its inputs, whichever branches it takes, and says how
// many steps the evaluation took.
func (f *Formula) At(buyers, buyer int, lookup func(path string) (float64, error)) (
	value Number, steps int, err error,
) {
	e := Evaluator{Scope: f.Scope, Values: f.Scope.NewValues(buyers, buyer)}
	for _, in := range f.Inputs {
		if err := e.Values.Read(f.Scope, in, lookup); err != nil {
			return lost, 0, err
		}
	}
	value, err = e.Evaluate(f)
	return value, e.Steps, err
}
