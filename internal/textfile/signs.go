package textfile

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	freeSigns    = "’‘´–—…·×®™°\u00a0\u00ad" // which may stand between letters
	openingSigns = "€£¥¢$§«»“”„‚•©±µ№¿¡½¼¾"
	closingSigns = "€£¥¢«»“”©²³ºª‰"
	wideSigns    = "　、。・「」『』【】《》〜～※○●★☆℃㎏㎖㎜㎝①②③"
)

func isASCIILetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

func isLetter(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsMark(r)) && !strings.ContainsRune("µºªˆˇ", r)
}

// judgeSign scores what is not a letter, by where it stands in its word.
func judgeSign(text []rune, at int) (s score) {
	r := text[at]
	afterLetter, beforeLetter := at > 0 && isLetter(text[at-1]), at+1 < len(text) && isLetter(text[at+1])
	opens, closes := strings.ContainsRune(openingSigns, r), strings.ContainsRune(closingSigns, r)
	switch {
	case r == utf8.RuneError, unicode.IsControl(r):
		return score{cost: faultCost, faults: 2}
	case r < utf8.RuneSelf:
		return score{cost: letterCost}
	case strings.ContainsRune(wideSigns, r), r >= '！' && r <= '･':
		return score{cost: 2 * letterCost}
	case strings.ContainsRune(freeSigns, r):
	case opens || closes:
		s.faultIf((afterLetter && (beforeLetter || !closes)) || (beforeLetter && !opens && r != 'º' && r != 'ª'))
		// Powers follow units, which are short.
		s.faultIf((r == '²' || r == '³') && at > 3)
	default:
		s.cost = letterCost
		s.faultIf(len(text) > 1)
	}
	// Signs that take turns with letters, as in “d’r, are the first bytes of Shift-JIS.
	s.faultIf(at == 2 && beforeLetter && afterLetter && !isLetter(text[0]) && (len(text) == 4 || !isLetter(text[4])))
	// A heap of signs and accents is how another script looks when misread.
	foreign := func(i int) bool { return i >= 0 && i < len(text) && text[i] >= utf8.RuneSelf && text[i] != '\u00a0' }
	if foreign(at-1) || foreign(at+1) {
		s.cost += letterCost
		heap := afterLetter || beforeLetter || (len(text) > 2 && r != '\u00a0')
		s.faultIf(heap && !strings.ContainsFunc(string(text), isASCIILetter) && !strings.ContainsRune("«»“”„’№", r))
	}
	s.cost += letterCost
	return s
}

// judgeCase allows word, Word and WORD, and joined ones such as GroßePackung.
func judgeCase(letters []rune) (s score) {
	for i := 1; i < len(letters); i++ {
		before, r := letters[i-1], letters[i]
		switch {
		case unicode.IsLower(before) && unicode.IsUpper(r):
			s.faultIf(r >= utf8.RuneSelf && before != 'ß' && r != 'Ø') // Ø is also the sign for a diameter
		case i > 1 && unicode.IsUpper(letters[i-2]) && unicode.IsUpper(before) && unicode.IsLower(r) && r >= utf8.RuneSelf && r != 'ß':
			s.cost += letterCost // KäSE: some programs raise only ASCII
		case i > 1 && unicode.IsUpper(letters[i-2]) && unicode.IsUpper(before) && unicode.IsLower(r):
			s.faultIf(before >= utf8.RuneSelf && r != 'ß')
		}
	}
	return s
}
