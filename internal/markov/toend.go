package markov

import (
	"context"
	"slices"
)

// SolveToEnd finds the rule with the least total cost until a state is reached.
func (p *Process) SolveToEnd(ctx context.Context, s *Solution, end int32) error {
	p.Extend(s)
	p.valueUnexplored(s, 0)
	if err := p.induceBackwards(ctx, s, end); err != nil {
		return err
	}
	// Where there is money to be made, an unexplored state may be better than the end.
	if least := p.valueRange(s).Low; least < 0 && len(p.Order) < len(p.States) {
		p.valueUnexplored(s, least)
		return p.induceBackwards(ctx, s, end)
	}
	return nil
}

// induceBackwards takes the states that were explored last first. Over a finite horizon, few sweeps then settle it.
func (p *Process) induceBackwards(ctx context.Context, s *Solution, end int32) error {
	s.Action[end] = p.States[end].First
	for p.spend(s, 1) && ctx.Err() == nil {
		s.Gain = Interval{}
		s.beginSweep()
		for _, state := range slices.Backward(p.Order) {
			if state == end {
				continue
			}
			worth := p.choose(state, s)
			if worth != s.Value[state] {
				s.Gain.include(worth - s.Value[state])
			}
			s.Value[state] = worth
		}
		values := p.valueRange(s)
		if s.Gain.Width() <= valueRounding*max(-values.Low, values.High) {
			return nil
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return ErrTooSlow
}
