package textfile

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/transform"
)

// A cost is roughly minus the logarithm of a probability, set by judgement, so
// that readings in different scripts can be compared.
const (
	letterCost = 3.0 // a letter of the language, or a common sign
	faultCost  = 10.0
)

// score is how unlike real text a word is.
type score struct {
	cost   float64
	faults int // breaches of the rules of spelling
}

func (s score) total() float64 { return s.cost + faultCost*float64(s.faults) }

func (s *score) add(other score) { s.cost, s.faults = s.cost+other.cost, s.faults+other.faults }

func (s *score) faultIf(broken bool) {
	if broken {
		s.faults++
	}
}

// script scores a run of letters.
type script interface{ spell(letters []rune) score }

// candidate is an encoding that can be detected.
type candidate struct {
	name, title string
	encoding    encoding.Encoding
	rarity      float64 // the cost of supposing it at all
	script      script
}

var western = &candidate{"windows-1252", "Windows-1252", charmap.Windows1252, 0, westernLatin}

var candidates = []*candidate{
	western,
	{"windows-1250", "Windows-1250", charmap.Windows1250, 5, centralLatin},
	{"windows-1251", "Windows-1251", charmap.Windows1251, 5, cyrillic},
	{"shift_jis", "Shift-JIS", japanese.ShiftJIS, 5, ideographs{japanese.ShiftJIS, 0x889f, 0x9872, 0xeaa4, true}},
	{"gb18030", "GB18030 (GBK)", simplifiedchinese.GB18030, 5, ideographs{simplifiedchinese.GBK, 0xb0a1, 0xd7f9, 0xf7fe, false}},
	{"big5", "Big5", traditionalchinese.Big5, 5, ideographs{traditionalchinese.Big5, 0xa440, 0xc67e, 0xf9d5, false}},
	{"euc-kr", "EUC-KR", korean.EUCKR, 5, ideographs{korean.EUCKR, 0xb0a1, 0xc8fe, 0xfdfe, false}},
	{"euc-jp", "EUC-JP", japanese.EUCJP, 6, ideographs{japanese.EUCJP, 0xb0a1, 0xcfd3, 0xf4a6, true}},
	{"windows-1254", "Windows-1254", charmap.Windows1254, 6, turkishLatin},
	{"windows-1253", "Windows-1253", charmap.Windows1253, 6, greek},
	{"koi8-r", "KOI8-R", charmap.KOI8R, 7, cyrillic},
	{"windows-1257", "Windows-1257", charmap.Windows1257, 7, balticLatin},
	{"windows-1255", "Windows-1255", charmap.Windows1255, 7, hebrew},
	{"windows-1256", "Windows-1256", charmap.Windows1256, 7, arabic},
	{"windows-874", "Windows-874", charmap.Windows874, 7, thai},
	{"cp866", "CP866", charmap.CodePage866, 8, cyrillic},
	{"cp850", "CP850", charmap.CodePage850, 8, westernLatin},
	{"macintosh", "Mac Roman", charmap.Macintosh, 8, westernLatin},
}

func (c *candidate) decode(word string) string {
	var decoder transform.Transformer = &repairer{}
	if c != western {
		decoder = c.encoding.NewDecoder()
	}
	text, _, _ := transform.String(decoder, word) // bad bytes become U+FFFD
	return text
}

func (c *candidate) read(word string) Reading {
	return Reading{Name: c.name, Title: c.title, Word: c.decode(word)}
}

// judge scores the bytes of a word as text in this encoding.
func (c *candidate) judge(word string) (s score) {
	if c == western && utf8.ValidString(word) { // UTF-8, with strays elsewhere
		return score{cost: letterCost * float64(utf8.RuneCountInString(word))}
	}
	decoded := c.decode(word)
	if len(word) == maxWordBytes { // its last character may have been cut
		decoded = strings.TrimSuffix(decoded, string(utf8.RuneError))
	}
	if c != western {
		s.cost = handicap
	}
	text := []rune(decoded)
	for start, end := 0, 0; start < len(text); start = end {
		if end++; !isLetter(text[start]) {
			s.add(judgeSign(text, start))
			continue
		}
		for end < len(text) && isLetter(text[end]) {
			end++
		}
		s.add(c.script.spell(text[start:end]))
	}
	return s
}
