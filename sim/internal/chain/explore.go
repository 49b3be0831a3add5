package chain

// A chain may have no end of situations, so it is explored in rounds, the likeliest situations first. A transition to
// one that has not been explored is sent back to the start. After each round the chain is solved, which gives the flow
// across that cut, and so says whether to go on, and where.

import (
	"cmp"
	"container/heap"
	"math"

	"example.com/stocktake.git/internal/markov"
	"example.com/stocktake.git/internal/simulation"
	"example.com/stocktake.git/sim/internal/machine"
)

const (
	// firstRound is the situations that are explored at most before the chain is first solved. Each round doubles them.
	firstRound = 2048
	// A round ends early at situations that seem roundDepth times less likely than the cut's flow has been.
	roundDepth = 1e-32
	// The flow across the cut, for each step, at which a chain of up to smallChain situations is complete, and a larger
	// one. The first leaves room for a very large cost in a very rare state.
	smallChain, smallChainFlow, largeChainFlow = 2 * firstRound, 1e-24, 1e-16
	// cutError is the share of a total that the cut may cost.
	cutError = 1e-11
	// leastFlow ends the search for the relative accuracy of a total that is hardly ever added to.
	leastFlow = 1e-100
)

// steadyState is the chain under one action in each situation, solved.
type steadyState struct {
	// all has the situations that those actions reach, and chain is over their positions.
	all   []int32
	chain *markov.Chain
	// classes are the first two of its closed classes, as such positions.
	classes [][]int32
	// The rest are of the first class: its situations, their chain and their law.
	recurrent []int32
	closed    *markov.Chain
	markov.Law
	// flow is the chance that a step crosses the cut.
	flow float64
}

// actionIn returns the action that is taken in a situation.
func (s *solver) actionIn(situation int32) int32 {
	if s.isControlled {
		return s.control.Action[situation]
	}
	return s.process.States[situation].First
}

// solveSteadyState solves the chain as far as it has been explored.
func (s *solver) solveSteadyState() {
	st := steadyState{all: s.reached()}
	position := make([]int32, len(s.process.States)) // that of the start, for one that is not explored
	transitions := 0
	for i, situation := range st.all {
		position[situation] = numberOf(i)
		to, _ := s.process.Row(s.actionIn(situation))
		transitions += len(to)
	}
	st.chain = markov.NewChain(len(st.all), transitions)
	for _, situation := range st.all {
		to, chance := s.process.Row(s.actionIn(situation))
		for k := range to {
			st.chain.Add(position[to[k]], chance[k])
		}
		st.chain.EndRow()
	}
	st.classes = st.chain.ClosedClasses(2)
	st.closed = st.chain.Among(st.classes[0])
	var rows []int32
	for _, member := range st.classes[0] {
		st.recurrent = append(st.recurrent, st.all[member])
		rows = append(rows, s.process.Actions[s.actionIn(st.all[member])].Row)
	}
	var err error
	st.Law, err = st.closed.StationaryOfAlike(s.ctx, rows)
	s.check(err)
	for i, situation := range st.recurrent {
		st.flow += st.Chance[i] * s.crossing(situation)
	}
	s.steadyState = st
}

// reached returns the explored situations to which the actions lead, in the order of their exploration.
func (s *solver) reached() (all []int32) {
	isReached := make([]bool, len(s.process.States))
	isReached[start] = true
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		to, _ := s.process.Row(s.actionIn(queue[0]))
		for _, next := range to {
			if !isReached[next] && s.process.States[next].IsExplored() {
				isReached[next] = true
				queue = append(queue, next)
			}
		}
	}
	all = []int32{start}
	for _, situation := range s.process.Order {
		if isReached[situation] && situation != start {
			all = append(all, situation)
		}
	}
	return all
}

func (s *solver) stationary(c *markov.Chain) markov.Law {
	law, err := c.Stationary(s.ctx)
	s.check(err)
	return law
}

// check abandons the chain on an error from package markov.
func (s *solver) check(err error) {
	switch {
	case err == nil:
	case s.ctx.Err() != nil:
		machine.Abandon(s.ctx.Err())
	default:
		stop(simulation.TooLarge, "%v", err)
	}
}

// crossing is the chance that a situation's action leads across the cut.
func (s *solver) crossing(situation int32) (sum float64) {
	to, chance := s.process.Row(s.actionIn(situation))
	for k, next := range to {
		if !s.process.States[next].IsExplored() {
			sum += chance[k]
		}
	}
	return sum
}

// candidate is a situation that may be explored next.
type candidate struct {
	situation     int32
	logLikelihood float64
}

// frontier is a heap, with the likeliest on top.
type frontier []candidate

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].logLikelihood > (*f)[j].logLikelihood }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(any)           { panic("use add, which does not allocate") }

// Pop leaves the last entry where [frontier.take] can read it.
func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}

func (f *frontier) add(c candidate) {
	*f = append(*f, c)
	heap.Fix(f, len(*f)-1)
}

func (f *frontier) take() candidate {
	top := (*f)[0]
	heap.Pop(f)
	return top
}

