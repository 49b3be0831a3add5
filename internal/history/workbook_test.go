//go:build !wasm

package history

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/history/xlsx/xlsxtest"
)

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
		book := xlsxtest.Book{Rows: xlsxtest.Grid(c.grid), Merged: c.merged}
		if got, _, err := yielded(book.Bytes()); got != c.want || err != nil {
			t.Errorf("%s:\n got %s, %v\nwant %s", c.grid, got, err, c.want)
		}
	}
}

func TestWorkbookNotes(t *testing.T) {
	book := xlsxtest.Book{
		Columns: `<col min="2" max="9" hidden="1"/>`, Merged: "B1:B2",
		Rows: xlsxtest.Grid("a|1|=2") + `<row hidden="1"/><row hidden="1"><c><v>3</v></c><c><v>4</v></c></row>` +
			`<row ht="0"><c><v>5</v></c></row>`,
	}
	_, notes, err := yielded(book.Bytes())
	for _, want := range []string{
		"2 hidden or filtered-out rows like any other (first: line 3)", "2 hidden columns like any other (first: column B)",
		"Calculated 1 formula", "Counted 1 merged number once",
	} {
		if !strings.Contains(notes, want) {
			t.Errorf("%q is not in %q (%v)", want, notes, err)
		}
	}
}

func TestWorkbookYieldsEveryLineWithCleanCells(t *testing.T) {
	book := xlsxtest.Book{
		Rows:    `<row r="2"><c r="B2"><v>1</v></c></row><row r="4"><c><v>2</v></c><c t="s"><v>0</v></c></row>`,
		Strings: `<si><t>'００7</t></si>`,
	}
	if got, _, err := yielded(book.Bytes()); got != `;|1;;2|"007"` || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}
