package formula

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Limits on one formula.
const (
	maxLength = 4000 // characters
	maxDepth  = 64   // nested brackets
)

// Error is a fault in a formula.
type Error struct {
	Text   string
	Column int // in characters, from 1
	Reason string
}

// Error gives the reason, then the formula with a mark under the place.
func (e *Error) Error() string {
	text := []rune(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) {
			return ' '
		}
		return r
	}, e.Text))
	at := min(e.Column-1, len(text))
	from := max(0, at-50)
	return fmt.Sprintf("column %d: %s\n    %s\n    %s^", e.Column, e.Reason,
		string(text[from:min(len(text), from+90)]), strings.Repeat(" ", at-from))
}

type tokenKind uint8

const (
	numberToken tokenKind = iota
	nameToken
	operatorToken // and the comma
	openToken
	closeToken
)

type token struct {
	kind   tokenKind
	text   string
	value  float64
	column int
}

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹"

var numberPattern = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?`)

// Canonical returns the one spelling of a symbol's name, in which h₀ is h0.
func Canonical(name string) string { return norm.NFKC.String(name) }

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || (r >= '₀' && r <= '₉') || strings.ContainsRune("_'′", r)
}

// IsName reports whether text can be a symbol.
func IsName(text string) bool {
	tokens, err := scan(text)
	return err == nil && len(tokens) == 1 && tokens[0].kind == nameToken && tokens[0].text == Canonical(text)
}

// scan admits numbers, names, five operators, commas and brackets, and nothing
// else. That is what keeps a formula to arithmetic.
func scan(text string) ([]token, error) {
	runes := []rune(text)
	if len(runes) > maxLength {
		return nil, &Error{text, maxLength + 1, fmt.Sprintf("a formula may have at most %d characters", maxLength)}
	}
	var tokens []token
	for at := 0; at < len(runes); {
		r, start := runes[at], at
		add := func(kind tokenKind, text string) { tokens = append(tokens, token{kind, text, 0, start + 1}) }
		while := func(belongs func(rune) bool) string {
			for at < len(runes) && belongs(runes[at]) {
				at++
			}
			return Canonical(string(runes[start:at]))
		}
		at++
		switch number := leadingNumber(runes[start:]); {
		case unicode.IsSpace(r):
		case number != "":
			at = start + len([]rune(number))
			add(numberToken, strings.ReplaceAll(number, "−", "-"))
		case strings.ContainsRune(superscripts+"⁻", r):
			add(operatorToken, "^")
			add(numberToken, strings.ReplaceAll(while(func(r rune) bool { return strings.ContainsRune(superscripts, r) }), "−", "-"))
		case unicode.IsLetter(r):
			add(nameToken, while(inName))
		case r == '√':
			add(nameToken, "sqrt")
		case r == '∑':
			add(nameToken, "sum")
		case r == '*' && at < len(runes) && runes[at] == '*':
			at++
			add(operatorToken, "^")
		case strings.ContainsRune("+^,", r):
			add(operatorToken, string(r))
		case strings.ContainsRune("-−–", r):
			add(operatorToken, "-")
		case strings.ContainsRune("*×·⋅∗∙", r):
			add(operatorToken, "*")
		case strings.ContainsRune("/÷∕⁄", r):
			add(operatorToken, "/")
		case strings.ContainsRune("([{", r):
			add(openToken, string(r))
		case strings.ContainsRune(")]}", r):
			add(closeToken, string(r))
		case r == '.':
			return nil, &Error{text, at, "a path cannot stand in a formula; give it a name under symbols"}
		default:
			return nil, &Error{text, at, fmt.Sprintf("%q is not arithmetic; allowed: numbers, symbols, functions, + - * / ^ and brackets", r)}
		}
	}
	for i, t := range tokens {
		if t.kind == numberToken {
			var err error
			if tokens[i].value, err = strconv.ParseFloat(t.text, 64); err != nil {
				return nil, &Error{text, t.column, fmt.Sprintf("%.20q is not a usable number", t.text)}
			}
		}
	}
	return tokens, nil
}

func leadingNumber(runes []rune) string {
	if runes[0] != '.' && (runes[0] < '0' || runes[0] > '9') {
		return ""
	}
	return numberPattern.FindString(string(runes))
}

// checkNeighbours catches the slips of handwritten mathematics, for which a
// parser's own message would not help.
func checkNeighbours(text string, tokens []token) error {
	var open []token
	for i, t := range tokens {
		if i > 0 {
			if reason := missingOperator(tokens[i-1], t); reason != "" {
				return &Error{text, t.column, reason}
			}
		}
		switch t.kind {
		case openToken:
			if open = append(open, t); len(open) > maxDepth {
				return &Error{text, t.column, fmt.Sprintf("brackets may nest at most %d deep", maxDepth)}
			}
		case closeToken:
			if len(open) == 0 || strings.Index("([{", open[len(open)-1].text) != strings.Index(")]}", t.text) {
				return &Error{text, t.column, "this bracket has no partner"}
			}
			if tokens[i-1].kind == operatorToken {
				return &Error{text, t.column, "a number or a symbol is missing here"}
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		return &Error{text, open[len(open)-1].column, "this bracket is never closed"}
	}
	return nil
}

func missingOperator(left, right token) string {
	if left.kind == operatorToken || left.kind == openToken || right.kind == operatorToken || right.kind == closeToken {
		return ""
	}
	reason := fmt.Sprintf("an operator is missing: write %s*%s", left.text, right.text)
	_, known := findFunction(left.text)
	switch {
	case known && right.kind == openToken:
		return ""
	case known:
		return fmt.Sprintf("a function needs brackets: write %s(%s)", left.text, right.text)
	case left.kind == nameToken && right.kind == openToken:
		return fmt.Sprintf("%s is not a function; to multiply, write %s*%s. The functions are %s", left.text, left.text, right.text, functionNames())
	}
	return reason
}
