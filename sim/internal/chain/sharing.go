package chain

// Actions that do the same under every draw need their outcomes listed only once. The machine recognises them by a
// signature. Where their next situations are the same too, they share a row: so do all the orders that raise the stock
// to one level. Otherwise those differ in what no draw touches, such as an order that is on its way, and the row is
// copied with that changed.

import "slices"

// pattern is the first action that had a signature.
type pattern struct {
	row int32
	// next is the situation that its signed run led to, and signed that run's totals. mean are its totals over all draws.
	next         int32
	signed, mean []float64
}

// rowKey is a signature, and the situation that a signed run leads to.
type rowKey struct{ signature, next int32 }

// sharedRows are those of the signatures that have been met.
type sharedRows struct {
	signatures table
	patterns   []pattern
	rows       map[rowKey]int32
	// isOff reports a model that has no signatures, or in which they have not paid.
	isOff bool
	hits  int
}

// Signatures are given up if the first trialSignatures have been met again fewer than leastHits times.
const trialSignatures, leastHits = 2048, 256

// addChosen adds the action of the present situation and choices.
func (b *builder) addChosen() {
	shared := &b.shared
	if shared.isOff || b.from == start {
		b.addListed()
		return
	}
	b.runSigned()
	if !b.machine.HasDrawn() {
		b.outcome.reset()
		b.addOutcome(1)
		b.addAction(b.addRow())
		return
	}
	next, ok := b.takeSignature()
	if !ok {
		b.addListed()
		return
	}
	key := rowKey{signature: shared.signatures.add(b.words), next: next}
	if int(key.signature) == len(shared.patterns) {
		b.addPattern(key)
		return
	}
	shared.hits++
	first := &shared.patterns[key.signature]
	row, known := shared.rows[key]
	if !known && b.failure[first.row] > ignorableFailure {
		shared.rows[key] = b.addListed() // its row may stand for no outcome at all
		return
	}
	if !known {
		row = b.copyRow(first, key.next)
		shared.rows[key] = row
	}
	b.takeTotalsOf(first)
	b.addAction(row)
}

// addListed lists the action's outcomes, and returns its row.
func (b *builder) addListed() int32 {
	b.sumOutcomes()
	row := b.addRow()
	b.addAction(row)
	return row
}

func (b *builder) addPattern(key rowKey) {
	shared := &b.shared
	first := pattern{next: key.next, signed: slices.Clone(b.machine.Totals[:b.ClosedTotal()])}
	first.row = b.addListed()
	first.mean = slices.Clone(b.outcome.totals)
	shared.patterns = append(shared.patterns, first)
	shared.rows[key] = first.row
	shared.isOff = len(shared.patterns) == trialSignatures && shared.hits < leastHits
}

// copyRow adds a pattern's row, with each word changed in which the two signed runs' next situations differ.
func (b *builder) copyRow(first *pattern, next int32) int32 {
	old, own := b.situations.at(first.next), b.situations.at(next)
	to, chance := b.process.Rows.Row(first.row)
	for k := range to {
		b.words = append(b.words[:0], b.situations.at(to[k])...)
		for i := range own {
			if own[i] != old[i] {
				b.words[i] = own[i]
			}
		}
		b.outcome.add(b.addSituation(b.words), chance[k])
	}
	b.outcome.failed = b.failure[first.row]
	clear(b.outcome.edge)
	copy(b.outcome.edge, b.edges[first.row])
	copy(b.outcome.totals, first.mean)
	return b.addRow()
}

func (b *builder) runSigned() {
	b.winner, b.draws = nil, b.draws[:0]
	b.signs = true
	b.run()
	b.signs = false
}

// takeSignature leaves that of the signed run in words, and returns its next situation. It fails if the run has none.
func (b *builder) takeSignature() (next int32, ok bool) {
	if b.fault != nil {
		return 0, false
	}
	next = b.nextSituation()
	// Situations can be compared word by word only if they are equally long.
	b.words = append(b.words[:0], float64(len(b.situations.at(next))))
	b.words, ok = b.machine.AppendSignature(b.words, &b.coding)
	return next, ok
}

// takeTotalsOf gives the outcome a pattern's, moved by as much as the two signed runs differ.
func (b *builder) takeTotalsOf(first *pattern) {
	for i, mean := range first.mean {
		b.outcome.totals[i] = mean + (b.machine.Totals[i] - first.signed[i])
	}
}

// findSharedTotals is the same for the present action, which has been added. It fails if that has no pattern.
func (b *builder) findSharedTotals() bool {
	if b.shared.patterns == nil || b.from == start || b.from == end {
		return false
	}
	b.runSigned()
	if _, ok := b.takeSignature(); !ok || !b.machine.HasDrawn() {
		return false
	}
	signature, found := b.shared.signatures.find(b.words)
	if found {
		b.takeTotalsOf(&b.shared.patterns[signature])
	}
	return found
}
