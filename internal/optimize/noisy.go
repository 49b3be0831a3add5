package optimize

// The search of a simulated cost, by sample average approximation. A pass fixes the random
// numbers, so that the estimated cost is an ordinary function of the decisions, and the noise
// that two points share cancels when they are compared. Each pass has numbers of its own:
//
//  1. A rough pass looks for valleys in two ways: by a wide scan of the first axis, and from points
//     that are strewn over all the axes (valleys.go).
//  2. A medium pass searches around the best few of those, and ranks them.
//  3. A fine pass searches around the winner. Where its noise is large, curves are fitted (fit.go).
//  4. A confirming pass tests the answer (confirm.go), since the best point of a pass has been
//     fitted to its noise. If another point proves better, the fine search goes on from there,
//     and the next pass confirms that.
//
// So what is reported is measured on numbers that had no part in choosing the answer.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"example.com/stocktake.git/internal/montecarlo"
)

// ErrTooLong reports that [Noisy] met its limit of work, or could run no point that it needed.
var ErrTooLong = errors.New("the search would take too long")

// Problem is a cost that only simulation can measure.
type Problem struct {
	// Axes are searched one inside another, the first outermost. There must be at least one.
	Axes []Axis
	// Starts are points whose valleys are searched, whatever the rough pass makes of them.
	Starts [][]float64
	// Model returns the system at a point, or nil if there is none. A run of it may
	// also end in [ErrInfeasible]. Any other error ends the search.
	Model func(at []float64) montecarlo.Model
	// Cost is the metric to make least.
	Cost montecarlo.Metric
	// Targets are the constraints.
	Targets []Target
	// Effort multiplies the work of the passes after the first, and the limits; 0 for 1.
	Effort float64
}

// Target is a metric that must be at least so large. It is meant for a share, such as a
// fill rate.
type Target struct {
	Metric montecarlo.Metric
	Least  float64
}

// Candidate is a policy, and its run on the numbers that confirmed the search.
type Candidate struct {
	At     []float64
	Sample *montecarlo.Sample
}

// Result is the best policy found, and what is known of how good it is.
type Result struct {
	Candidate
	// Rivals are as far as the true optimum may lie: the points that were not surely
	// worse, and the first in each direction that was.
	Rivals []Candidate
	// Gap is the most that a rival may save, at 95% confidence for each. It says nothing of
	// points that were not tried.
	Gap float64
	// Bounded lists the axes along which the cost had not surely risen where the
	// search had to stop, once for each direction.
	Bounded []int
	// Unproven reports that fresh numbers were still overturning the answer when the search gave up.
	Unproven bool
}

// Spread returns how far a metric may lie from its value at the true optimum.
func (r Result) Spread(m montecarlo.Metric) (spread float64) {
	own := r.Sample.Estimate(m).Value
	for _, rival := range r.Rivals {
		spread = max(spread, math.Abs(rival.Sample.Estimate(m).Value-own))
	}
	return spread
}

// The numbers of the passes, which choose their random numbers.
const (
	roughPass = iota
	mediumPass
	finePass
	firstConfirmingPass
	contestPass = firstConfirmingPass + maxCorrections + 2
)

const (
	// maxCorrections is how often fresh numbers may overturn the search's answer.
	maxCorrections = 3

	// roughPointWork is the events for one point of the rough pass, and finePassWork those for
	// all the points of a fine one. A point of the medium pass gets one part in mediumWorkDivisor
	// of a fine point's.
	roughPointWork    = 3e4
	finePassWork      = 4e7
	mediumWorkDivisor = 8

	// fineReplications is the replications of a point in a fine pass. They are halved for the
	// medium pass, and again for the rough one. Beyond maxAxesAtFullReplications all are halved, since
	// a point gets little work and each replication spends some on its warm-up.
	fineReplications, maxAxesAtFullReplications = 32, 2
)

