package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/history/xlsx/xlsxtest"
)

type testBook xlsxtest.Book

func (b testBook) Bytes() []byte { return xlsxtest.Book(b).Bytes() }

// yielded returns the first sheet as a grid, with text that looks like a number in quotes.
func yielded(data []byte) (string, error) {
	book, err := Open(bytes.NewReader(data), strings.TrimSpace)
	if err != nil {
		return "", err
	}
	if _, err := book.MergedAreas(book.Sheets[0]); err != nil {
		return "", err
	}
	rows, err := book.Rows(book.Sheets[0])
	if err != nil {
		return "", err
	}
	var lines []string
	for {
		r, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return strings.Join(lines, ";"), rows.Close()
		} else if err != nil {
			return "", err
		}
		cells := make([]string, r.Width())
		for _, cell := range r.Cells {
			text, isNumber := book.Display(&cell)
			if _, err := strconv.ParseFloat(text, 64); err == nil && !isNumber {
				text = `"` + text + `"`
			}
			cells[cell.Column] = text
		}
		lines = append(lines, make([]string, r.Line-len(lines))...)
		lines[r.Line-1] = strings.Join(cells, "|")
	}
}

func (b testBook) yields(t *testing.T, want string) {
	t.Helper()
	if got, err := yielded(b.Bytes()); got != want || err != nil {
		t.Errorf("%+v:\n got %s, %v\nwant %s", b, got, err, want)
	}
}

func (b testBook) isRefused(t *testing.T, want string) {
	t.Helper()
	if got, err := yielded(b.Bytes()); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200s:\n got %.200s, %v\nwant %s", b.Rows, got, err, want)
	}
}

func styledXML(values string) string {
	return `<row><c s="1"><v>` + strings.ReplaceAll(values, "|", `</v></c><c s="1"><v>`) + `</v></c></row>`
}

func TestDatesAreKnownByFormat(t *testing.T) {
	rows := styledXML("45292.5")
	for _, id := range []int{14, 17, 20, 22, 27, 31, 36, 45, 50, 58, 71, 81} {
		testBook{Rows: rows, FormatID: id}.yields(t, "2024-01-01 12:00:00")
	}
	for _, id := range []int{0, 4, 11, 13, 37, 44, 46, 48, 49, 59, 79} {
		testBook{Rows: rows, FormatID: id}.yields(t, "45292.5")
	}
	for _, code := range []string{
		`DD.MM.YYYY`, `mmm`, `[$-409]d\-mmm;@`, `yyyy"年"m"月"`, `[$-411]ggge`,
		`m/d/yy h:mm:ss.000 AM/PM`, `[=0]"";yy`,
	} {
		testBook{Rows: rows, FormatCode: code}.yields(t, "2024-01-01 12:00:00")
	}
	for _, code := range []string{
		`General`, `G/標準`, `0 "days"`, `0\d`, `[Red]0.0`, `[$-de-DE]#,##0`, `0_m`, `0.0E+00`,
		`[h]:mm`, `[mm]:ss`, `"sold"`, `[Red]"d"`, `0 kg`,
	} {
		testBook{Rows: rows, FormatCode: code}.yields(t, "45292.5")
	}
}

