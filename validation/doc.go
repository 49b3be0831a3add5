// Package validation runs scenarios through the formulas and the simulator,
// compares the two, and gives verdicts.
//
// [Validate] also holds a scenario's claims against them, [Compare] ranks
// policies, and [Check] tries a Go function as Validate tries a formula. Each
// gives the same results for the same seed, whatever the number of workers.
// Inputs for which a model has no answer give a *[scenarios.Error].
package validation
