// Package sealed lets a public type carry a value that only this module can take out.
//
// Whatever a public package exports is kept for good. A scenario's parsed model and a
// simulator's engine must pass between public packages, and must stay free to change.
// So the public type embeds a [Value] under an unexported name, which adds nothing
// that another module can see or call:
//
//	type engine = sealed.Value[montecarlo.Model]
//	type Simulator struct{ engine }
package sealed

// Value holds what is carried.
type Value[T any] struct{ content T }

// Carrier is any type that embeds a Value[T].
type Carrier[T any] interface{ open() T }

// New seals a value.
func New[T any](content T) Value[T] { return Value[T]{content} }

// Open returns the value that a carrier holds.
func Open[T any](carrier Carrier[T]) T { return carrier.open() }

func (v Value[T]) open() T { return v.content }
