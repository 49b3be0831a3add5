package kernel

import "math/rand/v2"

// Purpose tells apart the random streams of one replication. Each source of
// chance has its own, so that policies can be compared on common numbers.
type Purpose uint64

// Streams derives generators from a seed and a replication number.
type Streams struct{ Seed, Replication uint64 }

// Open returns the generator for a purpose.
func (s Streams) Open(p Purpose) *rand.Rand { return rand.New(s.Source(p)) }

// Source is Open without the samplers.
func (s Streams) Source(p Purpose) *rand.PCG {
	// Given the purpose, the two words determine the seed and the replication,
	// so no two replications share a starting state.
	high := scramble(scramble(s.Seed) + uint64(p))
	low := scramble(high + scramble(s.Replication))
	// The padding keeps two workers' generators off one cache line.
	source := new(struct {
		rand.PCG
		_ [112]byte
	})
	source.Seed(scramble(high^low), low)
	return &source.PCG
}

// scramble is the SplitMix64 bijection.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
