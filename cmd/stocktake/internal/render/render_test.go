package render_test

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/mattn/go-runewidth"
	"pgregory.net/rapid"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	. "example.com/stocktake.git/internal/testkit"
)

func page(format render.Format, table render.Table, paragraph string) string {
	var out strings.Builder
	p := render.NewPage(&out, format, "T")
	p.Table(table)
	p.Paragraph(paragraph)
	_ = p.Close() // a Builder takes every write
	return out.String()
}

func rows(cells ...[]render.Cell) func(func([]render.Cell) bool) { return slices.Values(cells) }

func TestNumbersLineUpOnTheirPoints(t *testing.T) {
	got := page(render.Text, render.Table{Columns: []render.Column{{Header: "σ"}, {Header: "mixed"}, {Header: "even", Style: render.Even}}, Rows: rows(
		[]render.Cell{render.Word("a"), render.Number(1807.80417), render.Number(1807.8)},
		[]render.Cell{render.Word("b"), render.Number(3), render.Number(-0.0000000001)},
		[]render.Cell{render.Word("c"), {IsNumber: true, Value: 0.99312, HalfWidth: 0.00101}, render.Number(25)},
	)}, "")
	const want = `T

σ               mixed     even
------------------------------
a  1807.804            1807.80
b     3                   0.00
c     0.9931 ± 0.0011    25.00
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAWideTableIsSplitAndKeepsItsKey(t *testing.T) {
	table, row := render.Table{Keys: 1, Columns: []render.Column{{Header: "name"}}}, []render.Cell{render.Word("商品")}
	for i := range 30 {
		table.Columns, row = append(table.Columns, render.Column{Header: "buyer." + strconv.Itoa(i) + ".cost.holding"}), append(row, render.Number(1000+float64(i)))
	}
	table.Rows = rows(row)
	got := page(render.Text, table, strings.Repeat("word ", 100))
	for line := range strings.SplitSeq(got, "\n") {
		if runewidth.StringWidth(line) > 100 || strings.Contains(line, " 10") && !strings.HasPrefix(line, "商品") {
			t.Errorf("%q", line)
		}
	}
	if strings.Count(got, " 10") != 30 {
		t.Errorf("a value is lost:\n%s", got)
	}
}

// unicodeText is what only a Unicode engine reads. It may hold nothing that is special to TeX.
var unicodeText = regexp.MustCompile(`\\stocktake(Text|RTL\{[a-z]+\})\{([[:alpha:] ]|[^[:ascii:]])+\}`)

func TestUsersTextStaysText(t *testing.T) {
	awkward := rapid.StringOf(rapid.OneOf(rapid.SampledFrom([]rune("<>&|\\`*_[]#$%^~{}=+-@\"',\n\r\t\x1b a")), rapid.Rune()))
	rapid.Check(t, func(t *rapid.T) {
		text := awkward.Draw(t, "text")
		table := func(text string) render.Table {
			return render.Table{Columns: []render.Column{{Header: "name"}, {Header: "x"}}, Rows: rows([]render.Cell{render.Word(text), render.Number(-1)})}
		}
		// structure counts the marks that mean something in a format, once its escapes are gone.
		same := func(format render.Format, escapes *strings.Replacer, marks string) {
			structure := func(text string) (counts []int) {
				out := escapes.Replace(page(format, table(text), "p "+text))
				for _, mark := range marks {
					counts = append(counts, strings.Count(out, string(mark)))
				}
				return counts
			}
			if !slices.Equal(structure(text), structure("x")) {
				t.Fatalf("%s:\n%s", format, page(format, table(text), text))
			}
		}
		same(render.HTML, strings.NewReplacer(), "<>\"")
		same(render.Markdown, strings.NewReplacer(`\\`, "", `\|`, "", "\\`", "", `\*`, "", `\[`, "", `\#`, ""), "|`*[<#\n")
		same(render.LaTeX, strings.NewReplacer(`\\`, "", `\&`, "", `\%`, "", `\#`, "", "Break\n", ""), "&%#\n")
		if strings.ContainsFunc(unicodeText.ReplaceAllString(page(render.LaTeX, table(text), text), ""), func(r rune) bool { return r > unicode.MaxASCII }) {
			t.Fatal("pdfLaTeX would meet more than ASCII")
		}
		if strings.ContainsAny(page(render.Text, table(text), text), "\x1b\r\t") {
			t.Fatal("a control character reached the terminal")
		}
		var out strings.Builder
		_ = render.WriteCSV(&out, table(text)) // a Builder takes every write
		records := Must(csv.NewReader(strings.NewReader(out.String())).ReadAll())
		if len(records) != 2 || records[1][1] != "-1" || strings.IndexAny(strings.TrimLeft(records[1][0], " "), "=+-@\t\r") == 0 {
			t.Fatalf("%q", records)
		}
	})
}
