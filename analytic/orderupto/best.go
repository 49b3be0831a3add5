package orderupto

import "context"

// Goal says which decisions are given and what the policy must achieve.
type Goal struct {
	Review, Level, ReorderPoint *float64 // nil review or level: find it; nil reorder point: none
	FindReorderPoint            bool
	MinFillRate                 float64  // 0 for none
	MinSafetyFactor             *float64 // only if the user gave one
}

// Solution is the policy of least exact cost.
type Solution struct {
	Policy
	// How far each found decision may lie from the true optimum (0 for a given or a whole one).
	ReviewError, LevelError float64
	// Continuous is set where the cost falls all the way as the review interval shrinks to 0.
	Continuous bool
}

// Best returns the policy of least exact cost that meets the goal.
func Best(ctx context.Context, b Buyer, g Goal) (Solution, error) {
	return Solution{}, ErrNoFormula
}
