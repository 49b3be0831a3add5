package formula

// These tests hold the Compiler, with every choice of its options, against the
// Evaluator. Most formulas take the same floating-point operations in both, and
// must agree to the bit. The others must agree within the Evaluator's bound. Where
// the Evaluator has lost the value, it says nothing of the Compiler's.

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

var seeds = flag.Uint64("seeds", 1, "how many seeds the property test tries")

// inputNames are in the order of their slots. The first two count as fixed.
var inputNames = []string{"a", "b", "c", "x"}

const fixedInputs = 2

// The operands in a template are @ for any formula, and # for one input.
var (
	// exactTemplates have each operation, each function, and each shape for which
	// the Compiler has a closure of its own.
	exactTemplates = append(callTemplates(),
		"(@ + @)", "(@ - @)", "(@*@)", "(@/@)", "(@^@)", "(-@)",
		"(@ < @)", "(@ <= @)", "(@ > @)", "(@ >= @)", "(@ == @)", "(@ != @)", "(@ < @ <= @)",
		"(@ and @)", "(@ or @)", "(not @)", "if(@, @, @)", "if(@ < @, @, @)",
		"min(@, @, @)", "max(@, @, @)", "(@*max(#, 0))", "(@*max(-#, 0))", "normal(@, @)",
		"sum(k*@, k, #, #)", "product(k + @, k, #, #)", "sum(sum(k/m + @, m, k, 3), k, #, 2)",
	)
	// In approximateTemplates the two evaluators may round or stop differently. They
	// stand only at the top of a formula, since a jump above them could magnify that.
	approximateTemplates = []string{
		"@^2", "e^@",
		"integral(@*t^2 + #, t, #, #)", "integral(abs(t - #), t, -3, 4)", "integral(pdf(t - #), t, -inf, inf)",
		"root(y^3 + y - @, y, -inf, inf)", "root(exp(y) - #, y, -5, 5)",
		"sum((1 + abs(#))*0.5^k, k, #, inf)",
	}
)

func callTemplates() []string {
	var templates []string
	for _, f := range functions {
		if f.Unary != nil {
			templates = append(templates, f.Name+"(@)")
		} else {
			templates = append(templates, f.Name+"(@, @)")
		}
	}
	return templates
}

// generator makes random formulas and values.
type generator struct {
	Random
	defined []string // the defined symbols that a formula may use
}

func (g generator) pick(from []string) string { return from[g.IntN(len(from))] }

