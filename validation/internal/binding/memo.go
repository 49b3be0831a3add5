package binding

import (
	"encoding/binary"
	"math"
	"sync"

	"example.com/stocktake.git/internal/custom"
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
	model   *custom.Model
	numbers string
}

func keyOf(in *custom.Instance) memoKey {
	var numbers []byte
	for _, t := range in.Terms {
		if t.Position != custom.None {
			for _, x := range []float64{in.Values[t.Position], t.Low, t.High, indicator(t.Free) + indicator(t.Whole)} {
				numbers = binary.LittleEndian.AppendUint64(numbers, math.Float64bits(x))
			}
		}
	}
	return memoKey{in.Model, string(numbers)}
}

// optimum returns what was found for an instance before, or else what find does.
func (m *Memo) optimum(in *custom.Instance, find func() (optimize.Optimum, error)) (optimize.Optimum, error) {
	if m == nil {
		return find()
	}
	key := keyOf(in)
	m.mutex.Lock()
	found, ok := m.optima[key]
	m.mutex.Unlock()
	if ok {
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
