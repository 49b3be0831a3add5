package validation

import (
	"fmt"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/version"
)

// Verdict is the outcome of a comparison.
type Verdict string

// The verdicts.
const (
	// Agrees means that the whole 95% interval of the difference lies within the
	// tolerance.
	Agrees Verdict = "agrees"
	// Differs means that the whole 99.99% interval lies outside it, or that an
	// erratum turned out to agree.
	Differs Verdict = "differs"
	// Inconclusive means that the run was too short to say.
	Inconclusive Verdict = "inconclusive"
	// Approximate marks a declared approximation, whose error is shown.
	Approximate Verdict = "approximate"
	// Erratum marks a claim that is wrong, as was recorded.
	Erratum Verdict = "erratum"
)

// Report is a command's result. Its JSON is described in docs/output.md.
type Report struct {
	Header
	Rows   []Row    `json:"rows"`
	Notes  []string `json:"notes"`
	Trace  []Event  `json:"trace,omitempty"`
	Offers []Offer  `json:"offers,omitempty"`
	// Rule is the best rule of each scenario that has decisions with at.
	Rule []RuleRow `json:"rule,omitempty"`
}

// Header records what was asked for. The run lengths that were used are in each
// [Row].
type Header struct {
	Format       int      `json:"format"`
	Version      string   `json:"version"`
	Seed         uint64   `json:"seed"`
	Replications int      `json:"replications,omitempty"`
	Horizon      float64  `json:"horizon,omitempty"`
	Warmup       *float64 `json:"warmup,omitempty"`
	Precision    float64  `json:"precision,omitempty"`
}

// reportFormat is the version of a report's JSON.
const reportFormat = 1

// NewReport returns a report with no rows yet, for a run with these options.
func NewReport(o Options) *Report {
	return &Report{
		Header: Header{
			Format:       reportFormat,
			Version:      version.Number,
			Seed:         o.Seed,
			Replications: o.Replications,
			Horizon:      o.Horizon,
			Warmup:       o.Warmup,
			Precision:    o.Precision,
		},
		Rows:  []Row{},
		Notes: []string{},
	}
}

// Count returns the number of rows with a verdict.
func (r *Report) Count(v Verdict) (rows int) {
	for i := range r.Rows {
		if r.Rows[i].Verdict == v {
			rows++
		}
	}
	return rows
}