// reach says how far a round goes.
type reach struct {
	// It explores at most so many situations, and ends at a size of the chain. It goes on past its depth until the
	// chain has at least so many.
	situations, size, atLeast int
	// These are logarithms: of the least likelihood, and of the regret of the worst action.
	depth, mostRegret float64
}

// round is the state of one.
type round struct {
	*solver
	mostRegret float64
	frontier
	// logLikelihood is the best guess so far at each situation's, and rowLogLikelihood at each row's.
	logLikelihood, rowLogLikelihood []float64
	regretScale                     float64
	regretRoom                      []float64
}

// exploreRound explores more situations, and reports whether it found any.
func (s *solver) exploreRound(within reach) bool {
	const firstScaleUpdates = 16 // by then the first costs have been seen
	r := round{solver: s, regretScale: s.usualStepCost(), mostRegret: within.mostRegret}
	r.offer(start, 0)
	for i, situation := range s.recurrent {
		r.offer(situation, math.Log(s.Chance[i]))
	}
	for _, situation := range s.process.Order {
		r.offerSuccessors(situation, true)
	}
	explored := 0
	for explored < within.situations && s.size() < within.size && len(r.frontier) > 0 {
		next := r.take()
		if next.logLikelihood < within.depth && len(s.process.Order) >= within.atLeast {
			break
		}
		if !s.process.States[next.situation].IsExplored() {
			s.expand(next.situation)
			if s.isControlled && s.stepCost == 0 && explored < firstScaleUpdates {
				r.regretScale = s.usualStepCost()
			}
			r.offerSuccessors(next.situation, false)
			explored++
		}
	}
	return explored > 0
}

func (r *round) offer(situation int32, logLikelihood float64) {
	for len(r.logLikelihood) < len(r.process.States) {
		r.logLikelihood = append(r.logLikelihood, math.Inf(-1))
	}
	// Only a clear gain is worth another entry in the heap.
	if logLikelihood > r.logLikelihood[situation]+1 {
		r.logLikelihood[situation] = logLikelihood
		if !r.process.States[situation].IsExplored() {
			r.add(candidate{situation, logLikelihood})
		}
	}
}

// offerSuccessors counts an action as the less likely, the worse it is. hasValues reports that the last solution
// knows it.
func (r *round) offerSuccessors(situation int32, hasValues bool) {
	span := r.process.States[situation]
	own := r.logLikelihood[situation]
	if math.IsInf(own, -1) {
		return
	}
	regrets := r.regrets(span, hasValues)
	for action := span.First; action < span.End; action++ {
		r.offerRow(r.process.Actions[action].Row, own-regrets[action-span.First])
	}
}

// offerRow passes over a row that many actions share, unless this one is clearly the likeliest so far.
func (r *round) offerRow(row int32, logLikelihood float64) {
	for len(r.rowLogLikelihood) < r.process.Rows.Size() {
		r.rowLogLikelihood = append(r.rowLogLikelihood, math.Inf(-1))
	}
	if !(logLikelihood > r.rowLogLikelihood[row]+1) {
		return
	}
	r.rowLogLikelihood[row] = logLikelihood
	to, chance := r.process.Rows.Row(row)
	for k, next := range to {
		r.offer(next, logLikelihood+roughLog(chance[k]))
	}
}

// roughLog is right to 0.06, and several times quicker than the logarithm. A float's bits are nearly that.
func roughLog(x float64) float64 {
	const one, perDoubling = 1023 << 52, 1 << 52
	return (float64(math.Float64bits(x)) - one) * (math.Ln2 / perDoubling)
}

// explore goes on until the cut no longer matters, and leaves the chain solved.
func (s *solver) explore() {
	lastFlow := 1.0
	for {
		within := reach{size: math.MaxInt, depth: math.Log(roundDepth * lastFlow), mostRegret: maxRegret}
		within.situations = max(firstRound, len(s.process.Order))
		// Where many ways lead to a situation, the likeliest alone says too little of it.
		within.atLeast = max(s.limits.leastExplored, len(s.process.Order)*3/2)
		if !s.exploreRound(within) {
			stop(simulation.TooLarge, "its states do not end, and the rarest still matter")
		}
		if s.isControlled {
			s.improveRule()
		} else {
			s.solveSteadyState()
		}
		if s.isComplete() {
			return
		}
		s.checkProgress(lastFlow)
		if !s.isControlled {
			s.coarser = coarseSolution{totals: s.sumTotals().net, flow: s.flow}
		}
		lastFlow = cmp.Or(s.flow, lastFlow*roundDepth)
	}
}

func (s *solver) isComplete() bool {
	enough := largeChainFlow
	if len(s.process.Order) <= smallChain && !s.isControlled {
		enough = smallChainFlow
	}
	if s.flow == 0 || s.flow > enough {
		return s.flow == 0
	}
	if s.isControlled || s.flow < leastFlow {
		return true
	}
	sums := s.sumTotals()
	for total, gross := range sums.gross {
		if sums.beyondCut[total] > cutError*gross && gross > 0 {
			return false
		}
	}
	return true
}
