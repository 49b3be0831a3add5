package taylor

import "math"

// Failure says why a formula cannot be followed any further.
type Failure struct {
	Key    string // of the formula in the file
	Reason string
	// Unfinished reports that the method has given out, and that the model may be sound.
	Unfinished bool
}

func (t *Tape) failure(c Cell, reason string) *Failure {
	return &Failure{Key: t.cells[c].key, Reason: reason}
}

func (t *Tape) unfinished(c Cell, reason string) *Failure {
	return &Failure{Key: t.cells[c].key, Reason: "the integrator cannot follow it: " + reason, Unfinished: true}
}

// NotFinite words the failure of a cell whose series has led to x, which is NaN or too large.
func (t *Tape) NotFinite(c Cell, x float64) *Failure {
	if math.IsNaN(x) || math.IsNaN(t.terms[c][0]) {
		return t.failure(c, "it is not a number, as after a division of 0 by 0 or the root of a negative number")
	}
	return t.failure(c, "a value blows up")
}
