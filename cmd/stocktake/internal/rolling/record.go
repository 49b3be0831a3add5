package rolling

import "math"

// factors are the safety factors that are replayed, in standard deviations. Large orders call
// for the low ones, and lumpy demand for the high.
var factors = [...]float64{-8, -2, -0.75, 0, 0.6, 1.2, 2, 3, 4.5, 7, 12}

// curve has a value for each factor.
type curve [len(factors)]float64

// record is how the factors fared. A trial is a unit demanded, or for cycle service a cycle.
type record struct {
	misses   curve
	trials   float64
	evidence float64 // how many separate occasions the trials came on
}

// blend keeps a share of the record, and adds a multiple of another.
func (r *record) blend(keep float64, other *record, weight float64) {
	for i := range r.misses {
		r.misses[i] = keep*r.misses[i] + weight*other.misses[i]
	}
	r.trials, r.evidence = keep*r.trials+weight*other.trials, keep*r.evidence+other.evidence
}

// include adds a record's rates of misses, as so many trials.
func (r *record) include(other *record, trials float64) {
	if other.trials > 0 {
		r.blend(1, other, trials/other.trials)
	}
}

// factor is the least that misses no more than an allowed share of the trials.
func (r *record) factor(allowed float64) float64 {
	// What even the highest factor misses is made up for only in part, as stock cannot buy it.
	limit := allowed * r.trials
	limit = max(limit, r.misses[len(factors)-1]+limit/2)
	i := len(factors) - 1
	for i > 0 && r.misses[i-1] <= limit {
		i--
	}
	if i == 0 {
		return factors[0]
	}
	// Misses fall off about exponentially.
	above, below := r.misses[i-1], max(r.misses[i], limit/100)
	return factors[i-1] + (factors[i]-factors[i-1])*math.Log(above/limit)/math.Log(above/below)
}

// Before there is any record, errors are taken to be logistic: like normal ones, with longer tails.
var logisticTail, logisticLoss = func() (tail, loss curve) {
	scale := math.Sqrt(3) / math.Pi
	for i, k := range factors {
		tail[i], loss[i] = 1/(1+math.Exp(k/scale)), scale*math.Log1p(math.Exp(-k/scale))
	}
	return tail, loss
}()

// presumed is the record of one trial in theory.
func presumed(cycles bool, noise float64) record {
	r := record{misses: logisticTail, trials: 1}
	if !cycles {
		for i, loss := range logisticLoss {
			r.misses[i] = min(1, noise*loss)
		}
	}
	return r
}
