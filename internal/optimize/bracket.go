package optimize

import "math"

// levelGrains is the rise, in grains, below which a valley counts as level.
const levelGrains = 8

// descend narrows the valley around probe i, by parabolas while they converge and by
// halving otherwise, until it is level or ends at a wall.
func (p *profile) descend(i int) {
	last, beforeLast := math.Inf(1), math.Inf(1)
	for step := range 400 {
		b := p.probes[i]
		side, walled := p.openSide(i)
		if side == 0 || p.s.stopped {
			break
		}
		next := &p.probes[i+side]
		if !next.feasible() && p.guide != nil && len(p.rest) > 0 && step%4 == 3 {
			// The guide is closer now, and may lead to a sliver that was missed.
			if *next = p.measure(next.x); next.Cost < b.Cost {
				i += side
				continue
			}
		}
		x, _ := p.between(min(b.x, next.x), max(b.x, next.x))
		if walled && p.joined(i, i+side) {
			if near := p.clamp(b.x + (next.x-b.x)/64); near != b.x {
				x = near
			} else if p.Whole {
				x = b.x + float64(side)
			}
		} else if vertex, ok := p.vertex(i, side); ok && (math.Abs(vertex-b.x) < beforeLast/2 || step%3 != 0 && last < 1e-4*p.scale(b.x)) {
			x = vertex
		}
		last, beforeLast = math.Abs(x-b.x), last
		j := p.add(x)
		if x < b.x {
			i++
		}
		if p.probes[j].Cost < b.Cost {
			i = j
		}
	}
	p.probes[i].settled = true
}

// openSide returns the side of probe i that most needs another probe, or 0 if neither
// does. It also reports whether the other side has no room for one.
func (p *profile) openSide(i int) (side int, walled bool) {
	b := &p.probes[i]
	room := func(j int) bool {
		if j < 0 || j >= len(p.probes) {
			return false
		}
		_, ok := p.between(min(b.x, p.probes[j].x), max(b.x, p.probes[j].x))
		return ok
	}
	left, right := room(i-1), room(i+1)
	if !left && !right {
		return 0, true
	}
	side = 1
	if !right || left && p.costAt(i-1) > p.costAt(i+1) {
		side = -1
	}
	level := b.Cost + levelGrains*b.grain()
	gap := math.Abs(p.probes[i+side].x - b.x)
	if left && right {
		if p.costAt(i+side) > level {
			return side, false
		}
		// The farther neighbour may be level because the bottom lies between.
		other := math.Abs(p.probes[i-side].x - b.x)
		if other > gap {
			side, gap, other = -side, other, gap
		}
		steep := b.Cost+(p.costAt(i-side)-b.Cost)*gap/other > level
		if p.costAt(i+2*side) > level && (steep || gap > 16*other && gap > 1e-5*p.scale(b.x)) {
			return side, false
		}
		return 0, false
	}
	if p.joined(i, i+side) && (gap < 1e-9*p.scale(b.x) || max(p.costAt(i+side), p.costAt(i+2*side)) <= level) {
		return 0, true
	}
	return side, true
}

// vertex returns the bottom of the parabola through the lowest three probes in a row
// that include probe i. If that is too close to probe i to tell them apart, it
// returns the nearest point on the given side that is not.
func (p *profile) vertex(i, side int) (float64, bool) {
	u, v := i-1, i+1
	switch {
	case p.costAt(i-2) < p.costAt(i+1):
		v = i - 2
	case p.costAt(i+2) < p.costAt(i-1):
		u = i + 2
	}
	if math.IsInf(p.costAt(u)+p.costAt(v)+p.costAt(i), 0) || i == 0 || i == len(p.probes)-1 {
		return 0, false
	}
	b := &p.probes[i]
	du, dv := p.distance(b.x, p.probes[u].x), p.distance(b.x, p.probes[v].x)
	su, sv := (p.costAt(u)-b.Cost)/du, (p.costAt(v)-b.Cost)/dv
	bend := (sv - su) / (dv - du)
	if !(bend > 0) {
		return 0, false
	}
	move := (du - su/bend) / 2
	if least := math.Sqrt(2 * b.grain() / bend); math.Abs(move) < least {
		move = float64(side) * least
	}
	x := p.advance(b.x, move)
	if x == b.x {
		x += float64(side) * 1e-9 * p.scale(x)
		if p.Whole {
			x = b.x + float64(side)
		}
	}
	return x, p.probes[i-1].x < x && x < p.probes[i+1].x && x != b.x
}
