package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// lookAhead is how much is seen, from the first byte that is not UTF-8, before
// an encoding is chosen.
const lookAhead = 1 << 20

// ErrNotText refuses a file that holds NUL bytes.
var ErrNotText = errors.New("this is not a text file")

// guesser decodes blocks of whole lines. It goes on weighing new words after it
// has chosen an encoding, and fails if they show that the choice was wrong.
type guesser struct {
	source   *bufio.Reader
	evidence *evidence
	taken    *candidate // nil while all has been UTF-8
	unicode  bool       // whether UTF-8 beyond ASCII has been passed on
	pending  []byte
	decoded  []byte
	err      error
}

func newGuesser(source io.Reader) *guesser {
	return &guesser{source: bufio.NewReaderSize(source, lookAhead), evidence: newEvidence()}
}

func (g *guesser) Read(p []byte) (int, error) {
	for len(g.pending) == 0 {
		if g.err != nil {
			return 0, g.err
		}
		g.pending, g.err = g.nextBlock()
	}
	n := copy(p, g.pending)
	g.pending = g.pending[n:]
	return n, nil
}

func (g *guesser) nextBlock() (text []byte, err error) {
	block, end := g.source.Peek(lookAhead)
	if end == nil {
		block = wholeLines(block)
	} else if !errors.Is(end, io.EOF) {
		return nil, end
	}
	ascii := asciiPrefix(block)
	switch asciiLines := bytes.LastIndexAny(block[:ascii], "\r\n") + 1; {
	case ascii == len(block):
		text = block
	case g.taken == nil && utf8.Valid(block):
		text, g.unicode = block, true
	case g.taken == nil && asciiLines > 0:
		block, end = block[:asciiLines], nil
		text = block
	default:
		if text, err = g.decode(block); err != nil {
			return text, err
		}
	}
	_, _ = g.source.Discard(len(block)) // it was peeked, and stays in place until the next Peek
	return text, end
}

func (g *guesser) decode(block []byte) (text []byte, err error) {
	earlier := len(g.evidence.words)
	if g.evidence.weigh(block); g.taken == nil || len(g.evidence.words) > earlier {
		best, sure := g.evidence.verdict()
		partlyUTF8 := g.unicode || g.evidence.muchIsUTF8()
		if partlyUTF8 && !sure && g.evidence.fewStrays() {
			best, sure = western, true
		}
		mixed := partlyUTF8 && (best != western || !sure)
		changed := g.taken != nil && difference(best, g.taken, g.evidence.words[:earlier]) != ""
		if !sure || mixed || changed {
			if bytes.IndexByte(bytes.TrimRight(block, "\x00"), 0) >= 0 {
				return nil, ErrNotText
			}
			return nil, &DoubtError{Readings: g.evidence.readings(g.taken), PartlyUTF8: mixed}
		}
		g.taken = best
	}
	if g.taken == western {
		return block, nil // the repairer reads it, and any UTF-8 among it
	}
	g.decoded, _, err = transform.Append(strictDecoder(g.taken.encoding, g.taken.title), g.decoded[:0], block)
	return g.decoded, err
}

// wholeLines cuts a block where no character of any candidate is split: after
// a line if it can.
func wholeLines(block []byte) []byte {
	if end := bytes.LastIndexAny(block, "\r\n"); end >= 0 {
		return block[:end+1]
	}
	for i, b := range slices.Backward(block) {
		if b < '0' {
			return block[:i+1]
		}
	}
	for i := len(block) - 1; i > len(block)-1-utf8.UTFMax; i-- {
		if utf8.RuneStart(block[i]) {
			return block[:i]
		}
	}
	return block
}

func asciiPrefix(text []byte) (n int) {
	for n < len(text) {
		if n += plainPrefix(text[n:]); n == len(text) || text[n] >= utf8.RuneSelf {
			break
		}
		n++
	}
	return n
}
