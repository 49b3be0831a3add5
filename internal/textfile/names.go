package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

var (
	// ErrUnknownEncoding refuses a name that no index lists.
	ErrUnknownEncoding = errors.New("unknown encoding")
	// ErrInvalid is wrapped by the error for bytes that the encoding does not
	// have. All the text before them has been yielded.
	ErrInvalid = errors.New("the text is not valid")
)

var (
	codePageName = regexp.MustCompile(`^(?:cp|ms|win|windows|ibm)?-?(\d+)$`)
	aliases      = map[string]string{
		"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "65001": "utf-8", "10000": "macintosh",
		"uhc": "euc-kr", "shiftjis": "shift_jis", "eucjp": "euc-jp", "euckr": "euc-kr", "koi8r": "koi8-r", "koi8u": "koi8-u",
		"macroman": "macintosh", "utf8sig": "utf-8", "utf16": "utf-16", "utf16le": "utf-16le", "utf16be": "utf-16be",
	}
)

// lookUp returns the encoding of that name, or nil.
func lookUp(name string) encoding.Encoding {
	name = strings.ToLower(strings.TrimSpace(name))
	bare := strings.NewReplacer("-", "", "_", "", " ", "").Replace(name)
	switch bare {
	case "utf32", "utf32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case "utf32be":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	}
	spellings := []string{name, strings.ReplaceAll(name, "_", "-"), bare, aliases[bare]}
	if page := codePageName.FindStringSubmatch(bare); page != nil {
		spellings = append(spellings, aliases[page[1]], "windows-"+page[1], "cp"+page[1])
	}
	for _, spelling := range spellings {
		// Both indexes list names for which they have no decoder.
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found
		}
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return found
		}
	}
	return nil
}

// strict is a decoder that fails where it would have written U+FFFD.
type strict struct {
	transform.Transformer
	refusal error
}

func strictDecoder(e encoding.Encoding, name string) transform.Transformer {
	refusal := fmt.Errorf("%w %s", ErrInvalid, name)
	if e == unicode.UTF8 {
		return strict{encoding.UTF8Validator, refusal}
	}
	return strict{e.NewDecoder(), refusal}
}

func (s strict) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	written, read, err = s.Transformer.Transform(dst, src, atEOF)
	if errors.Is(err, encoding.ErrInvalidUTF8) {
		return written, read, s.refusal
	}
	if at := bytes.Index(dst[:written], []byte(string(utf8.RuneError))); at >= 0 && s.Transformer != encoding.UTF8Validator {
		return at, read, s.refusal
	}
	return written, read, err
}
