package quantity

import (
	"encoding/binary"
	"math"
	"strconv"
	"sync"

	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/internal/optimize"
)

// maxMemo bounds a memo's memory.
const maxMemo = 20_000

// Memo keeps optima, since all of a scenario's claims are tried at the same points.
// A nil one keeps nothing.
type Memo struct {
	mutex  sync.Mutex
	optima map[memoKey]optimize.Optimum
}

type memoKey struct {
	model         *description.Model
	numbers       string
	secondOpinion bool
}

func keyOf(in *description.Instance) memoKey {
	var numbers []byte
	for _, t := range in.Terms {
		if t.Position == description.None {
			continue
		}
		for _, x := range []float64{in.Values[t.Position], t.Low, t.High} {
			numbers = binary.LittleEndian.AppendUint64(numbers, math.Float64bits(x))
		}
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
	m.mutex.Lock()
	found, known := m.optima[key]
	m.mutex.Unlock()
	if known {
		return found, nil
	}
	found, err := find()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.optima == nil {
		m.optima = map[memoKey]optimize.Optimum{}
	}
	if err == nil && len(m.optima) < maxMemo {
		m.optima[key] = found
	}
	return found, err
}
