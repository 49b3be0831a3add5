package random

// Replication numbers come in blocks, one for each use. A choice that was made on
// some replications, such as a warm-up or a best policy, fits their noise, so what is
// then reported must be measured on others. The block from 0 is the usual one.
const (
	blockSize = 1 << 24

	// WarmupBlock is the first of the replications that test a warm-up.
	WarmupBlock = 16 * blockSize
	// ConfirmationBlock is the first of those that measure a level which was found on
	// the usual block.
	ConfirmationBlock = 64 * blockSize

	firstSearchBlock = 32 * blockSize
)

// SearchBlock returns the first replication of one pass of a search. The first 32
// passes stay clear of [ConfirmationBlock].
func SearchBlock(pass int) int { return firstSearchBlock + pass*blockSize }

// PlaceInBlock returns how many replications of its block come before one.
func PlaceInBlock(replication int) int { return replication % blockSize }
