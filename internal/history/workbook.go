package history

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/internal/textfile"
)

// maxSheetCells counts the gaps between cells too, which take time but no bytes.
const maxSheetCells = 10 * maxValues

func openWorkbook(input io.Reader, options Options) (*source, error) {
	data, err := io.ReadAll(textfile.Limit(input, maxWorkbookBytes))
	if err != nil {
		return nil, err
	}
	book, err := readWorkbook(data)
	if err != nil {
		return nil, err
	}
	sheet, err := book.chooseSheet(options.Sheet)
	if err != nil {
		return nil, err
	}
	s, err := newSheetRows(book, sheet, options)
	if err != nil {
		return nil, err
	}
	rows := &source{next: s.next, close: s.scanner.close, notes: func() []string {
		if len(book.sheets) == 1 || options.Sheet != "" {
			return s.notes()
		}
		return slices.Insert(s.notes(), 0, fmt.Sprintf("Read only the sheet %q of %s; %s picks another.",
			sheet.Name, suggest.List(book.sheetNames()), options.spell("sheet", "NAME")))
	}}
	if book.from1904 {
		rows.serialOffset = daysTo1904
	}
	return rows, nil
}

// chooseSheet takes the named sheet, or the first visible one that holds a table.
func (b *workbook) chooseSheet(name string) (worksheet, error) {
	for _, sheet := range b.sheets {
		if name != "" && strings.EqualFold(sheet.Name, name) {
			return sheet, nil
		}
		if name == "" && (sheet.State == "" || sheet.State == "visible") {
			if found, err := b.holdsTable(sheet); found || err != nil {
				return sheet, err
			}
		}
	}
	if name != "" {
		return worksheet{}, errors.New(suggest.Unknown("sheet", name, b.sheetNames()))
	}
	return worksheet{}, errors.New("no visible sheet holds a table of numbers")
}

func (b *workbook) holdsTable(sheet worksheet) (found bool, err error) {
	mayBeNumber := func(c sheetCell) bool {
		return c.kind == numberCell || c.isBlankResult() || isNumber(c.text)
	}
	numeric := 0
	err = b.scan(sheet, func(r sheetRow) bool {
		if r.line > 500 {
			return false
		}
		if slices.ContainsFunc(r.cells, mayBeNumber) {
			numeric++
			found = numeric >= 2 || r.width() > 3
		}
		return !found
	})
	return found, err
}

// sheetRows yields every line of a sheet as text, the empty ones too.
type sheetRows struct {
	book       *workbook
	scanner    *sheetScanner
	calculator calculator
	merges     merges

	// Reading keeps one stored row ahead, since a merged header depends on what
	// is under it. The line of ahead is 0 at the end.
	ahead, current row
	cells          int

	hiddenRows, hiddenColumns sighting
}

func newSheetRows(book *workbook, sheet worksheet, options Options) (*sheetRows, error) {
	areas, err := book.mergedAreas(sheet)
	if err != nil {
		return nil, sheet.damaged(err)
	}
	s := &sheetRows{book: book, calculator: calculator{book: book, sheet: sheet, underway: map[position]bool{}}, merges: merges{waiting: areas, options: options}}
	if s.scanner, err = book.openSheet(sheet); err != nil {
		return nil, err
	}
	if err := s.readAhead(); err != nil {
		return nil, errors.Join(err, s.scanner.close())
	}
	return s, nil
}

func (s *sheetRows) next() (row, error) {
	switch line := s.current.line + 1; s.ahead.line {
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
	if s.cells += len(s.current.cells) + len(s.merges.open); s.cells > maxSheetCells {
		return row{}, fmt.Errorf("the sheet spans more than the limit of %d cells", maxSheetCells)
	}
	return s.current, nil
}

func (s *sheetRows) readAhead() error {
	stored, err := s.scanner.next()
	s.ahead.reset(stored.line)
	if errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	for _, cell := range stored.cells {
		if cell, err = s.calculator.settle(cell); err != nil {
			return err
		}
		text, typed := s.book.display(cell)
		if text == "" {
			continue
		}
		s.ahead.set(cell.column, text, typed)
		if s.scanner.hiddenColumns[cell.column] {
			s.scanner.hiddenColumns[cell.column] = false // each counts once
			s.hiddenColumns.add(cell.line, columnName(cell.column))
		}
	}
	if stored.hidden && len(s.ahead.cells) > 0 {
		s.hiddenRows.add(stored.line, "")
	}
	return nil
}

func (s *sheetRows) notes() (notes []string) {
	if h := s.hiddenRows; h.count > 0 {
		notes = append(notes, fmt.Sprintf("Read %s like any other (first: line %d).", plural(h.count, "hidden or filtered-out row"), h.line))
	}
	if h := s.hiddenColumns; h.count > 0 {
		notes = append(notes, fmt.Sprintf("Read %s like any other (first: column %s).", plural(h.count, "hidden column"), h.cell))
	}
	if c := s.calculator.calculated; c.count > 0 {
		notes = append(notes, fmt.Sprintf("Calculated %s with no reliable saved result (first: cell %s).", plural(c.count, "formula"), c.cell))
	}
	if m := s.merges.countedOnce; m.count > 0 {
		notes = append(notes, fmt.Sprintf("Counted %s once, in the first of the merged cells (first: %v).", plural(m.count, "merged number"), m))
	}
	return notes
}

func (r *row) reset(line int) { r.line, r.cells, r.typed = line, r.cells[:0], r.typed[:0] }

func (r *row) set(column int, text string, typed bool) {
	for len(r.cells) <= column {
		r.cells, r.typed = append(r.cells, ""), append(r.typed, false)
	}
	r.cells[column], r.typed[column] = text, typed
}
