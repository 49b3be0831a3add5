package plots_test

import (
	"strings"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
)

func TestMissingGlyphsAreNamed(t *testing.T) {
	for name, missing := range map[string]string{
		"Käse Молоко ρ ± ≤ €": "",
		"商品商":                 "show 商 (U+5546), 品 (U+54C1), and",
		"tea 🍵":               "show 🍵 (U+1F375), and",
		"של":                  "show ש (U+05E9), ל (U+05DC), and",
		"あいうえおかきくけこさしすせそたちつてとなに": "と (U+3068) and 2 more",
	} {
		figure := plots.Stack("", "cost", []string{name}, []plots.Part{{Name: "vendor", Values: []float64{1}}})
		for _, format := range []string{"png", "pdf", "svg"} {
			var file strings.Builder
			if err := figure.Write(&file, format); err != nil {
				t.Fatal(err)
			}
			note := figure.MissingGlyphs(format)
			if format == "svg" {
				if note != "" || !strings.Contains(file.String(), ">"+name+"<") {
					t.Errorf("SVG does not keep %q; its note is %q", name, note)
				}
			} else if (note == "") != (missing == "") || !strings.Contains(note, missing) {
				t.Errorf("%q in %s: %q", name, format, note)
			}
		}
	}
}
