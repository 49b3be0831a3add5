package render

import (
	"cmp"
	"io"

	"github.com/xuri/excelize/v2"
)

// WriteXLSX writes a workbook of a table and its notes. Numbers are number cells, and
// text is never a formula.
func WriteXLSX(w io.Writer, t Table, notes []string) (err error) {
	const sheet, noteSheet = "Plan", "Notes"
	file := excelize.NewFile()
	defer func() { err = cmp.Or(err, file.Close()) }()
	_, err = file.NewSheet(noteSheet)
	if err = cmp.Or(err, file.SetSheetName("Sheet1", sheet)); err != nil {
		return err
	}
	for i, note := range notes {
		name, _ := excelize.CoordinatesToCellName(1, i+1) // they are above 0
		err = cmp.Or(err, file.SetCellStr(noteSheet, name, note))
	}
	out, opening := file.NewStreamWriter(sheet)
	if err = cmp.Or(err, opening); err != nil {
		return err
	}
	err = cmp.Or(out.SetColWidth(1, len(t.Columns), 16), out.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}))
	line, values := 0, make([]any, len(t.Columns)) // the library's own type
	put := func() {
		line++
		name, _ := excelize.CoordinatesToCellName(1, line) // they are above 0
		err = cmp.Or(err, out.SetRow(name, values))
	}
	for i, c := range t.Columns {
		values[i] = c.Header
	}
	put()
	for row := range t.Rows {
		for i, cell := range row {
			if values[i] = nil; cell.IsNumber {
				values[i] = cell.Value
			} else if cell.Text != "" {
				values[i] = cell.Text
			}
		}
		put()
	}
	if err = cmp.Or(err, out.Flush()); err != nil {
		return err
	}
	return file.Write(w)
}
