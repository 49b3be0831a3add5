package simulation

// Doubt is a reason to think that a model is not what its author meant.
type Doubt struct {
	// Key is the part of the model that it concerns. Listing that under intended waives it.
	Key string
	// Kind tells apart the doubts on one key.
	Kind DoubtKind
	// Text says, in whole sentences, what was seen and what may have been meant.
	Text string
	// Voids reports that the model's results mean nothing, so that they decide no claim.
	Voids bool
}

// DoubtKind is a kind of slip.
type DoubtKind uint8

// The kinds.
const (
	Stalled DoubtKind = iota
	Faded
	IdleDecisions
	NegativeAmount
	NegativeStock
	StaleWait
	RestartedSeason
	AlwaysZero
	NeverMoves
	OrderOfEvents
)

// Inquiry is a policy in which to look for slips.
type Inquiry struct {
	Values []float64
	// Outcome is that of the policy's repeating cycles, or nil if that is not at hand.
	Outcome *Outcome
	// ChainTotals are those of its Markov chain, or nil. They know of what is too rare for any run.
	ChainTotals []float64
	// Found are the positions, in Values, of the real decisions that a search has found.
	Found []int
}
