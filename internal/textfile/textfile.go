// Package textfile reads text as people save it, and yields UTF-8.
package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Reader decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark,
// and ends every line with \n. What becomes of other bytes depends on how it
// was made.
type Reader struct {
	io.Reader
	guesser *guesser
}

// NewReader decodes source, and fails once it has read over limit bytes. Bytes
// that are not UTF-8 are read as Windows-1252.
func NewReader(source io.Reader, limit int64) *Reader {
	text, start := peek(source, limit)
	if wide := wideEncoding(start); wide != nil {
		text = wide.NewDecoder().Reader(text)
	}
	return &Reader{Reader: repaired(text)}
}

// Decode is NewReader for text in the named encoding, over which only a
// byte-order mark prevails. Without a name the encoding is detected, and
// reading fails with a *DoubtError if the text does not show it.
func Decode(source io.Reader, limit int64, name string) (*Reader, error) {
	text, start := peek(source, limit)
	if name != "" {
		named := lookUp(name)
		if named == nil {
			return nil, ErrUnknownEncoding
		}
		if !hasByteOrderMark(start) {
			return &Reader{Reader: repaired(transform.NewReader(text, strictDecoder(named, name)))}, nil
		}
	}
	if wide := wideEncoding(start); wide != nil {
		return &Reader{Reader: repaired(wide.NewDecoder().Reader(text))}, nil
	}
	g := newGuesser(text)
	return &Reader{Reader: repaired(g), guesser: g}, nil
}

// Guess returns the encoding detected so far, unless all has been Unicode.
func (r *Reader) Guess() (guess Reading, guessed bool) {
	if r.guesser == nil || r.guesser.taken == nil {
		return Reading{}, false
	}
	return r.guesser.taken.read(r.guesser.evidence.sample(r.guesser.taken)), true
}

func peek(source io.Reader, limit int64) (text io.Reader, start []byte) {
	buffered := bufio.NewReaderSize(Limit(source, limit), 1<<16)
	start, _ = buffered.Peek(4) // a read error shows again at the next read
	return buffered, start
}

func hasByteOrderMark(start []byte) bool {
	return slices.ContainsFunc([]string{"\ufeff", "\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff"},
		func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) })
}

func wideEncoding(start []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(start, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case has("\xff\xfe"), len(start) == 4 && start[0] != 0 && start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xfe\xff"), len(start) == 4 && start[0] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func repaired(text io.Reader) io.Reader { return transform.NewReader(text, &repairer{}) }

// repairer evens out line ends, and reads what is not UTF-8 as Windows-1252.
type repairer struct {
	transform.NopResetter
	afterCR bool
}

func (t *repairer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if !t.afterCR {
			n := copy(dst[written:], src[read:read+plainPrefix(src[read:])])
			if written, read = written+n, read+n; read == len(src) {
				break
			}
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[read])
			}
		}
		read += size
		// A byte-order mark turns up mid-file where two files were joined, and
		// DOS ended files with Ctrl-Z.
		skip := r == '\ufeff' || r == '\x1a' || (r == '\n' && t.afterCR)
		if t.afterCR = r == '\r'; t.afterCR {
			r = '\n'
		}
		if !skip {
			written += utf8.EncodeRune(dst[written:], r)
		}
	}
	return written, read, nil
}

// plainPrefix counts leading bytes that need no repair. It looks at eight at a
// time, and leaves a shorter tail uncounted.
func plainPrefix(text []byte) (n int) {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for ; n+8 <= len(text); n += 8 {
		w := binary.LittleEndian.Uint64(text[n:])
		// Taking one from a byte that the XOR made zero sets its high bit.
		if special := (w | ((w ^ '\r'*ones) - ones) | ((w ^ '\x1a'*ones) - ones)) & highBits; special != 0 {
			return n + bits.TrailingZeros64(special)/8
		}
	}
	return n
}

// Limit returns a reader that fails once source has given more than limit bytes.
func Limit(source io.Reader, limit int64) io.Reader { return NewGuard(source, limit, TooLarge(limit)) }

// Guard is a reader that fails where io.LimitReader would end in silence.
type Guard struct {
	source      io.Reader
	limit, read int64
	refusal     error
}

// NewGuard returns a reader that gives refusal after limit bytes.
func NewGuard(source io.Reader, limit int64, refusal error) *Guard {
	return &Guard{source: source, limit: limit, refusal: refusal}
}

// Reset starts the count again, so that the limit applies to each record.
func (g *Guard) Reset() { g.read = 0 }

func (g *Guard) Read(p []byte) (int, error) {
	n, err := g.source.Read(p)
	if g.read += int64(n); g.read > g.limit {
		return 0, g.refusal
	}
	return n, err
}

// TooLarge is the refusal of a file over limit bytes.
func TooLarge(limit int64) error {
	return fmt.Errorf("the file is larger than the limit of %d MB", limit>>20)
}
