package formula

// This file flattens LaTeX in one pass. Each command becomes a Unicode character,
// a mark or a space, as commands.go lists, and other text is copied. Braces stay,
// and the parser reads them as brackets, so \frac{\rho}{2} becomes markFraction
// followed by {ρ}{2}. Each character keeps its column in the source, for errors.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// maxLength is the most characters in a formula. It bounds the parser's work,
// which is more than linear since it looks ahead.
const maxLength = 4000

// invisibleTimes stands between factors in text that is copied from a web page.
const invisibleTimes = '\u2062'

// flatText is a formula with LaTeX's commands turned into single characters.
type flatText struct {
	source  string
	runes   []rune
	columns []int // in the source, of each rune and then of the end
	latex   bool  // the source has a command, a $ or a ~
}

func flatten(source string) *flatText {
	f := &flatText{source: source}
	src := []rune(source)
	if len(src) > maxLength {
		f.refuse(maxLength, "a formula may have at most %d characters", maxLength)
	}
	f.add(src, 0, len(src))
	f.columns = append(f.columns, len(src)+1)
	return f
}

// emit appends characters that stand for the source at an offset.
func (f *flatText) emit(at int, runes ...rune) {
	for _, r := range runes {
		f.runes = append(f.runes, r)
		f.columns = append(f.columns, at+1)
	}
}

// refuse gives up, with an error at an offset in the source.
func (f *flatText) refuse(at int, format string, args ...any) {
	panic(&Error{Text: f.source, Column: at + 1, Reason: fmt.Sprintf(format, args...)})
}

// add flattens src[at:end].
func (f *flatText) add(src []rune, at, end int) {
	for at < end {
		r := src[at]
		switch {
		case r == '\\':
			f.latex = true
			at = f.addCommand(src[:end], at)
			continue
		case r == '$' || r == '~':
			f.latex = true
			f.emit(at, ' ')
		case isMark(r):
			f.refuse(at, "%q is not arithmetic", r)
		case r == invisibleTimes:
			f.emit(at, ' ')
		case unicode.Is(unicode.Cf, r):
			// Other invisible characters, such as a zero-width space, mean nothing.
		default:
			f.emit(at, r)
		}
		at++
	}
}

// idioms are the runs of commands that stand for one mark.
var idioms = []struct {
	pattern *regexp.Regexp
	mark    rune
}{
	// Cases may be set as an array with a brace on its left, and nothing on its right.
	{regexp.MustCompile(`^\\left\s*\\(\{|lbrace)\s*\{?\s*\\begin\s*\{(array\}\s*\{[^}]*|matrix|aligned)\}`), markCases},
	{regexp.MustCompile(`^\\end\s*\{(array|matrix|aligned)\}\s*\}?\s*\\right\s*\.`), markCasesEnd},
	// A row's end may ask for space, as in \\[2pt].
	{regexp.MustCompile(`^\\\\(\[[-0-9.]+ ?[a-z]{2}\])?`), markRow},
}

// maxIdiom is how many characters are searched for an idiom. It leaves room for
// white space, and spares each command a copy of the rest of the source.
const maxIdiom = 80

// addCommand flattens the command at a backslash, and returns where it ends.
func (f *flatText) addCommand(src []rune, at int) int {
	ahead := string(src[at:min(len(src), at+maxIdiom)])
	for _, idiom := range idioms {
		if match := idiom.pattern.FindString(ahead); match != "" {
			f.emit(at, idiom.mark)
			return at + len([]rune(match))
		}
	}
	name, next := commandAt(src, at)
	switch {
	case greekLetters[name] != 0:
		f.emit(at, greekLetters[name])
		return skipSpaces(src, next) // they only end the command, as in \Delta t
	case signCommands[name] != 0:
		f.emit(at, signCommands[name])
	case isCallable(name):
		f.emit(at, markWord)
		f.emit(at, []rune(name)...)
		f.emit(at, markWordEnd)
	case slices.Contains(layoutCommands, name) || strings.TrimSpace(name) == "":
		f.emit(at, ' ')
		if (name == "left" || name == "right") && next < len(src) && src[next] == '.' {
			next++ // an invisible bracket
		}
	default:
		return f.addWithArgument(src, at, name, next)
	}
	return next
}

