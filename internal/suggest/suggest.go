// Package suggest finds what a mistyped name was probably meant to be.
package suggest

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Hint returns ` (did you mean "x"?)` for the nearest choice, or "" if none is
// near.
func Hint(typed string, choices []string) string {
	if len(typed) > 200 {
		return ""
	}
	typed = strings.ToLower(typed)
	length := utf8.RuneCountInString(typed)
	best, least := "", max(2, length/2)+1
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		distance := levenshtein.ComputeDistance(typed, lower)
		if length > 3 && strings.Contains(lower, typed) {
			distance = min(distance, 3)
		}
		if distance < least && distance < max(length, utf8.RuneCountInString(lower)) {
			best, least = choice, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", best)
}

// List joins names for a message, and cuts a long list short.
func List(names []string) string {
	const most = 30
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Unknown words the refusal of a name that is not among the choices.
func Unknown(what, typed string, choices []string) string {
	return fmt.Sprintf("unknown %s %.60q%s; allowed: %s", what, typed, Hint(typed, choices), List(choices))
}
