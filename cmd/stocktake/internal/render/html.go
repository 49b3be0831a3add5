package render

import (
	_ "embed"
	"html"
	"slices"
	"strings"
)

//go:embed page.css
var stylesheet string

// webPage is one self-contained file. Its policy forbids scripts and any request.
type webPage struct{ out *output }

func (p webPage) begin(title string) {
	p.out.print(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>`, html.EscapeString(title), "</title>\n<style>\n", stylesheet, "</style>\n</head>\n<body>\n<main>\n")
	p.element("h1", title)
}

func (p webPage) element(tag, text string) {
	p.out.print("<", tag, ">", html.EscapeString(text), "</", tag, ">\n")
}

func (p webPage) heading(text string)   { p.element("h2", text) }
func (p webPage) paragraph(text string) { p.element("p", text) }
func (p webPage) command(text string)   { p.element("pre", text) }
func (webPage) blockRows() int          { return 1000 }
func (p webPage) end()                  { p.out.print("</main>\n</body>\n</html>\n") }

func (p webPage) list(items []string) {
	p.out.print("<ul>\n")
	for _, item := range items {
		p.element("li", item)
	}
	p.out.print("</ul>\n")
}

// highlighted are the words that the stylesheet colours.
var highlighted = []string{"agrees", "differs", "inconclusive", "erratum", "approximate", "infeasible"}

func (p webPage) table(b *block) {
	p.out.print(`<div class="table" tabindex="0"><table>`, "\n<thead><tr>")
	for _, c := range b.columns {
		class := ""
		if c.numeric {
			class = ` class="number"`
		}
		p.out.print(`<th scope="col"`, class, ">", html.EscapeString(c.header[0]), "</th>")
	}
	p.out.print("</tr></thead>\n<tbody>\n")
	for r := range b.rows() {
		p.out.print("<tr>", strings.Join(b.row(r, htmlCell), ""), "</tr>\n")
	}
	p.out.print("</tbody>\n</table></div>\n")
}

func htmlCell(c *writtenColumn, text string) string {
	class := ""
	if c.numeric {
		class = ` class="number"`
	} else if slices.Contains(highlighted, text) {
		class = ` class="` + text + `"`
	}
	return "<td" + class + ">" + html.EscapeString(text) + "</td>"
}

func (p webPage) figure(caption, svg string) {
	p.out.print("<figure>\n", svg)
	p.element("figcaption", caption)
	p.out.print("</figure>\n")
}
