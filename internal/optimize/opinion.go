package optimize

// A search that has found nothing better is weak evidence that nothing is. This file has the stronger
// evidence: trying every point, where the decisions are whole and the work allows, and otherwise a
// second method that owes nothing to the first. For one decision that is a scan a hundred times as fine.
// For several it is differential evolution (evolution.go), from scratch and more than once. A population is
// drawn to a broad valley, so narrow ones are sought first, by descents from many points of a large sample.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// maxFirstEnumeration is the points that are cheaper to try than to search.
	maxFirstEnumeration = 40
	// secondOpinionWork is about a second of simulation. A second opinion has that, or as much as the first
	// search took. It is cut off at overrunFactor times as much, since some calls take far more than the mean.
	secondOpinionWork, overrunFactor = 6e6, 4
	// fineScanPoints is the most points of the scan of one decision.
	fineScanPoints = 2000
	// The large sample has at most so many points, and gives one start for each samplesPerDescent of them.
	largeSample, samplesPerDescent = 1500, 60
	// A round has one run of descents, and one of evolution on each scale. More rounds follow while the best
	// point is in dispute.
	runsPerRound, maxRounds = 3, 3
	// sameCost, relative, is how near a second method must come to have reached the same minimum.
	sameCost = 1e-7
	// agreementSafety turns the distance between the results of two methods into an error.
	agreementSafety = 10
)

// SecondOpinion looks again for a point that is better than the one that [Global] has found, and returns
// the best of all. That is Confirmed if no method has bettered it and, where it was in doubt, a
// second has reached it too. It is otherwise Unproven.
func SecondOpinion(ctx context.Context, problem Exact, first Optimum) (Optimum, error) {
	s, axes, err := newSearcher(ctx, problem)
	if err != nil || first.Confirmed {
		return first, err
	}
	work := max(secondOpinionWork, first.work)
	calls := min(work/first.work*float64(first.calls), maxCalls/2)
	s.maxWork = overrunFactor * work
	d := dispute{searcher: s, problem: problem, axes: axes, best: first}
	exhaustive := s.pointCount(axes) <= calls
	switch {
	case exhaustive:
		d.tryEveryPoint()
	case len(axes) == 1:
		err = d.scanFinely(int(calls))
	default:
		err = d.raiseRivals(int(calls))
	}
	if err != nil || ctx.Err() != nil {
		return Optimum{}, cmp.Or(ctx.Err(), err)
	}
	d.best.Unproven = !d.best.Confirmed
	d.addTies(&d.best, exhaustive && d.best.Confirmed)
	return d.best, nil
}

// dispute is the state of a second opinion.
type dispute struct {
	*searcher
	problem Exact
	axes    []int
	best    Optimum
}

// consider takes over a rival that is better, and has [Global] refine it and bound its errors.
func (d *dispute) consider(rival Optimum) (overturned bool, err error) {
	if d.best.mayMatch(rival.Value) {
		return false, nil
	}
	overturned = rival.clearlyBeats(d.best.Value)
	if !overturned && d.best.unbounded {
		d.best.At, d.best.Value = rival.At, rival.Value // another search would leave it as rough
		return false, nil
	}
	problem := d.problem
	problem.Starts = [][]float64{rival.At}
	d.best, err = Global(d.ctx, problem)
	d.work += d.best.work
	return overturned, err
}

func (d *dispute) tryEveryPoint() {
	all := d.enumerate(d.axes)
	if !d.best.mayMatch(all.Value) {
		d.best = all
	}
	d.best.Confirmed = all.Confirmed
}

func (d *dispute) scanFinely(calls int) error {
	p := d.newProfile(d.axes[0], nil)
	steps := min(calls, fineScanPoints) / 2
	xs := p.grid(steps)
	for i := range steps {
		xs = append(xs, p.atLinearShare((float64(i)+jitter(i))/float64(steps)))
	}
	slices.Sort(xs)
	for _, x := range slices.Compact(xs) {
		p.probes = append(p.probes, p.measure(x))
	}
	rival := p.refine(costOnly)
	_, err := d.consider(rival)
	d.best.Confirmed = !d.stopped && !rival.Unproven && !d.best.unbounded
	return err
}

func (d *dispute) raiseRivals(calls int) error {
	inDoubt := d.best.Unproven
	var matches []Optimum
	for run := 0; run < maxRounds*runsPerRound && !d.stopped; run++ {
		rival := d.rival(run, calls/runsPerRound)
		overturned, err := d.consider(rival)
		switch {
		case err != nil:
			return err
		case overturned:
			inDoubt = true
			matches = nil
		case rival.Cost-d.best.Cost <= sameCost*math.Abs(d.best.Cost)+d.best.uncertainty():
			matches = append(matches, rival)
		}
		if run+1 >= runsPerRound && !d.stopped && (!inDoubt || matches != nil) {
			d.best.Confirmed = true
			d.boundByAgreement(matches)
			return nil
		}
	}
	return nil
}

