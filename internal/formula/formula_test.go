package formula_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/formula"
	. "example.com/stocktake.git/internal/testkit"
)

// A symbol's path is its value; d has 10 and 30 for two buyers.
func scopeOf(definitions string, more ...formula.Symbol) *formula.Scope {
	symbols := []formula.Symbol{{Name: "d", Path: "buyer.i.d"}, {Name: "D", Definition: "sum(d)"}}
	for _, pair := range strings.Fields(definitions) {
		name, value, _ := strings.Cut(pair, "=")
		symbols = append(symbols, formula.Symbol{Name: name, Path: value})
	}
	return Must(formula.NewScope(append(symbols, more...)))
}

var usual = scopeOf(`P=8 λ=3 h₀=5 in=5 A=2 n=4 rho=0.25 h_b=7 q=6 Q^*=9 \bar{q}=11 Qhat=13 a'=17 x=-2 q^v=19 c_{1,2}=23`)

func evaluateIn(scope *formula.Scope, text string) (formula.Number, error) {
	f, err := scope.Parse(text, formula.Context{})
	if err != nil {
		return formula.Number{}, err
	}
	n, _, err := f.At(2, 0, func(path string) (x float64, err error) {
		_, err = fmt.Sscan(strings.NewReplacer("buyer.1.d", "10", "buyer.2.d", "30").Replace(path), &x)
		return x, err
	})
	return n, err
}

