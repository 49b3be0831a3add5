package quantity

import (
	"encoding/binary"
	"math"
	"strconv"
	"sync"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/optimize"
	"example.com/stocktake.git/internal/simulation"
)

// maxMemo bounds a memo's memory.
const maxMemo = 20_000

// Memo keeps optima and solved chains, since all of a scenario's claims are tried at the same points.
// A nil one keeps nothing.
type Memo struct {
	mutex  sync.Mutex
	optima map[memoKey]optimize.Optimum
	chains map[memoKey]SolvedChain
}

// SolvedChain is an outcome, which nothing may change, or the obstacle that stood in its way.
type SolvedChain struct {
	Outcome  simulation.Outcome
	Obstacle *simulation.Obstacle
}

type memoKey struct {
	model         *description.Model
	numbers       string
	secondOpinion bool
	limit         int
}

func appendNumbers(key []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
	}
	return key
}

func keyOf(in *description.Instance) memoKey {
	var numbers []byte
	for _, t := range in.Terms {
		if t.Position == description.None {
			continue
		}
		numbers = appendNumbers(numbers, in.Values[t.Position], t.Low, t.High)
		numbers = strconv.AppendBool(numbers, t.Free)
		numbers = strconv.AppendBool(numbers, t.Whole)
	}
	return memoKey{model: in.Model, numbers: string(numbers)}
}

// Optimum returns what was found for an instance before, or else what find does. A first search and
// its second opinion are kept apart, so that no result depends on which trial came first.
func (m *Memo) Optimum(
	in *description.Instance, secondOpinion bool, find func() (optimize.Optimum, error),
) (optimize.Optimum, error) {
	if m == nil {
		return find()
	}
	key := keyOf(in)
	key.secondOpinion = secondOpinion
	return remember(&m.mutex, &m.optima, key, find)
}

// Chain is the same for the Markov chain of an instance under a policy, and a limit of work.
func (m *Memo) Chain(
	in *description.Instance, policy []float64, limit int, find func() (SolvedChain, error),
) (SolvedChain, error) {
	if m == nil {
		return find()
	}
	key := keyOf(in)
	key.numbers += string(appendNumbers(nil, policy...))
	key.limit = limit
	return remember(&m.mutex, &m.chains, key, find)
}

func remember[T optimize.Optimum | SolvedChain](
	mutex *sync.Mutex, kept *map[memoKey]T, key memoKey, find func() (T, error),
) (T, error) {
	mutex.Lock()
	found, known := (*kept)[key]
	mutex.Unlock()
	if known {
		return found, nil
	}
	found, err := find()
	mutex.Lock()
	defer mutex.Unlock()
	if *kept == nil {
		*kept = map[memoKey]T{}
	}
	if err == nil && len(*kept) < maxMemo {
		(*kept)[key] = found
	}
	return found, err
}
