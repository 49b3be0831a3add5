package markov

// For any values h of the states, the mean reward of a step lies between the least and the greatest
// of r + Ph − h (Odoni, 1969). Value iteration brings those two together, and so gives a bound that no
// slow part of the chain can hide from.

import (
	"context"
	"math"
)

// Interval holds a mean reward.
type Interval struct{ Low, High float64 }

func emptyInterval() Interval { return Interval{Low: math.Inf(1), High: math.Inf(-1)} }

func (i *Interval) include(x float64) {
	if x < i.Low {
		i.Low = x
	}
	if x > i.High {
		i.High = x
	}
}

// Width is that from Low to High.
func (i Interval) Width() float64 { return i.High - i.Low }

const (
	// narrow is the relative width at which bounds are good enough.
	narrow = 1e-11
	// valueRounding is what rounding leaves between them, as a share of the largest value.
	valueRounding = 1e-14
)

// Bounds returns an interval for the mean of each state's reward. The chain must be one closed class.
func (c *Chain) Bounds(ctx context.Context, reward []float64) (Interval, error) {
	value, next := make([]float64, c.Size()), make([]float64, c.Size())
	for sweep := c.maxSweeps(); sweep > 0 && ctx.Err() == nil; sweep-- {
		gain, largest := emptyInterval(), 0.0
		for state := range c.states() {
			change := reward[state] + c.expected(state, value) - value[state]
			gain.include(change)
			next[state] = value[state] + damping*change
		}
		for state, x := range next {
			value[state] = x - next[0]
			largest = max(largest, math.Abs(value[state]))
		}
		if gain.Width() <= narrow*math.Abs(gain.Low)+valueRounding*largest {
			return gain, nil
		}
	}
	if ctx.Err() != nil {
		return Interval{}, ctx.Err()
	}
	return Interval{}, ErrTooSlow
}

// expected is the mean of some values after one step from a row.
func (c *Chain) expected(row int32, value []float64) (sum float64) {
	to, chance := c.Row(row)
	for k, next := range to {
		sum += chance[k] * value[next]
	}
	return sum
}
