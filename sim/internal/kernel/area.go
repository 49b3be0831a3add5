package kernel

// Trapezoid integrates a net stock that moves linearly from one level to another:
// above 0, below it, and the time with stock on hand.
func Trapezoid(from, to, duration float64) (onHand, backlog, ready float64) {
	high, low := from, to
	if low > high {
		high, low = low, high
	}
	switch {
	case high <= 0:
		return 0, -(high + low) / 2 * duration, 0
	case low >= 0:
		return (high + low) / 2 * duration, 0, duration
	}
	ready = duration * high / (high - low)
	return high / 2 * ready, -low / 2 * (duration - ready), ready
}

// Shortfall is the demand that found no stock, as a net stock went from one level to
// another. It is the rise of the backlog, so a return makes it negative.
func Shortfall(from, to float64) float64 {
	if from >= 0 && to >= 0 {
		return 0
	}
	return max(0, -to) - max(0, -from)
}
