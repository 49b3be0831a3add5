//go:build system

package systemtest

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	. "example.com/stocktake.git/internal/testkit"
)

func TestAPDFPlotKeepsItsText(t *testing.T) {
	points := []plots.Point{{X: 1, Y: 2, HalfWidth: 0.2}, {X: 2, Y: 3, HalfWidth: 0.3}}
	figure := Must(plots.Curves("", []plots.Panel{{Title: "Ka\u0308se (a\\b)", X: "ρ ± σ", Y: "Молоко", Series: []plots.Series{
		{Name: "Łódź €", Points: points}, {Name: "tea商🍵", Points: points[:1], Marked: true},
	}}}))
	var file bytes.Buffer
	if err := figure.Write(&file, "pdf"); err != nil {
		t.Fatal(err)
	}
	dir := directory(t)
	save(t, filepath.Join(dir, "plot.pdf"), file.Bytes())
	text := run(t, dir, "pdftotext", "-raw", "plot.pdf", "-")
	for _, want := range []string{`Käse (a\b)`, "ρ ± σ", "Молоко", "Łódź €", "tea□□"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}
