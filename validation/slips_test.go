package validation_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// libraryModels returns the text of each custom model of the library, without its claims.
func libraryModels() map[string]string {
	models := map[string]string{}
	for _, name := range scenarios.Builtins() {
		if text := builtinText(name); strings.Contains(text, "\nmodel: custom\n") {
			text, _, _ = strings.Cut(text, "\ncases:")
			models[name] = text + "\n"
		}
	}
	return models
}

func simulateBriefly(t *testing.T, text string) (*validation.Report, error) {
	all, err := scenarios.Read("test", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return validation.Simulate(t.Context(), all, validation.Options{Replications: 2, Workers: 1})
}

func doubtsIn(report *validation.Report) (doubts []string) {
	for _, row := range report.Rows {
		doubts = append(doubts, row.Doubts...)
	}
	return doubts
}

func TestTheLibraryRaisesNoDoubt(t *testing.T) {
	onlyIfLong(t)
	for name := range libraryModels() {
		report := Must(validation.Simulate(t.Context(), Must(scenarios.Builtin(name)), validation.Options{Replications: 2}))
		if doubts := doubtsIn(report); doubts != nil {
			t.Errorf("%s: %v", name, doubts)
		}
	}
}

// A slip turns a model into all its variants. sound is the model's own report.
type slip func(model string, sound *validation.Report) []string

// eachMatch makes one variant for each place at which a pattern stands.
func eachMatch(pattern, replacement string) slip {
	re := regexp.MustCompile(pattern)
	return func(model string, _ *validation.Report) (variants []string) {
		for _, at := range re.FindAllStringSubmatchIndex(model, -1) {
			variants = append(variants, model[:at[0]]+string(re.ExpandString(nil, replacement, model, at))+model[at[1]:])
		}
		return variants
	}
}

func valueIn(report *validation.Report, quantity string) float64 {
	for _, row := range report.Rows {
		if row.Quantity == quantity && row.Simulated != nil {
			return *row.Simulated
		}
	}
	return 0
}

func isRandom(report *validation.Report) bool { return report.Rows[len(report.Rows)-1].Method != "" }

var slips = map[string]slip{
	"holding on the net stock": eachMatch(`max\((\w+), 0\)`, "$1"),
	"a wrong sign":             eachMatch(`(holding: .*amount: '?)`, "$1-"),
	"backlog for stock":        eachMatch(`amount: (h\w*)\*(\w+)([,}])`, "amount: '$1*max(-$2, 0)'$3"),
	"a forgotten statement":    eachMatch(`\[(up = 0|'\pL = [^']*')(, |(\]))`, "[$3"),
	"a season that restarts":   eachMatch(`(rate: [^'\n]*-) ?D\b`, "$1 D*(1 + 0.3*sin(2*pi*t))"),
	"a wait that reads a stock": func(model string, sound *validation.Report) []string {
		stock := regexp.MustCompile(`\b(I|buyer):`).FindStringSubmatch(model)
		if stock == nil {
			return nil
		}
		return eachMatch(`exponential\(1/(\pL)\)`, "exponential(1/($1 + 0.01*abs("+stock[1]+")))")(model, sound)
	},
	"decay of the backlog": func(model string, sound *validation.Report) []string {
		if least := valueIn(sound, "state.I.least"); least > -1 {
			return nil
		}
		return eachMatch(`(I: \{start: [^,]*, rate: '?)`, "$1-0.2*I + ")(model, sound)
	},
	"a discount": func(model string, sound *validation.Report) []string {
		if !strings.Contains(model, "\nstate:\n") || !strings.Contains(model, "\ncycle:") || isRandom(sound) {
			return nil
		}
		model = strings.Replace(model, "\nstate:\n", "\nstate:\n  worth: {start: 1, rate: -worth}\n", 1)
		return []string{regexp.MustCompile(`amount: '?([^'\n]*?)'?(, party|\})`).ReplaceAllString(model, "amount: 'worth*($1)'$2")}
	},
	"an order at the horizon": func(model string, sound *validation.Report) []string {
		length := valueIn(sound, "cycle.length")
		if strings.Contains(model, "solve") || isRandom(sound) {
			return nil
		}
		return eachMatch(`\ncycle: \w+`, fmt.Sprintf("\n  end: {after: start, delay: %v}\nuntil: end", 3*length))(model, sound)
	},
	"a number for the decision": func(model string, _ *validation.Report) []string {
		decision := regexp.MustCompile(`policy: \{solve: best, (\w+): \[[^\]]*\]\}`).FindStringSubmatch(model)
		if decision == nil {
			return nil
		}
		parts := strings.SplitN(model, decision[0], 2)
		uses := regexp.MustCompile(`\b` + decision[1] + `\b`)
		return []string{uses.ReplaceAllString(parts[0], "60") + decision[0] + uses.ReplaceAllString(parts[1], "60")}
	},
}

// A variant counts if it can be run, and changes the cost. One that is refused has misled nobody.
func TestMostSlipsInTheLibrarysModelsAreFound(t *testing.T) {
	onlyIfLong(t)
	made, found := map[string]int{}, map[string]int{}
	for name, model := range libraryModels() {
		if strings.Contains(builtinText(name), ", at: ") {
			continue // each variant would need its own best rule
		}
		sound := Must(simulateBriefly(t, model))
		cost := valueIn(sound, "total.cost")
		for kind, makeSlips := range slips {
			for _, variant := range makeSlips(model, sound) {
				report, err := simulateBriefly(t, variant)
				if err != nil {
					continue
				}
				if changed := valueIn(report, "total.cost"); math.Abs(changed-cost) <= 1e-9*math.Abs(cost) {
					continue
				}
				made[kind]++
				if doubtsIn(report) != nil {
					found[kind]++
				} else {
					t.Logf("%s, in %s, was missed", kind, name)
				}
			}
		}
	}
	allMade, allFound := 0, 0
	for kind := range slips {
		t.Logf("%s: %d of %d", kind, found[kind], made[kind])
		if found[kind] == 0 {
			t.Errorf("%s was never found", kind)
		}
		allMade += made[kind]
		allFound += found[kind]
	}
	if t.Logf("%d of %d", allFound, allMade); 5*allFound < 4*allMade {
		t.Errorf("only %d of %d slips were found", allFound, allMade)
	}
}
