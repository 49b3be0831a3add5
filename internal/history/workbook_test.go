package history

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

// testBook is the XML of a workbook of one sheet, whose style 1 has the given format.
type testBook struct {
	settings, columns, rows, merged, strings string
	formatID                                 int
	formatCode                               string
}

func (b testBook) bytes() []byte {
	var custom, merged string
	if b.formatCode != "" {
		b.formatID, custom = 164, `<numFmt numFmtId="164" formatCode="`+html.EscapeString(b.formatCode)+`"/>`
	}
	for cells := range strings.FieldsSeq(b.merged) {
		merged += `<mergeCell ref="` + cells + `"/>`
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"_rels/.rels":                `<Relationships><Relationship Type="x/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="/xl/Sheet.xml"/></Relationships>`,
		"xl/workbook.xml":            `<workbook xmlns:r="r">` + b.settings + `<sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/sharedStrings.xml":       `<sst>` + b.strings + `</sst>`,
		"xl/styles.xml":              fmt.Sprintf(`<styleSheet><numFmts>%s</numFmts><cellXfs><xf/><xf numFmtId="%d"/></cellXfs></styleSheet>`, custom, b.formatID),
		"xl/sheet.xml":               `<worksheet><cols>` + b.columns + `</cols><sheetData>` + b.rows + `</sheetData><mergeCells>` + merged + `</mergeCells></worksheet>`,
	} {
		Must(io.WriteString(Must(archive.CreateHeader(&zip.FileHeader{Name: name})), text))
	}
	_ = archive.Close()
	return data.Bytes()
}

// gridXML writes "a|1;b|=B1" as rows. A formula's saved result follows a tilde.
func gridXML(grid string) string {
	var text strings.Builder
	for line := range strings.SplitSeq(grid, ";") {
		text.WriteString("<row>")
		for cell := range strings.SplitSeq(line, "|") {
			switch formula, saved, _ := strings.Cut(cell, "~"); {
			case strings.HasPrefix(cell, "<"):
				text.WriteString(cell)
			case strings.HasPrefix(cell, "="):
				fmt.Fprintf(&text, "<c><f>%s</f><v>%s</v></c>", formula[1:], saved)
			case isNumber(cell):
				fmt.Fprintf(&text, "<c><v>%s</v></c>", cell)
			default:
				fmt.Fprintf(&text, `<c t="inlineStr"><is><t>%s</t></is></c>`, cell)
			}
		}
		text.WriteString("</row>")
	}
	return text.String()
}

// yielded returns a workbook's rows as a grid, with text that looks like a number in quotes.
func yielded(data []byte) (grid, notes string, err error) {
	rows, err := openWorkbook(bytes.NewReader(data), Options{Sheet: "S"})
	if err != nil {
		return "", "", err
	}
	var lines []string
	for {
		r, err := rows.next()
		if errors.Is(err, io.EOF) {
			return strings.Join(lines, ";"), strings.Join(rows.notes(), " "), rows.close()
		} else if err != nil {
			return "", "", err
		}
		r = r.clone()
		for i, cell := range r.cells {
			if isNumber(cell) && !r.typed[i] {
				r.cells[i] = `"` + cell + `"`
			}
		}
		lines = append(lines, strings.TrimRight(strings.Join(r.cells, "|"), "|"))
	}
}

func (b testBook) yields(t *testing.T, want string) {
	t.Helper()
	if got, _, err := yielded(b.bytes()); got != want || err != nil {
		t.Errorf("%+v:\n got %s, %v\nwant %s", b, got, err, want)
	}
}

func (b testBook) isRefused(t *testing.T, want string) {
	t.Helper()
	if got, _, err := yielded(b.bytes()); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200s:\n got %.200s, %v\nwant %s", b.rows, got, err, want)
	}
}

func styledXML(values string) string {
	return `<row><c s="1"><v>` + strings.ReplaceAll(values, "|", `</v></c><c s="1"><v>`) + `</v></c></row>`
}

func TestWorkbookKnowsDatesByFormat(t *testing.T) {
	rows := styledXML("45292.5")
	for _, id := range []int{14, 17, 20, 22, 27, 31, 36, 45, 50, 58, 71, 81} {
		testBook{rows: rows, formatID: id}.yields(t, "2024-01-01 12:00:00")
	}
	for _, id := range []int{0, 4, 11, 13, 37, 44, 46, 48, 49, 59, 79} {
		testBook{rows: rows, formatID: id}.yields(t, "45292.5")
	}
	for _, code := range []string{`DD.MM.YYYY`, `mmm`, `[$-409]d\-mmm;@`, `yyyy"年"m"月"`, `[$-411]ggge`, `m/d/yy h:mm:ss.000 AM/PM`, `[=0]"";yy`} {
		testBook{rows: rows, formatCode: code}.yields(t, "2024-01-01 12:00:00")
	}
	for _, code := range []string{`General`, `G/標準`, `0 "days"`, `0\d`, `[Red]0.0`, `[$-de-DE]#,##0`, `0_m`, `0.0E+00`, `[h]:mm`, `[mm]:ss`, `"sold"`, `[Red]"d"`, `0 kg`} {
		testBook{rows: rows, formatCode: code}.yields(t, "45292.5")
	}
}

