package machine

// Many transits do the same under every draw. All orders that raise the stock to one level are followed by the same
// demand, and differ only in a cost that the demand does not touch. A signature lets a chain see that from one run.
//
// The run has every draw at its centre. Each value that depends on a draw is then a known number plus a function of the
// draws. A sum passes that function on, and any other operation makes a new one from its arguments. So the signature
// lists the arguments of those other operations. It adds the events that fire, and the drawn states in the end. If
// two transits have the same signature, then each of those states is the same in both under every draw, and their
// totals differ by a constant.

import (
	"math"
	"slices"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/law"
)

// maxSignature bounds the work on a formula whose definitions are nested deeply.
const maxSignature = 256

// term is a node of a formula, as a signature sees it.
type term struct {
	value formula.Func
	reads []int // the slots of the states and with values
	draws bool
	isSum bool
	args  []*term
}

type signedStatement struct {
	description.Statement
	*term
}

// signer repeats a run's statements on slots of its own.
type signer struct {
	model    *description.Model
	compiler *formula.Compiler
	terms    map[*formula.Node]*term
	slots    []float64

	statements [][]signedStatement // of each event
	amounts    [][]*term           // of each event
	// onceSettled are read once the instant is settled, and steering decide which events fire.
	onceSettled, steering []*term
	// canSign is false if a draw can steer a transit whatever its states.
	canSign bool

	isDrawn             []bool // by slot: its value depends on a draw of this run
	words               []float64
	hasDrawn, hasFailed bool
}

func newSigner(model *description.Model) *signer {
	s := &signer{model: model, compiler: formula.NewCompiler(model.Scope), terms: map[*formula.Node]*term{}}
	s.canSign = true
	s.compiler.Draw = centreOf
	s.statements = make([][]signedStatement, len(model.Events))
	s.amounts = make([][]*term, len(model.Events))
	for i := range model.Events {
		s.addEvent(i)
	}
	for _, f := range model.Flows {
		if f.Event == none {
			s.onceSettled = append(s.onceSettled, s.termOf(f.Amount.Root))
		} else {
			s.amounts[f.Event] = append(s.amounts[f.Event], s.termOf(f.Amount.Root))
		}
	}
	for _, condition := range model.Require {
		s.onceSettled = append(s.onceSettled, s.termOf(condition.Root))
	}
	s.slots = s.compiler.Slots()
	s.isDrawn = make([]bool, len(model.Scope.Symbols()))
	return s
}

func centreOf(n *formula.Node, args []formula.Func) formula.Func {
	family := law.Named(n.Func.Name)
	return func(slots []float64) float64 {
		l := law.Law{Family: family, A: args[0](slots)}
		if len(args) > 1 {
			l.B = args[1](slots)
		}
		return l.Centre()
	}
}

func (s *signer) addEvent(position int) {
	e := &s.model.Events[position]
	for _, statement := range e.Do {
		s.statements[position] = append(s.statements[position], signedStatement{statement, s.termOf(statement.Value.Root)})
	}
	steering := []description.Expression{e.When, e.Rate, e.Wait()}
	for _, statement := range e.With {
		steering = append(steering, statement.Value)
	}
	for _, expression := range steering {
		if expression.Formula != nil {
			s.steering = append(s.steering, s.termOf(expression.Root))
			s.canSign = s.canSign && !expression.Draws()
		}
	}
}

func (s *signer) termOf(n *formula.Node) *term {
	if t, known := s.terms[n]; known {
		return t
	}
	if n.Op == formula.Name && s.model.Scope.Definition(n.Slot) != nil {
		return s.termOf(s.model.Scope.Definition(n.Slot))
	}
	t := &term{draws: n.IsDraw(), isSum: n.Op == formula.Add || n.Op == formula.Subtract || n.Op == formula.Negate}
	s.terms[n] = t
	t.value = s.compiler.Compile(n)
	if n.Op == formula.Name && !slices.Contains(s.model.Fixed, n.Slot) {
		t.reads = []int{n.Slot}
	}
	for _, arg := range s.argumentsOf(n) {
		t.args = append(t.args, s.termOf(arg))
	}
	for _, arg := range t.args {
		t.draws = t.draws || arg.draws
		t.reads = append(t.reads, arg.reads...)
	}
	t.reads = slices.Compact(slices.Sorted(slices.Values(t.reads)))
	return t
}

