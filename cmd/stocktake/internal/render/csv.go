package render

import (
	"encoding/csv"
	"io"
	"strings"
)

// WriteCSV writes a table with its numbers at full precision.
func WriteCSV(w io.Writer, t Table) error {
	out := csv.NewWriter(w)
	var record []string
	for _, c := range t.Columns {
		if record = append(record, inert(c.Header)); c.Interval {
			record = append(record, inert(c.Header+".half_width"))
		}
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for row := range t.Rows {
		record = record[:0]
		for i, cell := range row {
			value, halfWidth := inert(cell.Text), ""
			if cell.IsNumber {
				value = Full(cell.Value)
			}
			if record = append(record, value); t.Columns[i].Interval {
				if cell.IsNumber {
					halfWidth = Full(cell.HalfWidth)
				}
				record = append(record, halfWidth)
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert keeps a spreadsheet from running text as a formula.
func inert(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " "), "=+-@\t\r\n") == 0 {
		return "'" + text
	}
	return text
}
