// Package validation runs scenarios through the formulas and the simulator,
// compares the two, and gives verdicts.
//
// [Validate] also holds a scenario's claims against them, [Compare] ranks
// policies, and [Check] tries a Go function as Validate tries a formula. Each
// gives the same results for the same seed, whatever the number of workers.
// Inputs for which a model has no answer give a *[scenarios.Error].
package validation

// A claim passes through these stages.
//
//  1. The scenario is solved and simulated, which gives named quantities with error bounds (evaluation.go,
//     sampling.go).
//  2. The claim is given a value there, with its uncertainty (claim.go). The value comes from a formula (formula.go),
//     from another case (condition.go), from a step along an input (trend.go), or from following a rule (rule.go).
//  3. The value is compared with the quantity (comparison.go, tolerance.go), which gives a verdict at that one point
//     (verdict.go). A miss may be the search's fault (optimum.go), and an agreement may be circular (circular.go).
//  4. Unless the claim is a plain number, stages 1 to 3 are repeated across the ranges (search.go, design.go,
//     trial.go), within the assumptions (assume.go), and perhaps across the decisions (everywhere.go). A miss there is
//     reviewed (review.go), and a condition that holds is pressed (slack.go, trendline.go).
//  5. A failure is simplified, described and repaired (counterexample.go, shrink.go, diagnose.go, curve.go,
//     repair.go). An agreement is given its scope, and probed beyond it (scope.go, probe.go).
//  6. The result is worded as a row (row.go, witness.go), with any doubts on the model (doubts.go).
