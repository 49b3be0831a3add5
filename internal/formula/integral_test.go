package formula_test

import (
	"fmt"
	"math"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

func expectIntegral(t *testing.T, text string, want float64) {
	t.Helper()
	got := Must(evaluateIn(usual, text))
	if !(math.Abs(got.X-want) <= got.Bound+1e-12*want) || got.Bound > 1e-9*want {
		t.Errorf("%s is %+v, want %v", text, got, want)
	}
}

func TestASecondPeakIsFoundWhereverItLies(t *testing.T) {
	// A gamma density whose standard deviation is 1% of its mean. Nothing in it marks that place.
	const peak = "exp(3.6862233194551663 + 9999*log(abs(t)/%[1]g) - 10000*(abs(t)/%[1]g - 1))/%[1]g"
	const tolerance = 1e-9
	for mean := 1e-5; mean < 1e14; mean *= 1.9 {
		for _, form := range []string{
			"integral(exp(-t) + " + peak + ", t, 0, inf)",
			"integral(exp(t) + " + peak + ", t, -inf, 0)",
			"integral(1/(1 + t)^2 + " + peak + ", t, 0, 1e15)",
		} {
			text := fmt.Sprintf(form, mean)
			Near(t, text, Must(evaluateIn(usual, text)).X, 2, tolerance)
		}
	}
	expectIntegral(t, "integral(exp(-t) + pdf(log(t/7e4)/1e-4)/(1e-4*t), t, 0, inf)", 2)
}

func TestADensityMayOverflowWhereItVanishes(t *testing.T) {
	for _, density := range []string{
		"exp(-(t - 2000) - exp(2000 - t))", "exp(2000 - t)*exp(-exp(2000 - t))", "e^(2000 - t)*e^(-e^(2000 - t))",
		"exp(2000 - t)/(1 + exp(2000 - t))^2",
	} {
		expectIntegral(t, "integral("+density+", t, -inf, inf)", 1)
		expectIntegral(t, "integral(exp(-t) + "+density+", t, 0, inf)", 2)
	}
}

func TestATailThatIsAPowerIsExtrapolated(t *testing.T) {
	expectIntegral(t, "integral(t^(-1.2), t, 1, inf)", 5)
	expectIntegral(t, "integral(t^(-1.05), t, 1, inf)", 20)
	expectIntegral(t, "integral((3 - t)^(-1.01), t, -inf, 2)", 100)
	slow := Must(evaluateIn(usual, "integral(1/(t*log(t)^4), t, e, inf)"))
	Near(t, "a tail that is no power", slow.X, 1.0/3, slow.Bound)
}

func TestAnIntegralThatCannotBeKnownIsLost(t *testing.T) {
	for _, text := range []string{
		"integral(1/t, t, 1, inf)", "integral(t^(-0.99), t, 1, inf)", "integral(1/(t*log(t)), t, 2, inf)",
		"integral(1/(t*log(t)^2), t, 2, inf)", "integral((2 + sin(log(t)))*t^(-1.01), t, 1, inf)",
		"integral(exp(-log(exp(t))/800), t, 0, 900)", "integral(exp(t)/exp(t), t, 0, 900)",
		"integral(exp(-exp(t)/exp(t - 1)), t, 0, 900)",
	} {
		if got := Must(evaluateIn(usual, text)); !math.IsInf(got.Bound, 1) {
			t.Errorf("%s is %+v", text, got)
		}
	}
}

func TestAnInnerIntegralThatIsConstantIsComputedOnce(t *testing.T) {
	expectIntegral(t, "integral(exp(-r)/integral(exp(-s)/integral(exp(-t), t, 0, inf), s, 0, inf), r, 0, inf)", 1)
}

func TestAPathInAFormulaGetsAHint(t *testing.T) {
	_, err := evaluateIn(usual, "buyer.1.fill_rate > 0.95")
	Refused(t, err, "under symbols, as in {x: buyer.1.fill_rate}")
}

func BenchmarkIntegral(b *testing.B) {
	for name, text := range map[string]string{
		"polynomial":  "integral(t^2 + t, t, 0, 3)",
		"cycle":       "integral(exp(-t/300)*t, t, 0, 1000)",
		"exponential": "integral(t*exp(-t/50), t, 0, inf)",
		"loss":        "integral((t - 120)*pdf((t - 100)/20), t, 120, inf)",
		"normal":      "integral(t*pdf((t - 100)/20), t, -inf, inf)",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(evaluateIn(usual, text))
			}
		})
	}
}
