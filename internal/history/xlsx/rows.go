package xlsx

// Rows yields the rows that a sheet stores, with each formula calculated whose saved result cannot be trusted.
type Rows struct {
	scanner    *scanner
	calculator calculator
}

// Rows opens a sheet. The caller must close it.
func (b *Workbook) Rows(sheet Sheet) (*Rows, error) {
	s, err := b.openSheet(sheet)
	if err != nil {
		return nil, err
	}
	return &Rows{scanner: s, calculator: calculator{book: b, sheet: sheet, underway: map[Position]bool{}}}, nil
}

// Next returns a row that is valid until the next call. It returns io.EOF only when the whole sheet has proved sound.
func (r *Rows) Next() (Row, error) {
	row, err := r.scanner.next()
	if err != nil {
		return Row{}, err
	}
	for i := range row.Cells {
		if err := r.calculator.settle(&row.Cells[i]); err != nil {
			return Row{}, err
		}
	}
	return row, nil
}

// ColumnHidden reports whether a column is hidden or has no width. That is known once a row has been read.
func (r *Rows) ColumnHidden(column int) bool { return r.scanner.hiddenColumns[column] }

// Close releases the sheet's part of the archive.
func (r *Rows) Close() error { return r.scanner.close() }