// The step rules of the passes. The rough one is patient, to cross a rise to another basin. The
// later ones start with about the shortest move of the one before.
var (
	roughSteps = stepRules{
		outer: stepRule{first: 1, finest: 1, patience: 6},
		inner: stepRule{first: 1, finest: 1.0 / 8, patience: 5},
	}
	mediumSteps = stepRules{
		outer: stepRule{first: 0.5, finest: 0.5, patience: 2},
		inner: stepRule{first: 0.25, finest: 1.0 / 32, patience: 1},
	}
	fineSteps = stepRules{
		outer: stepRule{first: 0.25, finest: 0.25, patience: 1},
		inner: stepRule{first: 1.0 / 16, finest: 1.0 / 40, patience: 1},
	}
	// Under a constraint the cost is not flat at the optimum, so a shorter move still matters.
	constrainedFineSteps = stepRules{
		outer: fineSteps.outer,
		inner: stepRule{first: 1.0 / 16, finest: 1.0 / 256, patience: 1},
	}
)

func (p Problem) fineSteps() stepRules {
	if p.Targets != nil {
		return constrainedFineSteps
	}
	return fineSteps
}

// Noisy returns the point of least simulated cost among those that meet the targets. It
// returns [ErrInfeasible] if no point that it tried surely meets them, and [ErrTooLong] at its
// limit of work. Of the settings it takes the seed, the workers and any run lengths.
func Noisy(ctx context.Context, problem Problem, settings montecarlo.Settings) (Result, error) {
	s := newSimulator(ctx, problem, settings)
	rough, medium, fine := s.passes()
	basins := rough.findValleys()
	if s.err != nil || basins[0].score == unusable {
		return Result{}, cmp.Or(s.err, ErrTooLong)
	}
	s.calibrateWarmup(basins[0].at)

	for _, start := range problem.Starts {
		basins = append(basins, point{at: start})
	}
	for i, basin := range basins {
		basins[i] = medium.search(mediumSteps, asEstimated).best(basin.at, 0)
	}
	slices.SortStableFunc(basins, comparePoints)

	best := fine.search(problem.fineSteps(), pessimistic).best(basins[0].at, 0)
	if s.err == nil && best.violation > 0 {
		return Result{}, ErrInfeasible
	}
	best.at = fine.fitCurves(best.at)
	for corrections := 0; s.err == nil; corrections++ {
		fresh := fine
		fresh.number = firstConfirmingPass + corrections
		result, restart := fresh.confirm(best.at, basins[1:])
		if restart == nil || corrections == maxCorrections {
			result.Unproven = restart != nil
			return result, s.err
		}
		// The valley that is left may be another than the one that has won, and stays a rival.
		basins = append(basins, best)
		best = fresh.search(problem.fineSteps(), pessimistic).best(restart, 0)
	}
	return Result{}, s.err
}

// passes shares out the work of a search.
func (s *simulator) passes() (rough, medium, fine pass) {
	fine = pass{
		simulator:    s,
		number:       finePass,
		replications: fineReplications,
		pointWork:    s.Effort * finePassWork / expectedPoints(s.Axes),
	}
	if len(s.Axes) > maxAxesAtFullReplications {
		fine.replications /= 2
	}
	medium = pass{
		simulator:    s,
		number:       mediumPass,
		replications: fine.replications / 2,
		pointWork:    max(roughPointWork, fine.pointWork/mediumWorkDivisor),
	}
	rough = pass{simulator: s, number: roughPass, replications: medium.replications / 2, pointWork: roughPointWork}
	return rough, medium, fine
}

// expectedPoints guesses how many points a fine pass runs, so that its work can be shared out.
func expectedPoints(axes []Axis) float64 {
	const (
		base         = 2.5
		perAxis      = 7 // a line search around the later axes
		perAxisApart = 2 // one beside them
		// The guess stops growing at four nested axes, and is then in proportion to their
		// number, so that a point's share does not vanish.
		maxPoints        = base * perAxis * perAxis * perAxis * perAxis
		maxPointsPerAxis = 60
	)
	points := base
	for _, a := range axes {
		if a.Apart {
			points *= perAxisApart
		} else {
			points *= perAxis
		}
	}
	return min(points, max(maxPoints, maxPointsPerAxis*float64(len(axes))))
}
