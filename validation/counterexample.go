package validation

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/internal/shell"
	"example.com/stocktake.git/scenarios"
)

// showCounterexample returns the row of a claim that fails in the ranges, at a simple point where it does. That point
// is solved again, and simulated even if it has an exact value.
func (s *search) showCounterexample(ctx context.Context, v verdicts) (Row, error) {
	failure, err := s.shrink(ctx, s.clearestFailure(s.trials))
	if err != nil {
		return Row{}, err
	}
	// The right value that is shown has a second opinion, unless that would take another search by simulation.
	e, c, err := s.evaluateAt(ctx, failure.at, failure.rigour || rigour(!s.base.Searched))
	if err != nil {
		return Row{}, err
	}
	if err := s.simulateAt(ctx, e, &c); err != nil {
		return Row{}, err
	}
	row := e.claimRow(ctx, &c, v)
	doubts, err := s.base.doubtsWith(ctx, e)
	if err != nil {
		return Row{}, err
	}
	row.Doubts = sentencesOf(doubts)
	row.Counterexample = s.point(failure.at)
	row.Reproduce = e.reproducingCommand(&c)
	row.Trace = e.shortTrace(ctx)
	if diagnosis := s.diagnose(); diagnosis != "" {
		row.Findings = slices.Insert(row.Findings, 0, diagnosis)
	}
	if s.base.options.Curves && row.Verdict == Differs {
		s.base.options.Curves = false
		row.Curve, err = s.curve(ctx, failure)
	}
	return row, err
}

// maxShownInputs keeps a counterexample readable where a formula sums over very many buyers.
const maxShownInputs = 100

// showFailureAsWritten returns the row of a claim that fails only at the scenario's own values. Its counterexample is
// the inputs that it reads or that have a range.
func (s *search) showFailureAsWritten(ctx context.Context, asWritten trial) (row Row, err error) {
	paths := slices.Clone(firstN(s.claim.read, maxShownInputs))
	for _, r := range s.ranges {
		if !slices.Contains(paths, r.Key) {
			paths = append(paths, r.Key)
		}
	}
	row = s.base.claimRow(ctx, s.claim, verdicts{onClaim: Differs})
	for _, path := range paths {
		if x, isInput := s.base.Scenario.Input(path); isInput {
			row.Counterexample = append(row.Counterexample, scenarios.Set(path, x))
		}
	}
	row.Reproduce = s.base.reproducingCommand(s.claim)
	row.Trace = s.base.shortTrace(ctx)
	if len(s.trials) > 0 {
		row.addFinding("It fails at the scenario's own values, and at no point tried in the ranges.")
	}
	if s.base.options.Curves && row.Verdict == Differs {
		s.base.options.Curves = false
		around := s.newProbe(nil)
		asWritten.at = around.origin()
		row.Curve, err = around.curve(ctx, &asWritten)
	}
	return row, err
}

// reproducingCommand returns the shell command that evaluates the claim as e did, or "" if there is none.
func (e *evaluation) reproducingCommand(c *evaluatedClaim) string {
	if c.Formula == "" && c.Relation == "" {
		return "" // a Go function is in no file
	}
	if c.stepFromRange {
		return "" // setting the input would drop its range
	}
	file, caseName, settings := e.Scenario.Origin()
	if len(file) > 1 && file[0] == '-' {
		file = "./" + file // or it would be read as a flag
	}
	words := []string{"stocktake", "validate", shell.Word(file)}
	if caseName != "" {
		words = append(words, shell.Word("--case="+caseName))
	}
	for i, setting := range settings {
		// One that removes its key stays, since that may renumber a list.
		setsSameKey := func(later scenarios.Setting) bool { return later.Key == setting.Key }
		if setting.Value != "" && slices.ContainsFunc(settings[i+1:], setsSameKey) {
			continue
		}
		words = append(words, "--set", shell.Word(setting.Key+"="+setting.Value))
	}
	if e.sample != nil {
		words = append(words, e.options.runFlags()...)
	}
	return strings.Join(words, " ")
}

// runFlags returns the command's flags for the options that decide a random run.
func (o Options) runFlags() []string {
	flags := []string{"--seed", strconv.FormatUint(o.Seed, 10)}
	if o.Replications > 0 {
		flags = append(flags, "--replications", settingText(float64(o.Replications)))
	}
	if o.Horizon > 0 {
		flags = append(flags, "--horizon", settingText(o.Horizon))
	}
	if o.Precision > 0 {
		flags = append(flags, "--precision", settingText(o.Precision))
	}
	if o.Warmup != nil {
		flags = append(flags, "--warmup", settingText(*o.Warmup))
	}
	return flags
}
