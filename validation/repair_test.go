package validation_test

import (
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func TestThePapersErrataAreMendedUnaided(t *testing.T) {
	wanted := map[string]string{
		"Eq. 16": "by n^2", "Eq. 20": "sqrt(2*P*D*A/", "Theorem 2": "drop the factor 2", "Eqs. 28 and 32": "Hp applies only to sum(D^2/P)", "Section 4.1": "drop the factor n",
	}
	for _, name := range []string{"bylka-formulas", "bylka-game-formulas", "yu-formulas", "zavanella-cases"} {
		for _, row := range Must(validation.Validate(t.Context(), Must(scenarios.Builtin(name)), validation.Options{Points: 100, Brief: true})).Rows {
			if edit, ok := wanted[row.Source]; ok && row.Formula != "" {
				expect(t, row, validation.Erratum, edit)
				delete(wanted, row.Source)
			}
		}
	}
	if len(wanted) > 0 {
		t.Errorf("not seen: %v", wanted)
	}
}

func TestEachKindOfSlipIsMended(t *testing.T) {
	scenario := strings.Replace(equalLots, "ranges: {", "ranges: {P: [3200, 9000], h0: [1, 9], ", 1)
	try := func(formula string) validation.Row {
		claim := "claims: [{quantity: vendor.cost.holding, formula: '" + formula + "'}]"
		return find(t, validate(t, scenario+claim, validation.Options{Points: 200, Brief: true}), "vendor.cost.holding")
	}
	for wrong, edit := range map[string]string{
		"h0*q/2*(n*(1 + D/P) - 1 + 2*D/P)":   "change the sign of D/P",
		"h0*q/2*(n*(1 - D/P) - 1 + 3*D/P)":   "change the coefficient 3 to 2",
		"h0*q^2/2*(n*(1 - D/P) - 1 + 2*D/P)": "drop the exponent",
		"h*q/2*(n*(1 - D/P) - 1 + 2*D/P)":    "write h0 for h",
		"h0*q*(n*(1 - D/P) - 1 + 2*D/P)":     "by 2",
		"h0*q/2*((1 - D/P) - 1 + 2*D/P)":     "multiply 1 - D/P by n",
		"h0*q/2*(n*(1 - D/P) - 1 + 2*D/P)/n": "drop the divisor n",
		"h0*q/2*(n*(1 - D/P) - 1) + 2*D/P":   "put brackets around n*(1 - D/P) - 1 + 2*D/P",
		"h0*q/2*(n - D/P*(n + 2) - 1)":       "change the sign of 2",
		"h0*q/2*n*(1 - D/P) - 1 + 2*D/P":     "put brackets around",
		"h0*q/2*(n*(1 - D/P) + 2*D/P)":       "subtract 1",
		"h0*q/2*(n*(1 - P/D) - 1 + 2*D/P)":   "upside down",
		"h0 + q/2*(n*(1 - D/P) - 1 + 2*D/P)": "write * for +",
		"h0*q/3*(n*(1 + D/P) + 1 + 2*D/P)":   "",
	} {
		row := try(wrong)
		if expect(t, row, validation.Differs, edit); (row.Repairs == nil) != (edit == "") {
			t.Errorf("%s: repairs %q", wrong, row.Repairs)
		}
		for _, repair := range row.Repairs {
			expect(t, try(repair), validation.Agrees)
		}
	}
}

// At the file's values h is 5, n is 1 and A0 is K, so many edits fit there by chance.
func TestACoincidenceIsNoRepair(t *testing.T) {
	if got := judge(t, unranged, "buyer.1.cost", "formula: K*D/q + h*q").Repairs; len(got) != 1 || got[0] != "K*D/q + h*q/2" {
		t.Errorf("repairs: %q", got)
	}
}

func TestAnIntegralCarriesItsErrorIntoTheVerdict(t *testing.T) {
	const shortage = `\frac{b}{R} \int_S^\infty (x - S) \frac{1}{s\sqrt{R}} \phi\left(\frac{x - mR}{s\sqrt{R}}\right) \,dx`
	for factor, want := range map[string]validation.Verdict{"": validation.Agrees, "1.000001": validation.Differs} {
		text := normalBuyer + "ranges: {k: [0, 5], s: [1, 2000]}\nclaims: [{quantity: buyer.1.cost.shortage, formula: '" + factor + shortage + "'}]"
		row := find(t, validate(t, text, validation.Options{Points: 60, Brief: true}), "buyer.1.cost.shortage")
		if expect(t, row, want); row.Search.Unreliable > 0 || !strings.Contains(row.ReadAs, "integral((x - S)*") {
			t.Errorf("%s: %+v", row.ReadAs, row.Search)
		}
	}
}

func BenchmarkRepairs(b *testing.B) {
	all := read(equalLots + "claims: [{quantity: vendor.stock, formula: 'q/2*(n*(1 + D/P) - 1 + 2*D/P)'}]")
	for b.Loop() {
		if row := find(b, Must(validation.Validate(b.Context(), all, validation.Options{Workers: 1})), "vendor.stock"); row.Repairs == nil {
			b.Fatal(row)
		}
	}
}
