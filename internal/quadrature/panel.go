package quadrature

import (
	"math"
	"slices"
)

// Panel is one interval, with what two rules make of each component over it.
type Panel struct {
	// Value is the fine rule's integral, and Size that of the absolute value.
	Value, Size []float64

	coarse    []float64
	unseen    []float64 // what may lie between the outer nodes and the ends; only under CheckEnds
	low, high float64
	piece     uint64
}

// reset empties the panel, and keeps its memory.
func (p *Panel) reset(components int, low, high float64, piece uint64) {
	p.Value = zeroed(p.Value, components)
	p.Size = zeroed(p.Size, components)
	p.coarse = zeroed(p.coarse, components)
	p.unseen = p.unseen[:0]
	p.low, p.high = low, high
	p.piece = piece
}

func (p *Panel) addNode(values []float64, fine, coarse float64) {
	// Slices of a known length spare the loop its bounds checks.
	value := p.Value[:len(values)]
	size := p.Size[:len(values)]
	rough := p.coarse[:len(values)]
	for i, y := range values {
		value[i] += fine * y
		size[i] += fine * math.Abs(y)
		rough[i] += coarse * y
	}
}

func zeroed[T any](s []T, length int) []T {
	s = slices.Grow(s[:0], length)[:length]
	clear(s)
	return s
}