func expectValues(t *testing.T, scope *formula.Scope, tolerance float64, wanted map[string]float64) {
	t.Helper()
	for text, want := range wanted {
		got, err := evaluateIn(scope, text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		Near(t, text, got.X, want, tolerance*max(1, math.Abs(want)))
		plain := Must(scope.Parse(text, formula.Context{})).String()
		if again, err := evaluateIn(scope, plain); err != nil || math.Abs(again.X-got.X) > 1e-14*math.Abs(got.X) {
			t.Errorf("%s is read as %s, which gives %v, %v", text, plain, again, err)
		}
	}
}

func TestArithmeticAsMathematiciansExpectIt(t *testing.T) {
	expectValues(t, usual, 1e-14, map[string]float64{
		"1/2": 0.5, "-2^2": -4, "2^3^2": 512, "2^-1": 0.5, "2^-1*4": 2, "2*-3": -6, "8/4/2": 1, "7 - 2 - 1": 4, "2**3": 8, "-P^2/2": -32, "2^+3": 8,
		"9223372036854775807 + 1": 9223372036854775808, "010": 10, "1e3": 1000, ".5": 0.5, "P*-A^2": -32, "P**A": 64,
		"λ × h₀ − P·2": -1, "λ² + [1 + {2}]": 12, "in": 5, "√(P*2)": 4, "A⁻¹": 0.5, "log(P)^2": math.Log(8) * math.Log(8),
		"sqrt(9) + abs(-2) + floor(2.7) + ceil(2.1)": 10, "log(exp(2))": 2, "min(3, 1, 2) + max(1, 4)": 5, "floor(0.3/0.1)": 3,
		"cdf(quantile(0.975))": 0.975, "loss(0) - pdf(0)": 0, "pdf(0)*sqrt(2*pi)": 1, "Φ(0)": 0.5,
		"sum(d^2)": 1000, "sum(d/D)": 1, "sum(d*sum(d))": 1600, "∑(d)": 40, "Σ(d)/2": 20,
	})
}

func TestFormulasAsPapersPrintThem(t *testing.T) {
	expectValues(t, usual, 1e-14, map[string]float64{
		"2AP": 32, "0.5 h_b q": 21, "n(1 − ρ)": 3, "h_bq": 42, "2Aq^2": 144, "q^2h_0": 180, "(A + 1)(A - 1)": 3, "2sqrt(n)": 4, "Aexp(0)": 2, "Ae^0": 2, "2πA": 4 * math.Pi,
		"Q* = √(2AP/A)": 4, "TC(q, n) = Aq": 12, "Q*/λ": 3, "𝐴𝑃": 16, "½q": 3, "Aⁿ": 16, "√n": 2, "|x|": 2, "A|x + 1|": 2, "n!": 24, "n 2^A": 16,
		"(x)^+ + (q)^+": 6, "A(q - P)^+ + n(P - q)^+": 8, "(x)⁺": 0, "a′ + a'": 34,
		`$\frac{A}{n}$`: 0.5, `\dfrac{1}{2}q`: 3, `\tfrac12 q`: 3, `\frac An`: 0.5, `\frac\rho2`: 0.125, `{A \over n}`: 0.5, `\frac{q}{2}\left(n - 1\right)`: 9,
		`$$Q^{*} = \sqrt{\frac{2AP}{A}}. \tag{3}$$`: 4, `\sqrt[3]{P}`: 2, `\sqrt n A`: 4, `\bigl(A\bigr) \cdot n \times 2`: 16, `A\,n\;q\!\quad`: 48, `\[ A \]`: 2,
		"\\begin{equation}\\label{eq:c}\n C &= A \\\\ &+ n,\n\\end{equation}": 6,
		`\rho + \varrho + rho`: 0.75, `h_{b} + h_\mathrm{b} + h_{\text{b}} + h_0 + h_{0} + h0`: 36, `\lambda^2 A`: 18, `A^n q`: 96, `2\lambda\rho`: 1.5, `A^\lambda q`: 48,
		`Q^* + Q^\ast + Q^{\star}`: 27, `Q^{*2}`: 81, `\bar q + \overline{q} + \hat{Q} + a^\prime`: 52, `2\bar{q}A`: 44, `h^2_b`: 49, `nq^v + q^{v}`: 95, `c_{1,2}A`: 46,
		`\ln e`: 1, `\exp\left(0\right)`: 1, `\mathrm{e}^{-A + 2}`: 1, `\operatorname{max}(1, 2)`: 2, `\min\{A, n\} + \max\left[A, n\right]`: 6, `\log_2 P`: 3, `\log_{10}(100)`: 2, `\ln^2(e^3)`: 9,
		`\lfloor q/n \rfloor + \left\lceil \frac{q}{n} \right\rceil`: 3, `\Phi(0) + \phi(0)\sqrt{2\pi}`: 1.5, `\Phi^{-1}(0.5)`: 0, `[q - P]^+ + \left[P - q\right]^{+}`: 2, `\left|x\right|`: 2, `\binom{n}{2}`: 6,
		`Q* + q`: 15, `\max\left\{ {0,\;q - n} \right\}`: 2, `(x)^{-} + (q)_+`: 8, `\bar{\Phi}(0)`: 0.5, `\Gamma(n)`: 6, `{n \choose 2}`: 6, `\boxed{Max(1, 2)}`: 2, `\sqrt4 q`: 12, `\int_0^1 {6 dt}`: 6,
		`\sum_{j=1}^{n} j^2 + 1`: 31, `\sum\limits_{k=0}^n Ak`: 20, `\prod_{j=1}^{n} j`: 24, `\sum_{i=1}^{m} d_i`: 40, `\sum_i \frac{d_i}{\sum_j d_j}`: 1, `\sum_{j=1}^{A} d_j^2`: 1000,
		`\int_0^A t\,dt`: 2, `\int_{0}^{1} \int_0^y 6 \,\mathrm{d}z \,\mathrm{d}y + 1`: 4, `\int_0^1 Audu`: 1, `\int_0^A dt`: 2,
		`\begin{cases} 1 & \text{if } n < 2 \\ 2, & \text{if $2 \le n \leq 4$}, \\ 3 & \text{otherwise}. \end{cases}`: 2,
		`A\left\{\begin{array}{ll} 1 & n = 1 \\ q & n \ne 1 \text{ and } A \geq 2 \end{array}\right.`:                 12,
	})
}

func TestConditionsAndFunctions(t *testing.T) {
	expectValues(t, usual, 1e-13, map[string]float64{
		"(n > 3) + (n >= 4) + (n < 4) + (n <= 3) + (n == 4) + (n != 4)": 3, "1 < A < 3 and not n < 0 or 0": 1, "if(x > 0, sqrt(x), 7)": 7, "not 1 or 1": 1,
		"round(2.5) + factorial(5) + choose(52, 5)": 2599083, "erf(1)": math.Erf(1), "sin(pi/6) + cos(0)": 1.5, "lambertw(e)": 1, "lambertw(-0.3)": -0.4894022271802149, "lambertw(1e100)": 224.8431064451185,
		"poisson_pmf(2, 3)": 4.5 * math.Exp(-3), "poisson_cdf(1, 3)": 4 * math.Exp(-3), "poisson_pmf(0, 0) + poisson_cdf(-1, 2)": 1,
		"sum(j, j, 3, 2)": 0, "product(n, n, 1, n)": 24, "sum(sum(i*j, i, 1, j), j, 1, 3)": 25, "sum(d_k, k, 1, 2)": 40,
	})
}

func TestLoopsKeepWithinTheirErrorBounds(t *testing.T) {
	for text, want := range map[string]float64{
		"integral(exp(-t), t, 0, inf)": 1, "integral(pdf(z), z, -inf, inf)": 1, "integral(1/sqrt(t), t, 0, 4)": 4, "integral(1/t^2, t, 1, inf)": 1, "integral(t, t, 2, 0)": -2,
		"integral(t*pdf((t - 5000)/0.3)/0.3, t, 0, inf)": 5000, "integral(abs(t - 1/3), t, 0, 1)": 5.0 / 18, "integral(t > 0.7, t, 0, 1)": 0.3, "integral(exp(-1e4*t), t, 0, 50)": 1e-4,
		"integral(floor(t), t, 0, 3.6)": 4.8, "integral(ceil(t), t, 0, 10.001)": 55.011, "integral(floor(t), t, 0, 300)": 44850,
		"integral(if(t^2 > 0.468, exp(-t), 0), t, 0, inf)": math.Exp(-math.Sqrt(0.468)), "integral(floor(t)*exp(-t/2.5)/2.5, t, 0, inf)": 1 / math.Expm1(0.4),
		"integral(pdf(t), t, -inf, 2000)": 1, "integral(pdf(t), t, -1e4, 2e4)": 1, "integral(pdf(t - 100) + pdf(t + 30000), t, -inf, inf)": 2,
		"integral(exp(-t*t), t, -1e6, 3e6)": math.SqrtPi, "integral(exp(-(t/300 - 1)^2*1e6), t, 0, inf)": 0.3 * math.SqrtPi,
		"integral(t^2 > 49 and t^2 < 49.5, t, 0, 100)": math.Sqrt(49.5) - 7, "integral(abs(sin(t))*exp(-t), t, 0, inf)": 0.5 / math.Tanh(math.Pi/2),
		"integral(pdf((ln(t) - ln(22.7))/0.001)/(0.001*t), t, 0, inf)": 1,
		"integral(t^60*exp(-t), t, 0, inf)/factorial(60)":              1, "integral((z - 3)*pdf(z), z, 3, inf) - loss(3)": 0, "integral(log(t), t, 0, 1)": -1,
		"sum(0.5^j, j, 0, inf)": 2, "sum(j*poisson_pmf(j, 3000), j, 0, inf)": 3000, "sum(30^j/factorial(j), j, 0, inf)/exp(30)": 1,
		"root(y^2 - 2, y, 0, 5)": math.Sqrt2, "root(cdf(z) - 0.5, z, -3, 4)": 0, "root(log(y) - 9, y, 0, inf)": math.Exp(9), "root(integral(2*t, t, 0, y) - 9, y, 0, 10)": 3,
	} {
		got := Must(evaluateIn(usual, text))
		if Near(t, text, got.X, want, got.Bound+1e-15*math.Abs(want)); got.Bound > 1e-9*max(1, math.Abs(want)) {
			t.Errorf("%s has the bound %g", text, got.Bound)
		}
	}
	slow := Must(evaluateIn(usual, "sum(1/j^2, j, 1, inf)"))
	Near(t, "a slow sum", slow.X, math.Pi*math.Pi/6, slow.Bound)
	for text, lost := range map[string]bool{
		"exp(800)/exp(800)": true, "1/(1 - cdf(9))": true, "root(y^2 - 2, y, -5, 5)": true, "root(1/(y - 1.1), y, 0, 5)": true, "root(y, y, 1, 2)": true, "integral(1, t, 0, inf)": true,
		"integral(1/t, t, 0, 1)": true, "integral(floor(1e6*t), t, 0, 1)": true, "sum(1/j, j, 1, inf)": true, "root((y - 1)*(y - 1.2)*(y - 50), y, 0, 100)": true,
		"1/(n - 4)": false, "sqrt(x)": false, "log(n - 4)": false, `\begin{cases} 1 & n < 0 \end{cases}`: false,
	} {
		if got := Must(evaluateIn(usual, text)); math.IsInf(got.Bound, 1) != lost || (!lost && !math.IsNaN(got.X-got.X)) {
			t.Errorf("%s is %+v", text, got)
		}
	}
}

func TestAUsersSymbolWinsOverANewName(t *testing.T) {
	expectValues(t, scopeOf("e=3 round=2 if=5 inf=7 and=11 A=2 B=3 AB=100 rho=1 ρ=2 h_0=3 h0=4 p=1 i=2 loss=6 φ=9"), 1e-15, map[string]float64{
		"e^2": 9, "round(1 + 1)": 4, "if + inf + and": 23, "2*AB": 200, `2\mathit{AB}`: 200, `rho + 10\rho`: 21, `h_{0} + 10h0`: 43, "pi": math.Pi, "loss*2": 12, "loss(0) - φ(0)": 0,
	})
}

func TestMistakesAndAmbiguitiesAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"P + zy": `column 5: unknown symbol "zy"`, "(1 + 2": "never closed", "1 +": "missing here", "": "missing here", "sqrt(1, 2)": "takes one argument", "1,5": "decimals with a point",
		"d": "inside sum(…)", "1 // 2": "cannot stand here", `"a"`: "not arithmetic", "1..3": "column", "P > 1 ? 1 : 0": "not arithmetic", "1 + 2)": "no partner",
		"let x = 1; x": "column", "len(P)": "not a function", "1e999": "not a usable number", "P.cost": "under symbols",
		strings.Repeat("(", 65) + "1" + strings.Repeat(")", 65): "at most 64 deep", strings.Repeat("1+", 2000) + "1": "at most 4000 characters", strings.Repeat("√", 99) + "2": "at most 64 deep",
		"A/2n": "column 4: this can be read in two ways; write either (A/2)*n or A/(2*n)", "1/2 Aq": "two ways", "A/n(1 - ρ)": "two ways", "√2A": "sqrt(2)*A or sqrt(2*A)", `\ln 2A`: "two ways",
		"e^-An": "e^(-A)*n or e^(-A*n)", "e^2A": "two ways", `2\frac12`: "(2 + 1/2)", "q 2": "q^2 for a power", "q2": "unknown symbol", "1 000": "no spaces", "Aq (12)": "equation's number", "A(q)": "function of q",
		"q^2 = An": "only a name may stand before =", "2q = A": "only a name", "C = A = n": "only once", "P^*": "drop the star", `A + \foo{1}`: `column 5: \foo is not`, `\int A dt`: "both limits",
		"\frac{1}{2}": `eaten the backslash of \frac`, "2\theta": `eaten the backslash of \theta`, "n(1 - \rho)": `\rho; put the formula in 'single quotes'`,
		`\sum_{j=1}^{z} j`: `unknown symbol "z"`, `\sum_{i=2}^{m} d_i`: "all of them", `\sum_i \sum_j d_i d_j`: "another buyer", `\sum_{i=1}^{n} d_i`: "must run to their number",
		`q \wedge n`: "write min(a, b)", `A - \\ - n`: "line break", `\mathcal{A}`: "unknown symbol", "A^{(2)}": "label", "e−Aq": "two ways", "q ¼ An": "¼ for =",
		"sum(1, j, 1, 1e9)": "50000000 steps", `\begin{cases} 1 & n \end{cases}`: "needs a condition",
	} {
		_, err := evaluateIn(usual, text)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: want %q, got %.200v", text, want, err)
		}
	}
	for text, want := range map[string]string{"2AB": "either A*B or AB", "ABC": "two ways", "A* B": "two ways", `\phi(A + 1)`: "two ways"} {
		_, err := evaluateIn(scopeOf("A=1 A*=5 B=2 AB=3 C=4 φ=2"), text)
		Refused(t, err, want)
	}
	_, err := formula.NewScope([]formula.Symbol{{Name: "a", Definition: "2b"}, {Name: "b", Definition: "a + 1"}})
	Refused(t, err, "a → b → a")
}