func TestValues(t *testing.T) {
	const from1904 = `<workbookPr date1904="true"/>`
	testBook{FormatID: 14, Rows: styledXML("45298.999999999993|1|59|61|0.25|-1")}.
		yields(t, "2024-01-08|1900-01-01|1900-02-28|1900-03-01|06:00:00|-1")
	testBook{FormatID: 14, Settings: from1904, Rows: styledXML("43830|0")}.yields(t, "2024-01-01|1904-01-01")
	testBook{FormatCode: "h:mm AM/PM", Settings: from1904, Rows: styledXML("0.75|0.9999999")}.
		yields(t, "18:00:00|00:00:00")
	testBook{FormatCode: "000", Rows: styledXML("7|1234|1.5|-7")}.yields(t, "007|1234|1.5|-7")
	testBook{Rows: styledXML("0.30000000000000004|1.5E-7|1E+21|-0|2.9999999999999996|NaN")}.
		yields(t, "0.3|0.00000015|1000000000000000000000|0|3|#NUM!")
	testBook{Rows: xlsxtest.Grid(`<c t="d"><v>2024-01-07T23:59:59.9Z</v></c>|` +
		`<c t="d"><v>2024-01-07T23:00:00-05:00</v></c>|<c t="d"><v>08:30:00</v></c>`)}.
		yields(t, "2024-01-08|2024-01-07 23:00:00|08:30:00")
	testBook{
		Rows: xlsxtest.Grid(`<c t="b"><v>1</v></c>|<c t="b"><v>0</v></c>|<c t="e"><v>#N/A</v></c>|` +
			`<c t="s"><v>0</v></c>|<c t="s"><v>1</v></c>`),
		Strings: `<si><t> 1.500</t></si>` +
			`<si><r><rPr><b/></rPr><t>a_x0020_</t></r><r><t>_x005F_x0020_</t></r><rPh><t>guide</t></rPh></si>`,
	}.yields(t, `TRUE|FALSE|#N/A|"1.500"|a _x0020_`)
	testBook{Rows: `<row r="2"><c r="B2"><v>1</v></c></row><row r="4"><c><v>2</v></c></row>`}.yields(t, ";|1;;2")
}

func TestFormulas(t *testing.T) {
	const recalc = `<calcPr fullCalcOnLoad="1"/>`
	for grid, want := range map[string]string{
		"=86+0~0|=2+3*-(4-6)/4|=8-2-1":                                              "86|3.5|5",
		"=SUM(B1:E1,1)|2|x||=B1*3;=AVERAGE(B1:E1)|=MIN(B1,C1,D1)|=max($B$1+9, 4)":   "9|2|x||6;4|2|11",
		"=FOO()~0|=FOO()~5|=1+1":                                                    "0|5|2",
		`<c t="str"><f>FOO()</f><v></v></c>|=FOO()~5`:                               "|5",
		`1|<c><f t="shared" si="0">A1+$A$1</f></c>;5|<c><f t="shared" si="0"/></c>`: "1|2;5|6",
	} {
		testBook{Rows: xlsxtest.Grid(grid)}.yields(t, want)
	}
	testBook{Settings: recalc, Rows: xlsxtest.Grid("=3+4~0|=FOO()~5")}.yields(t, "7|5")
	testBook{FormatID: 14, Rows: xlsxtest.Grid(`45292|<c s="1"><f>A1+7</f></c>`)}.yields(t, "45292|2024-01-08")
	for grid, want := range map[string]string{
		"1|=VLOOKUP(A1,C:D,2)~0":            "cell B1",
		"=Other!A1":                         "only + - * /",
		"=LOG10(5)":                         "only + - * /",
		"=2^3":                              "only + - * /",
		"=B1|=A1":                           "depends on itself",
		"=1/0":                              "no number",
		"x|=A1+1":                           "no number",
		`<c t="e"><v>#N/A</v></c>|=SUM(A1)`: "no number",
		`<c><f t="array" ref="A1:A2">1</f><v>0</v></c>`:    "recalculate it",
		"=" + strings.Repeat("(", maxFormulaDepth+1) + "1": "too large",
	} {
		testBook{Rows: xlsxtest.Grid(grid)}.isRefused(t, want)
	}
}

func TestDamageIsRefused(t *testing.T) {
	for _, damage := range []string{
		`<row><c><v>1</c></row>`, `<row>`, `<row r="1"/>`, `<row r="1048577"/>`, `<c><v>1</v></c>`, `<row><row/></row>`,
		`<row><c r="B3"/><c r="A3"/></row>`, `<row><c r="A9"/></row>`,
		`<row><c t="s"><v>0</v></c></row>`, `<row><c><v>x</v></c></row>`,
	} {
		testBook{Rows: xlsxtest.Grid("1;2") + damage}.isRefused(t, `the sheet "S" is damaged`)
	}
	testBook{Rows: xlsxtest.Grid("1"), Merged: "A0:B1"}.isRefused(t, "damaged")
	altered := bytes.Replace(testBook{Rows: xlsxtest.Grid("123")}.Bytes(), []byte("<v>123"), []byte("<v>124"), 1)
	if _, err := yielded(altered); !errors.Is(err, zip.ErrChecksum) {
		t.Error(err)
	}
}