// Row is one quantity of one scenario. What does not apply is nil or empty.
type Row struct {
	Scenario string `json:"scenario"`
	Point    Point  `json:"point,omitempty"` // of a sweep or a curve
	Quantity string `json:"quantity,omitempty"`

	Claimed       *float64 `json:"claimed,omitempty"`
	Approximation *float64 `json:"approximation,omitempty"` // the paper's or the textbook's
	Analytic      *float64 `json:"analytic,omitempty"`      // exact, or a policy's value
	Simulated     *float64 `json:"simulated,omitempty"`
	HalfWidth     *float64 `json:"half_width,omitempty"` // of the 95% interval
	Verdict       Verdict  `json:"verdict,omitempty"`

	// Difference is what the verdict is about: the claim less the truth or, with no
	// claim, the exact value less the simulated. Tolerance is the largest that
	// would have been accepted. Both are in the quantity's own unit.
	Difference *float64 `json:"difference,omitempty"`
	Tolerance  *float64 `json:"tolerance,omitempty"`

	// Errors are relative to Analytic or, if there is none, to Simulated.
	ClaimError         *float64 `json:"claim_error,omitempty"`
	ApproximationError *float64 `json:"approximation_error,omitempty"`

	// Method says how the Simulated of a custom model with draws was found:
	// quadrature, markov or monte-carlo.
	Method string `json:"method,omitempty"`
	// The random run behind Simulated.
	Replications int      `json:"replications,omitempty"`
	Horizon      float64  `json:"horizon,omitempty"`
	Warmup       *float64 `json:"warmup,omitempty"`

	Formula string `json:"formula,omitempty"`
	ReadAs  string `json:"read_as,omitempty"` // the formula in plain form, with every product written out
	// Condition words a claim that is one. Claimed is then the other side: the bound, or the
	// quantity in the other case or a step along the input.
	Condition string `json:"condition,omitempty"`
	Gravity   string `json:"gravity,omitempty"` // of an erratum: result, slip or digits
	// Repairs are formulas, each one small edit from a refuted one, that held at every point.
	Repairs []string `json:"repairs,omitempty"`
	Source  string   `json:"source,omitempty"`
	Erratum string   `json:"erratum,omitempty"` // why the claim is known to be wrong
	Search  *Search  `json:"search,omitempty"`
	// Counterexample is where a formula fails. The values above are those there.
	Counterexample Point  `json:"counterexample,omitempty"`
	Reproduce      string `json:"reproduce,omitempty"` // a shell command
	// Beyond is where a formula that holds as asked fails outside its ranges. It
	// lists only what differs from the scenario.
	Beyond Point  `json:"beyond,omitempty"`
	Curve  *Curve `json:"curve,omitempty"` // if the options ask for it
	// Trace is the first events of a cycle of a custom model, where a claim fails.
	Trace []Event `json:"trace,omitempty"`
	// Witness is a policy that is surely better than a refuted claim on a best decision. For a rule, it is a state
	// and the better choice there.
	Witness Point `json:"witness,omitempty"`
	// Regret is what following a claimed policy loses, per unit time.
	Regret *float64 `json:"regret,omitempty"`
	// Doubts are reasons to think that the model is not what was meant. They stand in the rows of a scenario's claims
	// or, if it has none, in its first simulated row.
	Doubts []string `json:"doubts,omitempty"`
	// Findings say, in sentences, what else could be seen.
	Findings []string `json:"findings,omitempty"`

	// Warning says why the number may mislead, even if it agrees.
	Warning string `json:"warning,omitempty"`
	// Problem says why there is no result: a point is infeasible, or an item unusable.
	Problem string `json:"problem,omitempty"`
}

// Search is how a formula fared across its ranges.
type Search struct {
	Points   int `json:"points"`
	Feasible int `json:"feasible"`
	Failed   int `json:"failed"`
	// Excluded counts the further points that were drawn, and not tried, because they break an assumption.
	Excluded int `json:"excluded,omitempty"`
	// Unreliable counts the feasible points at which the formula's own arithmetic
	// overflowed or cancelled, so that they prove nothing.
	Unreliable int `json:"unreliable,omitempty"`
	// Undecided counts the feasible points at which the claim could be neither confirmed nor refuted.
	Undecided int `json:"undecided,omitempty"`
	// Probes counts the feasible points that were tried beyond the ranges.
	Probes int `json:"probes,omitempty"`
	// These are paths. Varied inputs had a range, and Idle ones of them moved
	// neither side. Fixed ones are read by the formula and were not varied; buyers
	// stands for their number. Results are the other quantities that it reads.
	Varied  []string `json:"varied,omitempty"`
	Idle    []string `json:"idle,omitempty"`
	Fixed   []string `json:"fixed"`
	Results []string `json:"results,omitempty"`
	// For an approximation: the sizes of its relative errors.
	MedianError *float64 `json:"median_error,omitempty"`
	P95Error    *float64 `json:"p95_error,omitempty"`
	WorstError  *float64 `json:"worst_error,omitempty"`
	WorstAt     Point    `json:"worst_at,omitempty"`
}

// String describes the row in a line, for a test's failure message.
func (r Row) String() string {
	var parts []string
	addValue := func(name string, x *float64) {
		if x != nil {
			parts = append(parts, fmt.Sprintf("%s %.7g", name, *x))
		}
	}
	addValue("claimed", r.Claimed)
	addValue("exact", r.Analytic)
	addValue("simulated", r.Simulated)
	if r.Counterexample != nil {
		parts = append(parts, "at "+r.Counterexample.String())
	}
	subject := strings.TrimSpace(r.Quantity + " " + string(r.Verdict))
	sentences := []string{subject + ": " + strings.Join(parts, ", ") + r.Problem + "."}
	sentences = slices.Concat(sentences, r.Doubts, r.Findings)
	return strings.Join(sentences, " ")
}
