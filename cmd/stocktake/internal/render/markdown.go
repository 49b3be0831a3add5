package render

import (
	"bytes"
	"cmp"
	"strings"
	"unicode"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
)

type markdown struct{ out *output }

func (m markdown) begin(title string)    { m.out.print("# ", escapeMarkdown(title), "\n") }
func (m markdown) heading(text string)   { m.out.print("\n## ", escapeMarkdown(text), "\n") }
func (m markdown) paragraph(text string) { m.out.print("\n", escapeLine(text), "\n") }
func (markdown) blockRows() int          { return 1000 }
func (markdown) figure(_, _ string)      {}
func (markdown) end()                    {}

func (m markdown) list(items []string) {
	m.out.print("\n")
	for _, item := range items {
		m.out.print("- ", escapeLine(item), "\n")
	}
}

func (m markdown) command(text string) {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	m.out.print("\n", fence, "\n", breakCommand(text, "", lineWidth), fence, "\n")
}

func (m markdown) table(b *block) {
	var drawn bytes.Buffer
	m.out.err = cmp.Or(m.out.err, drawTable(&drawn, b, escapeMarkdown, tablewriter.WithRenderer(renderer.NewMarkdown())))
	m.out.print("\n", drawn.String())
}

func escapeMarkdown(text string) string {
	var escaped strings.Builder
	runes := []rune(text)
	inWord := func(at int) bool {
		return at >= 0 && at < len(runes) && (unicode.IsLetter(runes[at]) || unicode.IsDigit(runes[at]))
	}
	for i, r := range runes {
		switch {
		case r == '<':
			escaped.WriteString("&lt;")
		case r == '&':
			escaped.WriteString("&amp;")
		case strings.ContainsRune("\\`*[]>|#~$", r), r == '_' && (!inWord(i-1) || !inWord(i+1)):
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// escapeLine also keeps the start of a line from opening a list or a code block.
func escapeLine(text string) string {
	text = escapeMarkdown(strings.TrimSpace(text))
	rest := strings.TrimLeft(text, "0123456789")
	digits := text[:len(text)-len(rest)]
	if digits == "" && strings.IndexAny(rest, "-+=") == 0 || digits != "" && (strings.HasPrefix(rest, ". ") || strings.HasPrefix(rest, ") ")) {
		return digits + `\` + rest
	}
	return text
}
