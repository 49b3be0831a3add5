package formula

// In double quotes, YAML and JSON read "\theta" as a tab followed by "heta". This
// file finds such damage before the formula is parsed, when it can still be named.

import (
	"fmt"
	"slices"
	"unicode"
)

// QuotingAdvice says how to keep a formula's backslashes.
const QuotingAdvice = "put the formula in 'single quotes', or in JSON double each backslash"

// escapeLetters has, for each character that an escape stands for, the letter after its backslash.
var escapeLetters = map[rune]string{
	'\a': "a", '\b': "b", '\t': "t", '\n': "n", '\v': "v", '\f': "f", '\r': "r",
	'\x1b': "e", '\u0085': "N", '\u2028': "L", '\u2029': "P",
}

// checkEscapes refuses a command whose backslash and first letter have been read as an escape.
func checkEscapes(source string, scope *Scope) {
	src := []rune(source)
	for at, r := range src {
		letter := escapeLetters[r]
		if letter == "" {
			continue
		}
		end := at + 1
		for end < len(src) && isASCIILetter(src[end]) {
			end++
		}
		rest := string(src[at+1 : end])
		command := letter + rest
		// White space may be meant as such. A new line that starts with e, or with a
		// symbol u, is likelier than \ne, or than a \nu that is not a symbol.
		startsOperand := command == "ne" || (scope.has(rest) && !scope.has(command))
		if unicode.IsSpace(r) && (startsOperand || !isCommonCommand(command)) {
			continue
		}
		reason := fmt.Sprintf(`double quotes have eaten the backslash of \%.30s; %s`, command, QuotingAdvice)
		panic(&Error{Text: source, Column: at + 1, Reason: reason})
	}
}

// isCommonCommand covers the tables that have commands whose first letter makes white space.
func isCommonCommand(name string) bool {
	return greekLetters[name] != 0 || signCommands[name] != 0 || accentCommands[name] != 0 ||
		slices.Contains(textCommands, name) ||
		slices.Contains(layoutCommands, name) ||
		slices.Contains(droppedCommands, name)
}