// argumentsOf takes a loop as a function of the names in it, since its body has no value of its own.
func (s *signer) argumentsOf(n *formula.Node) (args []*formula.Node) {
	if n.Op < formula.BuyerSum {
		return n.Args
	}
	n.Any(func(part *formula.Node) bool {
		s.canSign = s.canSign && !part.IsDraw()
		if part.Op == formula.Name {
			args = append(args, part)
		}
		return false
	})
	return args
}

func (s *signer) readsDrawn(t *term) bool {
	for _, slot := range t.reads {
		if s.isDrawn[slot] {
			return true
		}
	}
	return false
}

// sign adds what a term's function of the draws depends on, and reports whether it has one.
func (s *signer) sign(t *term) bool {
	if !t.draws && !s.readsDrawn(t) {
		return false
	}
	s.hasFailed = s.hasFailed || len(s.words) > maxSignature
	for _, arg := range t.args {
		if s.hasFailed {
			break
		}
		if !t.isSum {
			s.words = append(s.words, arg.value(s.slots))
		}
		s.sign(arg)
	}
	return true
}

// signFiring is called before an event's statements run.
func (s *signer) signFiring(position int, draws bool, slots []float64) {
	s.hasDrawn = s.hasDrawn || draws
	if !s.hasDrawn || s.hasFailed {
		return
	}
	copy(s.slots, slots[:len(s.isDrawn)])
	s.words = append(s.words, float64(position))
	for _, statement := range s.statements[position] {
		isDrawn := s.sign(statement.term)
		x := statement.value(s.slots)
		switch statement.Op {
		case formula.Add:
			x = s.slots[statement.Slot] + x
		case formula.Subtract:
			x = s.slots[statement.Slot] - x
		default:
			s.isDrawn[statement.Slot] = false
		}
		s.slots[statement.Slot] = x
		s.isDrawn[statement.Slot] = s.isDrawn[statement.Slot] || isDrawn
	}
	if position == s.model.Cycle {
		s.slots[s.model.Clock] = 0
	}
	for _, amount := range s.amounts[position] {
		s.sign(amount)
	}
	s.hasFailed = s.hasFailed || slices.ContainsFunc(s.steering, s.readsDrawn)
}

// signSettled is called once an instant is settled.
func (s *signer) signSettled() {
	// Each part of a signature begins with a word that says what follows, so no two can be read as the same.
	const settled = -1
	if s.hasDrawn {
		s.words = append(s.words, settled)
	}
	for _, t := range s.onceSettled {
		s.sign(t)
	}
}

// CanSign reports whether any transit of the model can have a signature.
func (m *Machine) CanSign() bool {
	if m.signer == nil {
		m.signer = newSigner(m.model)
	}
	return m.signer.canSign && !m.tape.Moves() && m.hazards == nil
}

// Sign has the transit that has been loaded take the centre of each draw, and keep its signature. It needs CanSign.
func (m *Machine) Sign() {
	s := m.signer
	clear(s.isDrawn)
	s.words = s.words[:0]
	s.hasDrawn = false
	s.hasFailed = false
	m.chain.isSigning = true
}

// HasDrawn reports whether a signed transit has fired an event that draws. If not, it has had its only outcome.
func (m *Machine) HasDrawn() bool { return m.signer.hasDrawn }

// AppendSignature adds that of such a transit. It fails if a draw has steered it.
func (m *Machine) AppendSignature(words []float64, coding *Coding) ([]float64, bool) {
	s := m.signer
	s.signSettled()
	words = append(words, m.Totals[simulation.TimeTotal], float64(len(s.words)))
	words = append(words, s.words...)
	for _, i := range coding.States {
		if slot := m.states[i].slot; s.isDrawn[slot] {
			words = append(words, m.slots[slot])
		}
	}
	return words, !s.hasFailed && !slices.ContainsFunc(words, math.IsNaN)
}