// addWithArgument flattens the command at a backslash, whose name ends at
// afterName, and returns where its argument ends.
func (f *flatText) addWithArgument(src []rune, at int, name string, afterName int) int {
	isEnvironment := name == "begin" || name == "end"
	isStyle := slices.Contains(styleCommands, name)
	isDropped := slices.Contains(droppedCommands, name)
	accent := accentCommands[name]
	if !isEnvironment && !isStyle && !isDropped && accent == 0 && !slices.Contains(textCommands, name) {
		f.refuse(at, `\%.30s is not among the LaTeX commands that a formula may have`, name)
	}
	start, end, next := f.argument(src, afterName)
	switch {
	case isEnvironment:
		f.addEnvironment(at, name, strings.TrimSpace(string(src[start:end])))
	case isStyle:
		f.add(src, start, end)
	case isDropped:
		f.emit(at, ' ')
	case accent != 0:
		first := len(f.runes)
		f.add(src, start, end)
		f.insertAccent(at, first, accent)
	default:
		f.addText(src, at, start, end)
	}
	return next
}

// addEnvironment flattens the command \begin or \end.
func (f *flatText) addEnvironment(at int, command, environment string) {
	unstarred := strings.TrimSuffix(environment, "*")
	isCases := strings.HasSuffix(unstarred, "cases") // dcases is one too
	switch {
	case isCases && command == "begin":
		f.emit(at, markCases)
	case isCases:
		f.emit(at, markCasesEnd)
	case slices.Contains(equationEnvironments, unstarred):
		f.emit(at, ' ')
	default:
		f.refuse(at, "the environment %.30s is not arithmetic; allowed: cases, and those that only set an equation",
			environment)
	}
}

// insertAccent puts an accent after the letters that start at f.runes[first], and
// so before any subscript: \bar{q_1} is \bar{q}_1.
func (f *flatText) insertAccent(at, first int, accent rune) {
	i := first
	for i < len(f.runes) && (unicode.IsLetter(f.runes[i]) || unicode.IsSpace(f.runes[i])) {
		i++
	}
	f.runes = slices.Insert(f.runes, i, accent)
	f.columns = slices.Insert(f.columns, i, at+1)
}

var startsWithKeyword = regexp.MustCompile(`(?i)^[\s,]*(if|for|when|where|otherwise|else|and|or|not)\b`)

// addText flattens src[start:end], the argument of \text or the like.
func (f *flatText) addText(src []rune, at, start, end int) {
	text := strings.TrimSpace(string(src[start:end]))
	isName := text != "" && allInName(strings.ReplaceAll(text, `\`, "")) && !startsWithKeyword.MatchString(text)
	switch {
	case text == "o.w." || text == "o/w":
		f.emit(at, []rune(" otherwise ")...)
	case text == "d":
		f.emit(at, markDifferential)
	case isName:
		first := skipSpaces(src, start)
		f.emit(at, markWord)
		f.add(src, first, first+len([]rune(text)))
		f.emit(end, markWordEnd)
	default:
		f.emit(at, ' ')
		f.add(src, start, end)
		f.emit(end, ' ')
	}
}

// argument finds what a command applies to: a group in braces, another command,
// or one character. That is src[start:end], and the text goes on at next.
func (f *flatText) argument(src []rune, at int) (start, end, next int) {
	if at < len(src) && src[at] == '*' {
		at++ // a starred command, such as \tag*
	}
	at = skipSpaces(src, at)
	if at == len(src) {
		f.refuse(at, "an argument is missing here")
	}
	switch src[at] {
	case '\\':
		_, end = commandAt(src, at)
		return at, end, end
	case '{':
		end = closingBrace(src, at)
		if end < 0 {
			f.refuse(at, "this bracket is never closed")
		}
		return at + 1, end, end + 1
	}
	return at, at + 1, at + 1
}

// closingBrace returns the offset of the partner of an opening brace, or -1.
func closingBrace(src []rune, at int) int {
	depth := 0
	for i := at; i < len(src); i++ {
		switch src[i] {
		case '\\':
			i++ // \{ and \} do not group
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}

// commandAt returns the name after a backslash, and where it ends. A name is a
// run of letters, or any one other character.
func commandAt(src []rune, at int) (name string, end int) {
	end = min(at+2, len(src))
	for end < len(src) && isASCIILetter(src[end-1]) && isASCIILetter(src[end]) {
		end++
	}
	return string(src[at+1 : end]), end
}

func isASCIILetter(r rune) bool { return (r >= 'a' && r <= 'z') || (r >= 'A' && r <= 'Z') }

func skipSpaces(src []rune, at int) int {
	for at < len(src) && unicode.IsSpace(src[at]) {
		at++
	}
	return at
}
