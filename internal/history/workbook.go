//go:build !wasm

package history

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/history/xlsx"
	"example.com/stocktake.git/internal/suggest"
)

// One sheet of a workbook is made to look like a text file: every line is there, every cell is text, and merged cells
// are filled in. Only this file and workbook_merge.go may import xlsx, since a build for WebAssembly leaves it out.

const (
	// maxSheetCells counts the gaps between cells too, which take time but no bytes.
	maxSheetCells = 10 * maxValues

	// A sheet holds a table if two rows have a number, or one wide row does, as with one item and its periods.
	// The search ends at tableSearchLines, so that a long sheet of text is not read whole.
	minTableRows     = 2
	minLoneRowWidth  = 4
	tableSearchLines = 500
)

func openWorkbook(input io.Reader, options Options) (*source, error) {
	book, err := xlsx.Open(input, cleanCell)
	if err != nil {
		return nil, err
	}
	sheet, err := chooseSheet(book, options.Sheet)
	if err != nil {
		return nil, err
	}
	s, err := newSheetRows(book, sheet, options)
	if err != nil {
		return nil, err
	}
	notes := func() []string {
		if len(book.Sheets) == 1 || options.Sheet != "" {
			return s.notes()
		}
		return slices.Insert(s.notes(), 0, fmt.Sprintf("Read only the sheet %q of %s; %s picks another.",
			sheet.Name, suggest.List(book.SheetNames()), options.spell("sheet", "NAME")))
	}
	return &source{next: s.next, close: s.stored.Close, notes: notes, serialOffset: book.SerialOffset()}, nil
}

// chooseSheet takes the named sheet, or the first visible one that holds a table.
func chooseSheet(book *xlsx.Workbook, name string) (xlsx.Sheet, error) {
	for _, sheet := range book.Sheets {
		if name != "" && strings.EqualFold(sheet.Name, name) {
			return sheet, nil
		}
		if name == "" && sheet.Visible {
			found, err := holdsTable(book, sheet)
			if found || err != nil {
				return sheet, err
			}
		}
	}
	if name != "" {
		return xlsx.Sheet{}, errors.New(suggest.Unknown("sheet", name, book.SheetNames()))
	}
	return xlsx.Sheet{}, errors.New("no visible sheet holds a table of numbers")
}

func holdsTable(book *xlsx.Workbook, sheet xlsx.Sheet) (found bool, err error) {
	mayBeNumber := func(c xlsx.Cell) bool {
		return c.Kind == xlsx.Number || c.IsBlankResult() || isNumber(c.Text)
	}
	numeric := 0
	err = book.Scan(sheet, func(r xlsx.Row) bool {
		if r.Line > tableSearchLines {
			return false
		}
		if slices.ContainsFunc(r.Cells, mayBeNumber) {
			numeric++
			found = numeric >= minTableRows || r.Width() >= minLoneRowWidth
		}
		return !found
	})
	return found, err
}

// sheetRows yields every line of a sheet as text, the empty ones too.
type sheetRows struct {
	book   *xlsx.Workbook
	stored *xlsx.Rows
	merges merges

	// Reading keeps one stored row ahead, since a merged header depends on what
	// is under it. The line of ahead is 0 at the end.
	ahead, current row
	cells          int

	hiddenRows, hiddenColumns, calculated sighting
	countedColumns                        map[int]bool // those in hiddenColumns
}

func newSheetRows(book *xlsx.Workbook, sheet xlsx.Sheet, options Options) (*sheetRows, error) {
	areas, err := book.MergedAreas(sheet)
	if err != nil {
		return nil, err
	}
	stored, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	s := &sheetRows{
		book:           book,
		stored:         stored,
		merges:         merges{waiting: areas, options: options},
		countedColumns: map[int]bool{},
	}
	if err := s.readAhead(); err != nil {
		return nil, errors.Join(err, stored.Close())
	}
	return s, nil
}

func (s *sheetRows) next() (row, error) {
	line := s.current.line + 1
	switch s.ahead.line {
	case 0:
		return row{}, io.EOF
	case line:
		s.current, s.ahead = s.ahead, s.current
		if err := s.readAhead(); err != nil {
			return row{}, err
		}
	default:
		s.current.reset(line)
	}
	s.merges.apply(&s.current, s.ahead)
	s.cells += len(s.current.cells) + len(s.merges.open)
	if s.cells > maxSheetCells {
		return row{}, fmt.Errorf("the sheet spans more than the limit of %d cells", maxSheetCells)
	}
	return s.current, nil
}

func (s *sheetRows) readAhead() error {
	stored, err := s.stored.Next()
	s.ahead.reset(stored.Line)
	if errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	for i := range stored.Cells {
		cell := &stored.Cells[i]
		if cell.Calculated {
			s.calculated.add(cell.Line, cell.String())
		}
		text, typed := s.book.Display(cell)
		if text == "" {
			continue
		}
		s.ahead.set(cell.Column, text, typed)
		if s.stored.ColumnHidden(cell.Column) && !s.countedColumns[cell.Column] {
			s.countedColumns[cell.Column] = true
			s.hiddenColumns.add(cell.Line, xlsx.ColumnName(cell.Column))
		}
	}
	if stored.Hidden && len(s.ahead.cells) > 0 {
		s.hiddenRows.add(stored.Line, "")
	}
	return nil
}

func (s *sheetRows) notes() (notes []string) {
	if h := s.hiddenRows; h.count > 0 {
		notes = append(notes, fmt.Sprintf("Read %s like any other (first: line %d).",
			plural(h.count, "hidden or filtered-out row"), h.line))
	}
	if h := s.hiddenColumns; h.count > 0 {
		notes = append(notes, fmt.Sprintf("Read %s like any other (first: column %s).",
			plural(h.count, "hidden column"), h.cell))
	}
	if c := s.calculated; c.count > 0 {
		notes = append(notes, fmt.Sprintf("Calculated %s with no reliable saved result (first: cell %s).",
			plural(c.count, "formula"), c.cell))
	}
	if m := s.merges.countedOnce; m.count > 0 {
		notes = append(notes, fmt.Sprintf("Counted %s once, in the first of the merged cells (first: %v).",
			plural(m.count, "merged number"), m))
	}
	return notes
}

func (r *row) reset(line int) { *r = row{line: line, cells: r.cells[:0], typed: r.typed[:0]} }

func (r *row) set(column int, text string, typed bool) {
	for len(r.cells) <= column {
		r.cells = append(r.cells, "")
		r.typed = append(r.typed, false)
	}
	r.cells[column] = text
	r.typed[column] = typed
}