func TestWorkbookValues(t *testing.T) {
	const from1904 = `<workbookPr date1904="true"/>`
	testBook{formatID: 14, rows: styledXML("45298.999999999993|1|59|61|0.25|-1")}.yields(t, "2024-01-08|1900-01-01|1900-02-28|1900-03-01|06:00:00|-1")
	testBook{formatID: 14, settings: from1904, rows: styledXML("43830|0")}.yields(t, "2024-01-01|1904-01-01")
	testBook{formatCode: "h:mm AM/PM", settings: from1904, rows: styledXML("0.75|0.9999999")}.yields(t, "18:00:00|00:00:00")
	testBook{formatCode: "000", rows: styledXML("7|1234|1.5|-7")}.yields(t, "007|1234|1.5|-7")
	testBook{rows: styledXML("0.30000000000000004|1.5E-7|1E+21|-0|2.9999999999999996|NaN")}.yields(t, "0.3|0.00000015|1000000000000000000000|0|3|#NUM!")
	testBook{rows: gridXML(`<c t="d"><v>2024-01-07T23:59:59.9Z</v></c>|<c t="d"><v>2024-01-07T23:00:00-05:00</v></c>|<c t="d"><v>08:30:00</v></c>`)}.
		yields(t, "2024-01-08|2024-01-07 23:00:00|08:30:00")
	testBook{rows: gridXML(`<c t="b"><v>1</v></c>|<c t="b"><v>0</v></c>|<c t="e"><v>#N/A</v></c>|<c t="s"><v>0</v></c>|<c t="s"><v>1</v></c>`),
		strings: `<si><t> 1.500</t></si><si><r><rPr><b/></rPr><t>a_x0020_</t></r><r><t>_x005F_x0020_</t></r><rPh><t>guide</t></rPh></si>`,
	}.yields(t, `TRUE|FALSE|#N/A|"1.500"|a _x0020_`)
	testBook{rows: `<row r="2"><c r="B2"><v>1</v></c></row><row r="4"><c><v>2</v></c></row>`}.yields(t, ";|1;;2")
}

func TestWorkbookFormulas(t *testing.T) {
	const recalc = `<calcPr fullCalcOnLoad="1"/>`
	for grid, want := range map[string]string{
		"=86+0~0|=2+3*-(4-6)/4|=8-2-1":                                              "86|3.5|5",
		"=SUM(B1:E1,1)|2|x||=B1*3;=AVERAGE(B1:E1)|=MIN(B1,C1,D1)|=max($B$1+9, 4)":   "9|2|x||6;4|2|11",
		"=FOO()~0|=FOO()~5|=1+1":                                                    "0|5|2",
		`<c t="str"><f>FOO()</f><v></v></c>|=FOO()~5`:                               "|5",
		`1|<c><f t="shared" si="0">A1+$A$1</f></c>;5|<c><f t="shared" si="0"/></c>`: "1|2;5|6",
	} {
		testBook{rows: gridXML(grid)}.yields(t, want)
	}
	testBook{settings: recalc, rows: gridXML("=3+4~0|=FOO()~5")}.yields(t, "7|5")
	testBook{formatID: 14, rows: gridXML(`45292|<c s="1"><f>A1+7</f></c>`)}.yields(t, "45292|2024-01-08")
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
		testBook{rows: gridXML(grid)}.isRefused(t, want)
	}
}

