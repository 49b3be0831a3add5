package validation

import (
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/shell"
	"example.com/stocktake.git/scenarios"
)

// command returns the shell command that evaluates the claim as e did.
func (s *search) command(e *evaluation) string {
	if s.claim.Formula == "" && s.claim.Relation == "" {
		return ""
	}
	ref, caseName, settings := e.Scenario.Origin()
	if len(ref) > 1 && ref[0] == '-' {
		ref = "./" + ref
	}
	words := []string{"stocktake", "validate", shell.Word(ref)}
	if caseName != "" {
		words = append(words, shell.Word("--case="+caseName))
	}
	for _, setting := range settings {
		words = append(words, "--set", shell.Word(setting.Key+"="+setting.Value))
	}
	if e.sample == nil {
		return strings.Join(words, " ")
	}
	o := e.options
	words = append(words, "--seed", strconv.FormatUint(o.Seed, 10))
	flag := func(name string, x float64, given bool) {
		if given {
			words = append(words, name, scenarios.Set("", x).Value)
		}
	}
	flag("--replications", float64(o.Replications), o.Replications > 0)
	flag("--horizon", o.Horizon, o.Horizon > 0)
	flag("--precision", o.Precision, o.Precision > 0)
	if o.Warmup != nil {
		flag("--warmup", *o.Warmup, true)
	}
	return strings.Join(words, " ")
}
