package numeric

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// largeShape is where the asymptotic series reach full precision.
const largeShape = 30

// IncompleteGamma returns the regularised incomplete gamma functions P(a, x) and
// Q(a, x) = 1 - P(a, x), each to about twelve digits however small it is. The
// time does not grow with a. Both are NaN unless a is positive and x is 0 or
// more. A Poisson variable of mean x is at most n with probability Q(n+1, x).
func IncompleteGamma(a, x float64) (p, q float64) {
	switch {
	case !Positive(a) || !(x >= 0):
		return math.NaN(), math.NaN()
	case x == 0:
		return 0, 1
	case math.IsInf(x, 1):
		return 1, 0
	case a >= largeShape && x > 0.3*a && x < 2.3*a:
		return uniformExpansion(a, x)
	case x < a:
		// gonum's series are short here. Nearer the peak of a large shape they are
		// not, and it cuts them off in silence.
		if p = mathext.GammaIncReg(a, x); p < 0.9 {
			return p, 1 - p
		}
	}
	q = mathext.GammaIncRegComp(a, x)
	return 1 - q, q
}

// etaSeries holds the coefficients of η, η², … in η/(λ - 1), where
// η²/2 = λ - 1 - ln λ.
var etaSeries = [...]float64{
	-0.3333333333333333, 0.08333333333333333, -0.014814814814814815, 0.0011574074074074073,
	0.0003527336860670194, -0.0001787551440329218, 3.919263178522438e-05, -2.185448510679992e-06,
	-1.85406221071516e-06, 8.296711340953087e-07, -1.7665952736826078e-07, 6.707853543401498e-09,
	1.0261809784240309e-08, -4.382036018453353e-09, 9.14769958223679e-10, -2.5514193994946248e-11,
	-5.830772132550426e-11, 2.4361948020667415e-11, -5.0276692801141755e-12, 1.1004392031956135e-13,
	3.371763262400985e-13, -1.392388722418162e-13, 2.8534893807047445e-14, -5.139111834242572e-16,
	-1.9752288294349442e-15, 8.099521156704561e-16, -1.6522531216398162e-16,
}

// uniformExpansion is Temme's expansion for a large shape, summed by the
// backward recurrence of Gil, Segura and Temme (2012). It needs |η| ≤ 1.
func uniformExpansion(a, x float64) (p, q float64) {
	gap := logGap(a, x)
	eta := math.Copysign(math.Sqrt(2*gap), x-a)
	var sum, next, afterNext float64
	inverse := 1 / a
	for m := len(etaSeries) - 1; m >= 0; m-- {
		next, afterNext = etaSeries[m]+float64(m+2)*inverse*afterNext, next
		sum = sum*eta + next
	}
	correction := sum / (1 + afterNext*inverse) * math.Exp(-a*gap) / math.Sqrt(2*math.Pi*a)
	tail := math.Erfc(math.Sqrt(a*gap)) / 2
	if x < a {
		p = max(0, tail-correction)
		return p, 1 - p
	}
	q = max(0, tail+correction)
	return 1 - q, q
}

// PoissonTerm is xᵃ·e⁻ˣ/Γ(a+1), for a and x of 0 or more: the probability that
// a Poisson variable of mean x equals a. For large a it uses Stirling's series,
// in a form whose big terms cancel on paper (Loader, 2000).
func PoissonTerm(a, x float64) float64 {
	switch {
	case a == 0 || math.IsInf(x, 1):
		return math.Exp(-x)
	case a < largeShape:
		logGamma, _ := math.Lgamma(a + 1)
		return math.Exp(a*math.Log(x) - x - logGamma)
	}
	inverse := 1 / (a * a)
	stirling := (1.0/12 - inverse*(1.0/360-inverse*(1.0/1260-inverse/1680))) / a
	return math.Exp(-a*logGap(a, x)-stirling) / math.Sqrt(2*math.Pi*a)
}

// logGap is λ - 1 - ln λ at λ = x/a, with all its digits near λ = 1.
func logGap(a, x float64) float64 {
	u := (x - a) / a
	if !(math.Abs(u) < 0.4) {
		return u - math.Log(x/a)
	}
	// ln λ = 2·(v + v³/3 + v⁵/5 + …), and u - 2v = u·v.
	v := u / (2 + u)
	sum, power := u*v, 2*v*v*v
	for n := 3.0; math.Abs(power) > 1e-17*sum; n += 2 {
		sum -= power / n
		power *= v * v
	}
	return sum
}
