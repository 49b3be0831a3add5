// Package testkit holds the checkers and generators that tests share.
package testkit

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// Near fails the test unless got is within an absolute tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

// Close is Near with a relative tolerance.
func Close(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	Near(t, what, got, want, tolerance*math.Abs(want))
}

// Refused fails the test unless err mentions all the parts.
func Refused(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error; want one with %q", parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("error %q lacks %q", err, part)
		}
	}
}

// Must returns a value, and panics on an error, which fails the test.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Random is a seeded source of inputs.
type Random struct{ *rand.Rand }

// NewRandom returns the source with a seed.
func NewRandom(seed uint64) Random { return Random{rand.New(rand.NewPCG(seed, 0))} }

// Log draws from low to high on a log scale.
func (r Random) Log(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// Between draws a whole number from low to high.
func (r Random) Between(low, high int) int { return low + r.IntN(high-low+1) }
