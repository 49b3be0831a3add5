package textfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	maxWords     = 4000 // distinct words that are weighed
	maxWordBytes = 120
	// clearLead is the cost by which the best reading must beat every other.
	// Windows-1252 needs less than the rest.
	clearLead, westernLead = 6.0, 4.0
	// handicap is charged for each word to all but Windows-1252, so that many
	// near ties do not add up to a win over it.
	handicap = 0.5
)

// Reading is a word of a file under one encoding.
type Reading struct {
	Name  string // as Decode takes it
	Title string // as it is written in prose
	Word  string
}

// DoubtError says that the text does not show its encoding.
type DoubtError struct {
	Readings   []Reading // of one word, the likeliest first
	PartlyUTF8 bool      // so that no one encoding reads all of it
}

func (e *DoubtError) Error() string {
	var shown []string
	for _, r := range e.Readings {
		shown = append(shown, fmt.Sprintf("%q in %s", r.Word, r.Title))
	}
	if e.PartlyUTF8 {
		return "the file mixes UTF-8 with another encoding (" + strings.Join(shown, ", ") + "); save all of it as UTF-8"
	}
	return "the encoding is unclear: " + strings.Join(shown, ", ")
}

// evidence scores every candidate on the distinct words that are not ASCII. A
// name on a thousand rows says no more than it does on one.
type evidence struct {
	seen   map[string]bool
	words  []string
	scores []tally // the likeliest first
	// strays counts the words that are not UTF-8, and garbled those of them that
	// have several such bytes and make no sense in Windows-1252.
	strays, garbled int
}

type tally struct {
	*candidate
	cost   float64
	faulty int // words that break a rule of spelling
}

func newEvidence() *evidence {
	e := &evidence{seen: map[string]bool{}}
	for _, c := range candidates {
		e.scores = append(e.scores, tally{candidate: c, cost: c.rarity})
	}
	return e
}

func (e *evidence) weigh(text []byte) {
	for len(e.words) < maxWords {
		var found []byte
		if found, text = nextWord(text); found == nil {
			break
		}
		if found = found[:min(len(found), maxWordBytes)]; e.seen[string(found)] {
			continue
		}
		word := string(found)
		e.seen[word], e.words = true, append(e.words, word)
		strayBytes := len(word) - len(strings.ToValidUTF8(word, ""))
		e.strays += min(strayBytes, 1)
		for i := range e.scores {
			t := &e.scores[i]
			s := t.judge(word)
			t.cost += s.total()
			t.faulty += min(s.faults, 1)
			if t.candidate == western && s.faults > 0 && strayBytes > 1 {
				e.garbled++
			}
		}
	}
	slices.SortStableFunc(e.scores, func(a, b tally) int { return cmp.Compare(a.cost, b.cost) })
}

// nextWord finds the next word that is not ASCII, without cutting a character
// of any candidate: their later bytes may look like letters, bars or digits.
func nextWord(text []byte) (word, rest []byte) {
	end := asciiPrefix(text)
	if end == len(text) {
		return nil, nil
	}
	start := end
	for start > 0 && end-start < maxWordBytes/4 && isASCIILetter(rune(text[start-1])) {
		start--
	}
	for end < len(text) {
		switch b := text[end]; {
		case startsWithFourByteForm(text[end:]):
			end += 4
		case b >= utf8.RuneSelf, isASCIILetter(rune(b)), b >= '@' && text[end-1] >= utf8.RuneSelf:
			end++
		default:
			return text[start:end], text[end:]
		}
	}
	return text[start:], nil
}

// startsWithFourByteForm recognises the longest characters of GB18030.
func startsWithFourByteForm(text []byte) bool {
	digit := func(b byte) bool { return b >= '0' && b <= '9' }
	return len(text) >= 4 && text[0] > 0x80 && digit(text[1]) && text[2] > 0x80 && digit(text[3])
}

// verdict returns the likeliest candidate. It is sure if that spells most words
// well, and is clearly ahead of all that read any word differently.
func (e *evidence) verdict() (best *candidate, sure bool) {
	first, lead := e.scores[0], clearLead
	if first.candidate == western {
		if lead = westernLead; !e.fewStrays() {
			return western, false
		}
	}
	for _, rival := range e.scores[1:] {
		if rival.cost < first.cost+lead && difference(first.candidate, rival.candidate, e.words) != "" {
			return first.candidate, false
		}
	}
	return first.candidate, 2*first.faulty <= len(e.words)
}

// fewStrays reports whether all that is not UTF-8 could be stray Windows-1252.
func (e *evidence) fewStrays() bool { return 2*e.garbled <= e.strays }

// muchIsUTF8 reports whether more is valid UTF-8 than chance would make so.
func (e *evidence) muchIsUTF8() bool {
	valid := 0
	for _, word := range e.words {
		if utf8.ValidString(word) {
			if valid++; len(word)-utf8.RuneCountInString(word) >= 6 {
				return true
			}
		}
	}
	return valid >= 2 && 4*valid > len(e.words)
}

// difference returns a word that a and b read differently, or "".
func difference(a, b *candidate, words []string) string {
	if a == b {
		return ""
	}
	for _, word := range words {
		if a.decode(word) != b.decode(word) {
			return word
		}
	}
	return ""
}

// sample picks a telling word: one that c does not read as its nearest rival
// does, and a long one among the first few.
func (e *evidence) sample(c *candidate) string {
	for _, rival := range e.scores {
		longest, found := "", 0
		for _, word := range e.words {
			if rival.candidate == c || found == 5 {
				break
			}
			if !utf8.ValidString(word) && c.decode(word) != rival.decode(word) {
				if found++; len(word) > len(longest) {
					longest = word
				}
			}
		}
		if found > 0 {
			return longest
		}
	}
	return e.words[0]
}

// readings shows one word under the likely candidates, and the one taken so far.
func (e *evidence) readings(taken *candidate) (readings []Reading) {
	const fewest, most = 3, 6
	word := e.sample(e.scores[0].candidate)
	for _, t := range e.scores {
		r := t.read(word)
		likely := len(readings) < fewest || (len(readings) < most && t.cost < e.scores[0].cost+2*clearLead)
		repeated := slices.ContainsFunc(readings, func(shown Reading) bool { return shown.Word == r.Word })
		if t.candidate == taken || (likely && (!repeated || t.cost < e.scores[0].cost+clearLead) && !strings.ContainsRune(r.Word, utf8.RuneError)) {
			readings = append(readings, r)
		}
	}
	return readings
}
