// Package random owns the random numbers of every simulator: which streams there
// are, how they derive from a seed, and the samplers that draw from them.
//
// A stream is named by a seed, a replication number and a [Purpose]. Each source of
// chance has a purpose of its own, so two policies meet the same demands even if one
// of them draws more lead times. That is the method of common random
// numbers.
package random

import (
	"hash/fnv"
	"math/rand/v2"
)

// Purpose tells apart the streams of one replication. The numbers are part of every
// result, so a change to one changes what a seed gives.
type Purpose uint64

// The purposes of a system with one stock.
const (
	Warmup     Purpose = iota // the length of the warm-up
	Demand                    // the amounts of a stream, or the times of customers
	Sizes                     // what each customer asks for
	LeadTimes                 // one for each order
	Quadrature                // the times at which a stream's stock is read
	Start                     // the state in which a run begins
)

// AtStage returns [Demand], [Sizes] or [LeadTimes] for one stage of a network.
func (p Purpose) AtStage(stage int) Purpose {
	const purposesOfAStage = LeadTimes - Demand + 1
	return p + Purpose(stage)*purposesOfAStage
}

// Named returns the purpose of a draw in a user's model. It depends on the name alone,
// and not on where the draw stands in the file.
func Named(name string) Purpose {
	const apartFromNumbered = 1 << 63
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // a hash never fails
	return Purpose(hash.Sum64() | apartFromNumbered)
}

// CheckSeed is the seed of pilot runs and of checks on a model, whose outcome must
// not depend on the user's seed.
const CheckSeed = 0x5eed

// Streams derives generators from a seed and a replication number.
type Streams struct{ Seed, Replication uint64 }

// Independent returns streams for the same replication that share nothing with s.
func (s Streams) Independent() Streams { return Streams{^s.Seed, s.Replication} }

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

// scramble is the bijection of SplitMix64 (Steele, Lea and Flood, 2014).
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
