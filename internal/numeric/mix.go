package numeric

// Mix folds a word into a digest, for telling apart sequences of choices. It is quick,
// and no defence against inputs that are made to collide.
func Mix(digest, word uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, as in Fibonacci hashing
	return (digest^word)*golden + digest>>29 + 1
}
