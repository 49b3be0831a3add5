// Package textfile reads text as people save it, and yields UTF-8.
package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Reader decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark,
// and ends every line with \n. Bytes that are not UTF-8 are read as
// Windows-1252.
type Reader struct {
	io.Reader
	repair repairer
}

// Legacy reports whether any Windows-1252 has been read so far.
func (r *Reader) Legacy() bool { return r.repair.legacy }

// NewReader decodes source, and fails once it has read over limit bytes.
func NewReader(source io.Reader, limit int64) *Reader {
	buffered := bufio.NewReaderSize(Limit(source, limit), 1<<16)
	start, _ := buffered.Peek(4) // a read error shows again at the next read
	var text io.Reader = buffered
	if wide := wideEncoding(start); wide != nil {
		text = wide.NewDecoder().Reader(buffered)
	}
	r := &Reader{}
	r.Reader = transform.NewReader(text, &r.repair)
	return r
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

type repairer struct {
	transform.NopResetter
	legacy  bool
	afterCR bool
}

func (t *repairer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r, t.legacy = charmap.Windows1252.DecodeByte(src[read]), true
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
