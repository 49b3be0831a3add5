package sim

import (
	"example.com/stocktake.git/internal/numeric"
	"example.com/stocktake.git/sim/internal/kernel"
)

// areas are the integrals of a net stock over some stretch of time.
type areas struct {
	onHand, backlog float64 // unit·time above and below zero
	ready           float64 // time with stock on hand
}

// held adds a stretch of time in which the net stock stood still.
func (a areas) held(net, duration float64) areas {
	if net > 0 {
		a.onHand += net * duration
		a.ready += duration
	} else {
		a.backlog -= net * duration
	}
	return a
}

func trapezoid(from, to, duration float64) (a areas) {
	a.onHand, a.backlog, a.ready = kernel.Trapezoid(from, to, duration)
	return a
}

// stock is a net stock that changes at a constant rate between events. It
// integrates itself whenever it is brought up to date, so an event costs
// nothing for the parties it does not touch.
type stock struct {
	level, rate, clock float64
	peak               float64
	onHand, backlog    numeric.Sum // integrals over time
	empty              numeric.Sum // time with nothing on hand
}

func (s *stock) levelAt(time float64) float64 { return s.level + s.rate*(time-s.clock) }

// advance integrates up to time. A dip below zero of no more than slack is
// rounding, not backlog.
func (s *stock) advance(time, slack float64) {
	duration := time - s.clock
	from, to := s.level, s.level+s.rate*duration
	if from >= -slack && to >= -slack && from+to > 0 {
		s.onHand.Add((from + to) * 0.5 * duration)
	} else {
		piece := trapezoid(from, to, duration)
		s.onHand.Add(piece.onHand)
		s.empty.Add(duration - piece.ready)
		if from < -slack || to < -slack {
			s.backlog.Add(piece.backlog)
		}
	}
	s.clock = time
	s.set(to)
}

func (s *stock) set(level float64) {
	s.level = level
	if level > s.peak {
		s.peak = level
	}
}