func TestSubExpressionsThatDoubleTakeLinearTime(t *testing.T) {
	symbols := []formula.Symbol{{Name: "x0", Path: "5"}}
	for i := 1; i <= 100; i++ {
		symbols = append(symbols, formula.Symbol{Name: fmt.Sprint("x", i), Definition: fmt.Sprintf("x%d + x%[1]d", i-1)})
	}
	scope := Must(formula.NewScope(symbols))
	Close(t, "x100", Must(evaluateIn(scope, "x100")).X, 5*math.Pow(2, 100), 0)
	Close(t, "compiled", compiled(scope, "x100")(), 5*math.Pow(2, 100), 0)
}

func FuzzFormula(f *testing.F) {
	for _, text := range []string{
		"-P^2/(λ − 1)", "sum(d*max(h₀, 1e3))", "√(2)²", "2AP", "[{(", "min(,)", `Q^* = \sqrt[3]{\frac{2A\bar{q}}{h_{b}}}.`, `\sum_{j=1}^{n} \int_0^j t\,dt`, "root(y - 1, y, 0, n)",
		`\begin{cases} 1 & \text{if } n < 2 \\ [x]^+ & \text{otherwise} \end{cases}`, `h^2_b q^v \ln x |x|! \Phi^{-1}(\mathrm{e})`, `\sum_i d_i`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		scope := Must(formula.NewScope(usual.Symbols()))
		parsed, err := scope.Parse(text, formula.Context{})
		if located, ok := errors.AsType[*formula.Error](err); ok {
			if located.Column < 1 || located.Column > len(text)+1 || located.Error() == "" {
				t.Fatalf("%+v", located)
			}
			return
		} else if err != nil {
			t.Fatal(err)
		}
		// What is shown as read must itself be read so, unless it has grown past a limit.
		plain := parsed.String()
		again, err := scope.Parse(plain, formula.Context{})
		if err != nil && !strings.Contains(err.Error(), "at most") || err == nil && again.String() != plain {
			t.Fatalf("%s is read as %s, and that as %v, %v", text, plain, again, err)
		}
		if !parsed.Root.Any(func(n *formula.Node) bool { return n.Op >= formula.Sum }) {
			_, _ = evaluateIn(scope, text) // it must not panic
		}
	})
}