// rival returns the result of one run, which is independent of all the others.
func (d *dispute) rival(run, calls int) Optimum {
	if run%runsPerRound == 0 {
		d.sampleStream = uint64(run + 1)
		return d.finish(d.descendFromMany(calls))
	}
	return d.finish(d.evolve(d.axes, run, calls, untilConverged))
}

// finish takes a run's result to the bottom of its own valley, where that may be on jumps and edges that the run
// could only creep along.
func (d *dispute) finish(o Optimum) Optimum {
	switch {
	case !o.feasible() || math.Abs(o.Cost-d.best.Cost) <= sameCost*math.Abs(o.Cost):
		return o
	case d.allWhole():
		return d.descend(o)
	case d.best.Unproven:
		reals := slices.DeleteFunc(slices.Clone(d.axes), func(i int) bool { return d.decisions[i].Whole })
		return d.localSearch(reals, o).Optimum
	}
	return o
}

func (d *dispute) allWhole() bool { return d.decisions[d.axes[len(d.axes)-1]].Whole }

// descendFromMany returns the best end of the descents from a large sample, in about so many calls.
func (d *dispute) descendFromMany(calls int) Optimum {
	limit := d.calls + calls
	samples := d.sample(d.axes, min(calls/2, largeSample), d.evaluateHere)
	samples = samples[:min(len(samples), largeSample)]
	// The sides of a narrow valley are high, so no point is too poor to be a start.
	starts := mostIsolated(d.inShares(samples), 1+len(samples)/samplesPerDescent, func(a, b placed) float64 {
		return floats.Distance(a.shares, b.shares, 1)
	})
	best := d.here(infeasible)
	for _, start := range starts {
		if d.calls > limit {
			break
		}
		if o := d.descend(start.Optimum); o.Cost < best.Cost {
			best = o
		}
	}
	return best
}

// placed is a point with its share of the way through each range, on the linear scale and the decision's own.
type placed struct {
	Optimum
	shares []float64
}

func (d *dispute) inShares(points []Optimum) []placed {
	all := make([]placed, len(points))
	for k, o := range points {
		all[k].Optimum = o
		for _, i := range d.axes {
			r := d.decisions[i]
			linear := (o.At[i] - r.Low) / r.width()
			all[k].shares = append(all[k].shares, linear, r.distance(r.Low, o.At[i])/r.distance(r.Low, r.High))
		}
	}
	return all
}

// descend goes down the valley that a point is in.
func (d *dispute) descend(o Optimum) Optimum {
	if d.isCostly && d.allWhole() {
		return d.compassSearch(d.axes, o)
	}
	o = d.nelderMead(d.axes, o, narrowSimplex)
	if d.allWhole() {
		return d.coordinateDescent(d.axes, o, d.evaluateHere)
	}
	return o
}

// boundByAgreement gives a point that has no error bounds of its own its distance from the best match.
func (d *dispute) boundByAgreement(matches []Optimum) {
	if !d.best.unbounded || matches == nil {
		return
	}
	match := slices.MinFunc(matches, compareCosts)
	o := &d.best
	o.Errors = slices.Clone(o.Errors)
	o.Error = o.uncertainty() + o.flatTolerance() + agreementSafety*math.Abs(match.Cost-o.Cost)
	for _, i := range d.axes {
		distance := math.Abs(match.At[i]-o.At[i]) + negligibleMove*d.decisions[i].scale(o.At[i])
		o.Errors[i] = min(o.Errors[i], agreementSafety*distance)
	}
}

// pointCount is how many points there are along some axes. It is infinite if one is real.
func (s *searcher) pointCount(axes []int) float64 {
	count := 1.0
	for _, i := range axes {
		if !s.decisions[i].Whole {
			return math.Inf(1)
		}
		count *= s.decisions[i].width() + 1
	}
	return count
}

// enumerate tries every point along some whole axes. Of those that tie, the first wins.
func (s *searcher) enumerate(axes []int) Optimum {
	best := s.here(infeasible)
	for number := range int(s.pointCount(axes)) {
		for _, i := range slices.Backward(axes) {
			choices := int(s.decisions[i].width()) + 1
			s.at[i] = s.decisions[i].Low + float64(number%choices)
			number /= choices
		}
		if v := s.evaluate(); v.Cost < best.Cost {
			best = s.here(v)
		}
	}
	best.Confirmed = !s.stopped
	return best
}