// fill replaces a template's operands with formulas of at most this depth.
func (g generator) fill(template string, depth int) string {
	var text strings.Builder
	for _, r := range template {
		switch r {
		case '@':
			text.WriteString(g.formula(g.Between(0, depth)))
		case '#':
			text.WriteString(g.pick(inputNames))
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

func (g generator) formula(depth int) string {
	if depth > 0 {
		return g.fill(g.pick(exactTemplates), depth-1)
	}
	switch kind := g.IntN(10); {
	case kind == 0 && g.defined != nil:
		return g.pick(g.defined)
	case kind <= 2:
		// Neither 2 nor e is among these, since they would make a power approximate.
		return g.pick([]string{"0", "1", "3", "0.1", "2.5", "pi", "inf", "(0/0)"})
	}
	return g.pick(inputNames)
}

// value returns an ordinary number, or one at or beside a jump of some function.
func (g generator) value() float64 {
	whole := float64(g.Between(-4, 4))
	switch g.IntN(6) {
	case 0:
		return math.Copysign(0, whole)
	case 1:
		return whole
	case 2:
		return whole + 0.5
	case 3:
		return whole / 2 * (1 + float64(g.Between(-2, 2))*epsilon)
	}
	return whole + g.Float64()
}

// newScope has the inputs, and then the given symbols.
func newScope(defined ...Symbol) *Scope {
	var symbols []Symbol
	for _, name := range inputNames {
		symbols = append(symbols, Symbol{Name: name, Path: name})
	}
	return Must(NewScope(append(symbols, defined...)))
}

// interpret evaluates a formula, in which normal stands for min.
func interpret(scope *Scope, text string, inputs []float64) Number {
	f := Must(scope.Parse(strings.ReplaceAll(text, "normal", "min"), Context{}))
	value, _, err := f.At(0, 0, func(path string) (float64, error) {
		slot, _ := scope.Find(path)
		return inputs[slot], nil
	})
	return Must(value, err)
}

// options are those of a Compiler.
type options struct{ fixed, watch, kinks bool }

func allOptions() []options {
	var all []options
	for _, fixed := range []bool{false, true} {
		for _, watch := range []bool{false, true} {
			for _, kinks := range []bool{false, true} {
				all = append(all, options{fixed, watch, kinks})
			}
		}
	}
	return all
}

func isFixed(scope *Scope, n *Node) bool {
	return !n.Any(func(part *Node) bool {
		if part.Op != Name {
			return part.IsDraw()
		}
		if definition := scope.Definition(part.Slot); definition != nil {
			return !isFixed(scope, definition)
		}
		return part.Slot >= fixedInputs
	})
}

// compileWith returns a formula as a function of the inputs, which uses the same
// slots on each call. It draws the lesser of a distribution's two arguments.
func compileWith(o options, scope *Scope, text string) func(inputs []float64) float64 {
	c := NewCompiler(scope)
	c.Watch = o.watch
	c.Kinks = o.kinks
	if o.fixed {
		c.Fixed = func(n *Node) bool { return isFixed(scope, n) }
	}
	c.Draw = func(_ *Node, args []Func) Func {
		return func(s []float64) float64 { return min(args[0](s), args[1](s)) }
	}
	root := Must(scope.Parse(text, Context{Draws: true})).Root
	var f Func
	if slot, ok := c.SlotOf(root); ok {
		f = func(s []float64) float64 { return s[slot] }
	} else {
		f = c.Compile(root)
	}
	slots := c.Slots()
	return func(inputs []float64) float64 {
		// The other inputs are stale during Prepare, so hoisting one would show.
		copy(slots, inputs[:fixedInputs])
		c.Prepare(slots)
		copy(slots, inputs)
		return f(slots)
	}
}

// identical tells 0 from -0, since their reciprocals differ, but takes all NaNs as one.
func identical(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || (math.IsNaN(a) && math.IsNaN(b))
}

// approximates reports whether a compiled value is within the Evaluator's bound. It
// may be NaN only where rounding swamps the value: with no bounds, an integrand
// that is all rounding noise looks like one that does not converge.
func approximates(got float64, want Number) bool {
	if math.IsNaN(got) {
		return want.Bound > unconverged*math.Abs(want.X)
	}
	return math.Abs(got-want.X) <= want.Bound
}

func TestTheEvaluatorAndTheCompilerAgree(t *testing.T) {
	const rounds = 20
	for seed := range *seeds {
		r := NewRandom(seed)
		tried, compared := 0, 0
		for range rounds {
			// A definition may not draw, and may use an earlier one.
			g := generator{Random: r}
			var defined []Symbol
			for _, name := range []string{"u", "v"} {
				definition := strings.ReplaceAll(g.formula(2), "normal", "min")
				defined = append(defined, Symbol{Name: name, Definition: definition})
				g.defined = append(g.defined, name)
			}
			scope := newScope(defined...)
			for _, template := range exactTemplates {
				compared += checkAgreement(t, g, scope, g.fill(template, 2), true)
				tried += pointsEach
			}
			for _, template := range approximateTemplates {
				compared += checkAgreement(t, g, scope, g.fill(template, 1), false)
				tried += pointsEach
			}
			if t.Failed() {
				t.Fatalf("with seed %d, and the definitions %v", seed, defined)
			}
		}
		if compared < tried/2 {
			t.Errorf("with seed %d, only %d of %d values were not lost", seed, compared, tried)
		}
	}
}

// testsNaN reports whether some condition has an operand with no value. It is then
// NaN in the Evaluator, but true or false in the Compiler.
func testsNaN(scope *Scope, n *Node, inputs []float64) bool {
	isNaN := func(operand *Node) bool { return math.IsNaN(interpret(scope, operand.String(), inputs).X) }
	return n.Any(func(part *Node) bool {
		switch {
		case part.Op == Name && scope.Definition(part.Slot) != nil:
			return testsNaN(scope, scope.Definition(part.Slot), inputs)
		case part.Op == If:
			return isNaN(part.Args[0])
		}
		return part.IsCondition() && slices.ContainsFunc(part.Args, isNaN)
	})
}

// pointsEach is the number of random points at which a formula is evaluated.
const pointsEach = 6

// checkAgreement returns at how many points it could compare a formula's values.
func checkAgreement(t *testing.T, g generator, scope *Scope, text string, exact bool) (compared int) {
	t.Helper()
	compiled := map[options]func([]float64) float64{}
	for _, o := range allOptions() {
		compiled[o] = compileWith(o, scope, text)
	}
	root := Must(scope.Parse(text, Context{Draws: true})).Root
	for range pointsEach {
		inputs := make([]float64, len(inputNames))
		for i := range inputs {
			inputs[i] = g.value()
		}
		want := interpret(scope, text, inputs)
		if want.isLost() || testsNaN(scope, root, inputs) {
			continue
		}
		compared++
		for _, o := range allOptions() {
			got := compiled[o](inputs)
			if !identical(got, want.X) && (exact || !approximates(got, want)) {
				t.Errorf("%s at %v = %v is %+v, but %v compiled with %+v", text, inputNames, inputs, want, got, o)
				return compared
			}
		}
	}
	return compared
}

// The evaluators share their functions, so agreement alone would not show these wrong.
func TestBothEvaluatorsAtAwkwardValues(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		text    string
		x, want float64
	}{
		{"round(x)", -2.5, -3},
		{"round(x)", 2.5, 3},
		{"round(x)", -0.5, -1},
		{"round(x)", math.Nextafter(-2.5, 0), -3},
		{"round(x)", -2.4999, -2},
		{"floor(x)", math.Nextafter(3, 0), 3},
		{"ceil(x)", math.Nextafter(-3, 0), -3},
		{"floor(x)", -0.5, -1},

		// A side that has no value does not matter if the other decides.
		{"x/x > 0.5 and x > 0", 0, 0},
		{"x/x > 0.5 or x == 0", 0, 1},
		{"if(x > 0, x/x, 2)", 0, 2},

		{"1/abs(-x)", 0, inf},
		{"1/max(-x, 0)", 0, inf},
		{"1/min(x, -x)", 0, -inf},

		// Parts of these overflow, long after the whole has vanished.
		{"sum(x^k/factorial(k), k, 0, inf)/exp(x)", 60, 1},
		{"integral(t^x*exp(-t), t, 0, inf)/factorial(x)", 80, 1},
	} {
		scope := newScope()
		inputs := []float64{0, 0, 0, c.x}
		results := map[string]float64{"interpreted": interpret(scope, c.text, inputs).X}
		for _, o := range allOptions() {
			results[fmt.Sprintf("compiled with %+v", o)] = compileWith(o, scope, c.text)(inputs)
		}
		for how, got := range results {
			if !identical(got, c.want) && !(math.Abs(got-c.want) <= 1e-12) {
				t.Errorf("%s at x = %v, %s, is %v, want %v", c.text, c.x, how, got, c.want)
			}
		}
	}
}

// These are the two operations that only the Evaluator has.
func TestTheCompilerKnowsNoBuyersAndNoRepeats(t *testing.T) {
	scope := newScope()
	for _, text := range []string{"sum(x)", "j"} {
		c := NewCompiler(scope)
		f := c.Compile(Must(scope.Parse(text, Context{Counter: true})).Root)
		if got := f(c.Slots()); !math.IsNaN(got) {
			t.Errorf("%s is compiled to %v, want NaN", text, got)
		}
	}
}