func TestWorkbookMergedCells(t *testing.T) {
	for _, c := range []struct{ grid, merged, want string }{
		{"item|qty;a|1;|2;old|3;b|4", "A2:A4", "item|qty;a|1;a|2;a|3;b|4"},
		{"Ref|qty;1001|1;|2", "A2:A3", "Ref|qty;1001|1;1001|2"},
		{"week|Item no|qty;1|1001|1;2||2", "B2:B3", "week|Item no|qty;1|1001|1;2|1001|2"},
		{"week|qty|price;1|9|2;2||3", "B2:B3", "week|qty|price;1|9|2;2||3"},
		{"qty|price;9|2;|3", "A2:A3", "qty|price;9|2;|3"},
		{"item|Week 1|Week 2;a|9|2;b||3", "B2:B3", "item|Week 1|Week 2;a|9|2;b||3"},
		{"item|2023||2024;|W51|W52|1|2", "A1:A2 B1:C1 D1:E1", "item|2023|2023|2024|2024;item|W51|W52|1|2"},
		{"|2024;item|Jan|Feb", "B1:C1", "|2024|2024;item|Jan|Feb"},
		{"2024;item|Jan|Feb", "A1:C1", "2024;item|Jan|Feb"},
		{"Sales;item|Jan|Feb", "A1:C1", "Sales;item|Jan|Feb"},
		{"item|Jan|Feb;a|2024|2024;b|1|2", "B2:C2", "item|Jan|Feb;a|2024;b|1|2"},
	} {
		testBook{rows: gridXML(c.grid), merged: c.merged}.yields(t, c.want)
	}
}

func TestWorkbookNotes(t *testing.T) {
	book := testBook{
		columns: `<col min="2" max="9" hidden="1"/>`, merged: "B1:B2",
		rows: gridXML("a|1|=2") + `<row hidden="1"/><row hidden="1"><c><v>3</v></c><c><v>4</v></c></row><row ht="0"><c><v>5</v></c></row>`,
	}
	_, notes, err := yielded(book.bytes())
	for _, want := range []string{
		"2 hidden or filtered-out rows like any other (first: line 3)", "2 hidden columns like any other (first: column B)",
		"Calculated 1 formula", "Counted 1 merged number once",
	} {
		if !strings.Contains(notes, want) {
			t.Errorf("%q is not in %q (%v)", want, notes, err)
		}
	}
}

func TestWorkbookDamageIsRefused(t *testing.T) {
	for _, damage := range []string{
		`<row><c><v>1</c></row>`, `<row>`, `<row r="1"/>`, `<row r="1048577"/>`, `<c><v>1</v></c>`, `<row><row/></row>`,
		`<row><c r="B3"/><c r="A3"/></row>`, `<row><c r="A9"/></row>`, `<row><c t="s"><v>0</v></c></row>`, `<row><c><v>x</v></c></row>`,
	} {
		testBook{rows: gridXML("1;2") + damage}.isRefused(t, `the sheet "S" is damaged`)
	}
	testBook{rows: gridXML("1"), merged: "A0:B1"}.isRefused(t, "damaged")
	altered := bytes.Replace(testBook{rows: gridXML("123")}.bytes(), []byte("<v>123"), []byte("<v>124"), 1)
	if _, _, err := yielded(altered); !errors.Is(err, zip.ErrChecksum) {
		t.Error(err)
	}
}
