package formula

// This file holds syntax errors. Flattening and parsing stop at the first one by
// panicking with an *Error, which catch turns into a result before it can leave
// the package.

import (
	"fmt"
	"strings"
	"unicode"
)

// A message quotes only an excerpt of a long formula, so that the line does not
// wrap and part the caret from its character.
const (
	excerptLength = 90 // characters in all
	excerptLead   = 50 // characters before the caret, at most
)

// Error is a fault in a formula's text.
type Error struct {
	Text   string // the whole formula, as written
	Column int    // in characters, from 1
	Reason string
}

// Error gives the reason, then the formula with a caret under the place.
func (e *Error) Error() string {
	text := []rune(strings.Map(blankControl, e.Text))
	caret := min(e.Column-1, len(text))
	start := max(0, caret-excerptLead)
	end := min(len(text), start+excerptLength)
	indent := strings.Repeat(" ", caret-start)
	return fmt.Sprintf("column %d: %s\n    %s\n    %s^", e.Column, e.Reason, string(text[start:end]), indent)
}

// blankControl makes a space of any character that would break the line or shift the caret.
func blankControl(r rune) rune {
	if unicode.IsSpace(r) || unicode.IsControl(r) {
		return ' '
	}
	return r
}

// catch, when deferred, stores a panic's *Error in err. Any other panic is a bug, and goes on.
func catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Error:
		*err = fault
	default:
		panic(fault)
	}
}
