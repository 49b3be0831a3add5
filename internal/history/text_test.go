package history

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// textRows gives each row as line:cell¦cell, then the notes or the error.
func textRows(text string, options Options) string {
	rows, err := openText(strings.NewReader(text), options)
	var parts []string
	for err == nil {
		var r row
		if r, err = rows.next(); err == nil {
			parts = append(parts, fmt.Sprintf("%d:%s", r.line, strings.Join(r.cells, "¦")))
		}
	}
	if !errors.Is(err, io.EOF) {
		return err.Error()
	}
	return strings.Join(append(parts, rows.notes()...), " ")
}

func TestTextIsSplit(t *testing.T) {
	for text, want := range map[string]string{
		"date,sku,qty\n2024-01-01,Shirt | Blue,4\n2024-02-01,Shirt | Blue,5\n": "2:2024-01-01¦Shirt | Blue¦4",
		"2024-01-01,a;b;c,4\n2024-02-01,a;b;c,5\n":                             "1:2024-01-01¦a;b;c¦4",
		"sku,qty\nShirt|Blue,4\nShirt|10,4\nShirt|12,5\n":                      "3:Shirt|10¦4",
		"date,a|b,qty\n2024-01-01,x|y,4\n2024-01-02,x|y,4\n":                   "1:date¦a|b¦qty",
		"Artikel;Menge, kg\nBolt, M8;1,5\nNut, M8;2,5\n":                       "2:Bolt, M8¦1,5",
		"a;1,5\nb;2,5\n":                          "1:a¦1,5",
		"Sales, March\n\nweek;qty\n1;1,5\n2;2,5":  "4:1¦1,5",
		"week,sales\n1,4\n2,5\n":                  "2:1¦4",
		"Year,2024\nweek,sales\n1,4\n2,5\n":       "3:1¦4",
		"sales\n4,5\n6,25\n":                      "2:4,5",
		"Shop, north\nsales\n4,5\n6,25\n7,5\n":    "3:4,5",
		"4,5\n6,25\n":                             "1:4,5",
		"sales, kg\n4\n5\n6\n":                    "1:sales, kg",
		"a\tb\tc\n\t\"x\"\t1\n":                   "2:¦x¦1",
		"sep=;\na,b;c\n1,2;3\n":                   "2:a,b¦c 3:1,2¦3",
		"\ufeff\"SEP=:\"\r\na:b\r\n":              "2:a¦b",
		"n,note\n1,\"call\nx, y, 3, z\"\n2,\n":    "2:1¦call\nx, y, 3, z 4:2¦ Read 1 line as part of a quoted cell",
		"n,note\n1,\"a;1\nb;2\nc;3\nd;4\"\n2,x\n": "6:2¦x",
		"item,qty\npipe 5\",4\npipe 6\",5\n":      "2:pipe 5\"¦4 3:pipe 6\"¦5",
		"item,qty\n\"5\" pipe, long\",4\n":        "2:5\" pipe, long¦4",
		"item,qty\n\"Big\" box,\"4\"\nb,5\n":      "2:\"Big\" box¦4 3:b¦5",
		"item,qty\n \"a, b\" , 4\n\nb,5\n\n":      "2:a, b¦4 4:b¦5 Skipped 1 blank line (first: line 3).",
		"item,qty\n\"a,4\nb,5\n":                  "line 2: a quotation mark is not closed",
		"item,qty\n\"a,4\n\"b\",5\nc,6\n":         "line 2: a quotation mark is not closed",
		"item,qty\na,4\n\"b,5\n":                  "line 3: a quotation mark is not closed",
		"item,qty\na,4\nb,\"5\n":                  "3:b¦5",
		"item,qty\na,4\nb,\"5\n" + strings.Repeat("a long name for an item,6\n", 200_000): "line 3: a quotation mark is not closed",
	} {
		if got := textRows(text, Options{}); !strings.Contains(got, want) {
			t.Errorf("%.80q:\n got %.200q\nwant %q", text, got, want)
		}
	}
}

func TestTextIsDecoded(t *testing.T) {
	for _, c := range []struct{ name, encoding, want string }{
		{"\x96\xd8\x82\xcc\x8eM", "", `2:木の皿¦4 The file is not UTF-8, and was read as Shift-JIS, which gives "木の皿".`},
		{"K\xe4se", "", `Windows-1252, which gives "Käse"`},
		{"\xd1\xce", "", `--encoding gb18030 for "盐"`},
		{"\xd1\xce", "cp936", "2:盐¦4"},
		{"a", "elvish", "--encoding elvish: unknown encoding"},
		{"\x96", "cp932", "line 2: the text is not valid cp932"},
		{"\x89\x00\xff\x81\x00", "", "not a text file or an xlsx workbook"},
	} {
		if got := textRows("item,qty\n"+c.name+",4\n", Options{Encoding: c.encoding}); !strings.Contains(got, c.want) {
			t.Errorf("%q:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestTextReadsWhatCSVWrites(t *testing.T) {
	names := rapid.SliceOfN(rapid.StringOfN(rapid.RuneFrom([]rune("ab1 ,;|\"\né")), 0, 8, -1), 1, 6)
	rapid.Check(t, func(t *rapid.T) {
		table := [][]string{{"date", "item", "qty"}}
		for i, name := range names.Draw(t, "names") {
			table = append(table, []string{"2024-01-01", name, fmt.Sprint(i)})
		}
		var text strings.Builder
		writer := csv.NewWriter(&text)
		writer.Comma = rapid.RuneFrom([]rune(separators)).Draw(t, "separator")
		_ = writer.WriteAll(table)
		rows, err := openText(strings.NewReader(text.String()), Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range table {
			want[1] = cleanCell(want[1])
			if got, err := rows.next(); err != nil || !slices.Equal(got.cells, want) {
				t.Fatalf("%q, %v; want %q", got.cells, err, want)
			}
		}
	})
}

func BenchmarkTextRows(b *testing.B) {
	const count = 1_000_000
	for _, c := range [][2]string{{"ASCII", "SKU-00042"}, {"quoted", `"Bolt, M8"`}, {"UTF-8", "木の皿"}, {"Windows-1252", "K\xe4se"}, {"Shift-JIS", "\x96\xd8\x82\xcc\x8eM"}} {
		text := "date,item,quantity\n" + strings.Repeat("2024-01-01,"+c[1]+",12\n", count)
		b.Run(c[0], func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				rows, err := openText(strings.NewReader(text), Options{})
				for err == nil {
					_, err = rows.next()
				}
				if !errors.Is(err, io.EOF) {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/row")
		})
	}
}
