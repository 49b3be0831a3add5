package textfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// latin is the languages of one Latin code page. The accents of a word must
// all belong to one of them.
type latin struct {
	languages []string
	// rare languages cost more, since misread words fall into them by chance.
	rare []string
	// places holds the neighbours of the letters that code pages confuse.
	places map[rune]place
	// odd matches spellings that are possible, but likelier to be misreadings.
	odd *regexp.Regexp
}

// place lists the letters that may come before and after one. Empty allows
// any, and a space stands for the edge of the word.
type place struct{ before, after string }

const (
	vowels     = "aeiouyáàâãäåæăąāéèêëěęēėíìîïıīįóòôõöőøúùûüűůūųý"
	consonants = "bcdfghjklmnpqrstvwxzçčćďðđğģķļľłńňņñřśšşßťţþźżž"
)

var westernLatin = latin{
	languages: []string{"äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "àçèéíïòóúü", "åæøéü", "åäöé", "éèëïöü"},
	rare:      []string{"áæðéíóöúýþø", "äöõüšž"},
	places: map[rune]place{
		'à': {after: " " + consonants}, 'è': {after: " " + consonants}, 'ì': {after: " "}, 'ò': {after: " " + consonants},
		'ù': {after: " "}, 'ê': {after: consonants + " e"}, 'ñ': {vowels + " ", vowels}, 'ã': {after: "oeis "},
		'õ': {after: "ehruil"}, 'û': {after: "tlrcmn "}, 'æ': {before: consonants + " ", after: consonants + " eo"},
		'ø': {before: consonants + " eioy", after: consonants + " ey"}, 'ð': {before: vowels + "rgf"},
		'þ': {before: " ", after: vowels + "rvj"}, 'ý': {after: consonants}, 'œ': {after: "uidn"}, 'î': {after: "tcnlm"},
	},
	odd: regexp.MustCompile(`iê[^n]|ê(c[^h]|[bdkz])|[^çlmhnfi]ã |ãi[^b]|yû|[^d]û |ç[^aouãõáéú ]|íi|[^aeiou]ë |[^ aodgpb]î|îns| âb`),
}

var centralLatin = latin{
	languages: []string{"ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "äöüß"},
	places: map[rune]place{
		'ń': {vowels, consonants + " "}, 'ě': {before: "bdfmnptv"}, 'ů': {before: consonants}, 'ă': {after: consonants + " iu"},
		'ĺ': {consonants, consonants}, 'ŕ': {consonants, consonants}, 'ę': {after: consonants + " "}, 'ą': {after: consonants + " "},
	},
}

var turkishLatin = latin{languages: []string{"çğıöşüâîû"}, places: map[rune]place{'ğ': {before: vowels}}}

var balticLatin = latin{languages: []string{"ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"}}

func (l latin) spell(letters []rune) score {
	s := judgeCase(letters)
	s.cost += letterCost * float64(len(letters))
	word := []rune(" " + strings.ToLower(string(letters)) + " ")
	var accented []rune
	for i, r := range word {
		if r < utf8.RuneSelf {
			continue
		}
		accented = append(accented, r)
		allows := func(set string, neighbour rune) bool { return set == "" || strings.ContainsRune(set, neighbour) }
		p := l.places[r]
		s.faultIf(len(letters) > 1 && (!allows(p.before, word[i-1]) || !allows(p.after, word[i+1])))
	}
	if len(accented) == 0 {
		return s
	}
	spells := func(language string) bool {
		return !slices.ContainsFunc(accented, func(r rune) bool { return !strings.ContainsRune(language, r) })
	}
	switch {
	case slices.ContainsFunc(l.languages, spells):
	case slices.ContainsFunc(l.rare, spells):
		s.cost += 1.5 * letterCost
	default:
		s.faults++
	}
	if l.odd != nil && l.odd.MatchString(string(word)) {
		s.cost += 2 * letterCost
	}
	if len(accented) == len(letters) {
		s.faults += len(letters) / 2
	}
	s.faultIf(len(letters) > 2 && !slices.ContainsFunc(letters, func(r rune) bool { return strings.ContainsRune(vowels+"r", unicode.ToLower(r)) }))
	return s
}
