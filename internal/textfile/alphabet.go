package textfile

import (
	"slices"
	"strings"
	"unicode"
)

// alphabet is a script of one byte a letter, other than Latin.
type alphabet struct {
	letters    []rune // the commonest first
	vowels     string // if all are written
	neverFirst string
	onlyLast   string
	neverLast  string
	stresses   string // of which a word in lower case has one
}

var (
	cyrillic = alphabet{
		letters: []rune("оаеинртлскмвпудябыгзчйьшіжхцфюэщёъїєјўљњћђџґ"), vowels: "аеиоуыэюяёіїєъ", neverFirst: "ьыъ",
	}
	greek = alphabet{
		letters: []rune("αοιτερνκσμλπςυηάίόέγδήύωχφθβώζξψϊϋΐΰ"), vowels: "αεηιουωάέήίόύώϊϋΐΰ", onlyLast: "ς", stresses: "άέήίόύώΐΰ",
	}
	hebrew = alphabet{letters: []rune("יוהלרתמאבשנםקחפדעסכגןטצזףךץ"), onlyLast: "םןףךץ", neverLast: "מנכצ"}
	arabic = alphabet{letters: []rune("اليمورنبتةدعسكهفقحجشأصطزخضىغثإذئءظآؤپچگکژ"), onlyLast: "ةى"}
	thai   = alphabet{letters: []rune("านรอกเ่้งมยวัลีดสทิตะปบคหแขพำไจชูุใื็์โผถึซฟณษธศภญ๊ฝฉฮฐ๋ๆฤฯฒฏฎฑฆฬฌ"), neverFirst: "าัีิะำูุื็์ึ่้๊๋", neverLast: "เแโใไั"}
)

func (a alphabet) spell(letters []rune) score {
	const commonest, perRank, rhythm, capitals = 2.3, 0.09, 0.5, 1.5
	s := judgeCase(letters)
	word := []rune(strings.ToLower(string(letters)))
	has := strings.ContainsRune
	stresses := 0
	for i, r := range word {
		if i > 0 {
			s.faultIf(isASCIILetter(r) != isASCIILetter(word[i-1]))
		}
		if isASCIILetter(r) {
			s.cost += letterCost
			continue
		}
		rank, last := slices.Index(a.letters, r), i == len(word)-1
		s.cost += commonest + perRank*float64(max(rank, 0))
		s.faultIf(rank < 0 || (i == 0 && has(a.neverFirst, r)) || (!last && has(a.onlyLast, r)) || (last && i > 0 && has(a.neverLast, r)))
		if has(a.stresses, r) {
			stresses++
		}
		if a.vowels == "" || i == 0 {
			continue
		}
		// Vowels and consonants tend to take turns.
		if has(a.vowels, r) == has(a.vowels, word[i-1]) {
			s.cost += rhythm
		} else {
			s.cost -= rhythm
		}
	}
	switch last := letters[len(letters)-1]; {
	case len(word) == 1:
		s.cost += letterCost
	case unicode.IsUpper(last):
		s.cost += capitals
	case a.stresses != "" && !isASCIILetter(last):
		s.faultIf(stresses > 1 || (stresses == 0 && len(word) > 3) || last == 'σ')
	}
	return s
}
