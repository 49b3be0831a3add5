//go:build system

package systemtest

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/render"
	. "example.com/stocktake.git/internal/testkit"
)

var engines = []string{"pdflatex", "lualatex", "xelatex"}

// typeset compiles a file, checks that all of it is on the page, and returns its text.
func typeset(t *testing.T, dir, engine, name string) string {
	t.Helper()
	job := name + "-" + engine
	run(t, dir, engine, "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "-jobname="+job, name+".tex")
	log := string(Must(os.ReadFile(filepath.Join(dir, job+".log"))))
	for _, fault := range []string{"Overfull", "Missing character"} {
		if _, where, found := strings.Cut(log, fault); found {
			t.Errorf("%s: %s%.300s", job, fault, where)
		}
	}
	return run(t, dir, "pdftotext", "-layout", job+".pdf", "-")
}

// typesetInPaper includes files in a plain article.
func typesetInPaper(t *testing.T, dir, engine, paper string, names ...string) string {
	t.Helper()
	save(t, filepath.Join(dir, paper+".tex"), []byte(`\documentclass{article}\usepackage{booktabs}\begin{document}\input{`+
		strings.Join(names, `}\input{`)+`}THE END\end{document}`))
	text := typeset(t, dir, engine, paper)
	if !strings.Contains(text, "THE END") {
		t.Errorf("%s: an included file ended the paper", engine)
	}
	return text
}

func TestLaTeXCompilesAloneAndInsideAPaper(t *testing.T) {
	dir, results := writeAll(t, "latex", ".tex")
	var names []string
	for _, r := range results {
		typeset(t, dir, "pdflatex", r.name)
		names = append(names, r.name)
	}
	for _, engine := range engines {
		typesetInPaper(t, dir, engine, "paper", names...)
	}
}

func TestTablesFitAndKeepTheirText(t *testing.T) {
	names := []string{
		"Молоко пастеризованное", "Käse", "Γάλα", "a--b", `\input{x}^^41`, "חלב טרי حليب طازج 🍵\ufffd", awkward,
		"абвгдеёжзийклмнопрстуфхцчшщъыьэюя АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ",
		strings.Repeat("W", 400), strings.Repeat("商品", 30), strings.Repeat("щука ", 40) + "конец",
	}
	var file bytes.Buffer
	page := render.NewPage(&file, render.LaTeX, names[0]+strings.Repeat("W", 100))
	// Keys are never split into panels, so the second table must be scaled.
	for _, keys := range []int{1, 10} {
		table := render.Table{Keys: keys, Columns: []render.Column{{Header: "item"}}}
		rows := make([][]render.Cell, len(names))
		for r, name := range names {
			rows[r] = []render.Cell{render.Word(name)}
		}
		for c := range 10 {
			table.Columns = append(table.Columns, render.Column{Header: "quantity" + strconv.Itoa(c)})
			for r := range rows {
				rows[r] = append(rows[r], render.Number(float64(7770000+c)))
			}
		}
		table.Rows = slices.Values(rows)
		page.Table(table)
	}
	page.List(names)
	if err := page.Close(); err != nil {
		t.Fatal(err)
	}
	dir := directory(t)
	save(t, filepath.Join(dir, "names.tex"), file.Bytes())
	for _, engine := range engines {
		for _, text := range []string{typeset(t, dir, engine, "names"), typesetInPaper(t, dir, engine, "included", "names")} {
			if got, want := strings.Count(text, "777000"), 2*10*len(names); got != want {
				t.Errorf("%s shows %d of %d numbers", engine, got, want)
			}
			if strings.Contains(text, "U+03") || strings.Contains(text, "U+04") {
				t.Errorf("%s writes Greek or Cyrillic as codes", engine)
			}
			for _, word := range []string{"Молоко", "пастеризованное", "Käse", "Γάλα", "a--b", `\input{x}`, "конец"} {
				if engine != "pdflatex" && !strings.Contains(text, word) {
					t.Errorf("%s does not show %q", engine, word)
				}
			}
		}
	}
}
