package xlsx

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A sheet's XML is read a token at a time, so only one row is in memory. Rows and cells must come in rising order,
// which the searches in calculate.go rely on.

// maxColumnSpans bounds the work on ranges of hidden columns. In a sound sheet they do not overlap, and so span at
// most MaxColumns.
const maxColumnSpans = 100 * excelize.MaxColumns

// scanner streams a sheet's XML. excelize's Rows will not do: it ends
// quietly at damage, and hides the types, formats and formulas of cells.
type scanner struct {
	book    *Workbook
	sheet   Sheet
	decoder *xml.Decoder
	close   func() error

	begun         bool
	row           Row
	shared        map[string]*cellFormula
	hiddenColumns map[int]bool
	columnSpans   int
}

func (b *Workbook) openSheet(sheet Sheet) (*scanner, error) {
	input, err := b.open(sheet.part)
	if err != nil {
		return nil, sheet.damaged(err)
	}
	return &scanner{
		book: b, sheet: sheet, decoder: newXMLDecoder(input), close: input.Close,
		shared: map[string]*cellFormula{}, hiddenColumns: map[int]bool{},
	}, nil
}

// Scan visits a sheet's rows as they are stored, with no formula calculated, until visit returns false.
func (b *Workbook) Scan(sheet Sheet, visit func(Row) bool) error {
	s, err := b.openSheet(sheet)
	if err != nil {
		return err
	}
	for {
		r, err := s.next()
		if errors.Is(err, io.EOF) {
			return s.close()
		}
		if err != nil || !visit(r) {
			return errors.Join(err, s.close())
		}
	}
}

// next returns a row that is valid until the next call. It returns io.EOF only
// when the whole part has proved sound.
func (s *scanner) next() (Row, error) {
	for {
		token, err := s.decoder.Token()
		if errors.Is(err, io.EOF) {
			if s.begun {
				return Row{}, io.EOF
			}
			err = errors.New("it has no content")
		}
		start, opens := token.(xml.StartElement)
		s.begun = s.begun || opens
		switch start.Name.Local {
		case "row":
			err = s.readRow(start)
			if err == nil {
				return s.row, nil
			}
		case "col":
			err = s.readColumns(start)
		case "c":
			err = errors.New("a cell is in no row")
		case "extLst", "AlternateContent", "controls", "oleObjects": // their anchors have rows and columns too
			err = s.decoder.Skip()
		}
		if err != nil {
			if s.row.Line > 0 {
				err = fmt.Errorf("near line %d: %w", s.row.Line, err)
			}
			return Row{}, s.sheet.damaged(err)
		}
	}
}

// isHidden reports whether a row or column is hidden, or has no size.
func isHidden(element xml.StartElement, size string) bool {
	hidden := attribute(element, "hidden")
	return hidden == "1" || hidden == "true" || attribute(element, size) == "0"
}

func (s *scanner) readColumns(start xml.StartElement) error {
	if !isHidden(start, "width") {
		return nil
	}
	first := max(1, atoiOrZero(attribute(start, "min")))
	last := min(atoiOrZero(attribute(start, "max")), excelize.MaxColumns)
	s.columnSpans += max(0, last-first+1)
	if s.columnSpans > maxColumnSpans {
		return errors.New("its hidden columns overlap")
	}
	for column := first; column <= last; column++ {
		s.hiddenColumns[column-1] = true
	}
	return nil
}

// readRow reads a row's cells. A row or a cell that does not give its place follows the one before.
func (s *scanner) readRow(start xml.StartElement) error {
	at := Position{Line: s.row.Line + 1, Column: -1}
	if number := attribute(start, "r"); number != "" {
		at.Line = atoiOrZero(number)
	}
	if at.Line <= s.row.Line || at.Line > excelize.TotalRows {
		return errors.New("a row is out of order, or past the last that a sheet can have")
	}
	s.row = Row{Line: at.Line, Hidden: isHidden(start, "ht"), Cells: s.row.Cells[:0]}
	return children(s.decoder, func(element xml.StartElement) (err error) {
		if name := element.Name.Local; name == "extLst" {
			return s.decoder.Skip()
		} else if name != "c" {
			return fmt.Errorf("a row holds %.20q, which is no cell", name)
		}
		at.Column++
		named := at
		if name := attribute(element, "r"); name != "" {
			named, err = parsePosition(name)
			if err != nil {
				return err
			}
		}
		if named.Line != at.Line || named.Column < at.Column || named.Column >= excelize.MaxColumns {
			return errors.New("a cell is out of order")
		}
		at = named
		cell, err := s.readCell(element, at)
		if cell.Kind != Empty || cell.formula != nil {
			s.row.Cells = append(s.row.Cells, cell)
		}
		return err
	})
}

func (s *scanner) readCell(start xml.StartElement, at Position) (Cell, error) {
	cell := Cell{Position: at, style: atoiOrZero(attribute(start, "s"))}
	storedAs := attribute(start, "t")
	value := ""
	saved := false
	err := children(s.decoder, func(element xml.StartElement) (err error) {
		var text string
		switch element.Name.Local {
		case "v":
			text, err = readText(s.decoder)
			value = cmp.Or(value, text)
			saved = true
		case "is":
			storedAs = "inlineStr"
			value, err = readRichText(s.decoder)
		case "f":
			text, err = readText(s.decoder)
			cell.formula = s.formula(element, text, at)
		default:
			err = s.decoder.Skip()
		}
		return err
	})
	value = strings.TrimSpace(value)
	if err != nil || value == "" {
		if saved && storedAs == "str" && cell.formula != nil {
			cell.Kind = Text // the result is ""
		}
		return cell, err
	}
	if !s.book.interpret(&cell, storedAs, value) {
		return cell, fmt.Errorf("cell %v holds %.40q, which does not fit its type", at, value)
	}
	return cell, nil
}

func (s *scanner) formula(element xml.StartElement, text string, at Position) *cellFormula {
	kind := attribute(element, "t")
	group := attribute(element, "si")
	if kind == "shared" && text == "" && s.shared[group] != nil {
		return s.shared[group]
	}
	f := &cellFormula{text: text, origin: at, array: kind == "array" || kind == "dataTable"}
	if kind == "shared" {
		s.shared[group] = f
	}
	return f
}

// interpret gives a cell its value, and reports whether that fits its type.
func (b *Workbook) interpret(cell *Cell, storedAs, value string) (fits bool) {
	cell.Kind = Text
	switch storedAs {
	case "", "n":
		number, err := strconv.ParseFloat(value, 64)
		cell.Kind = Number
		cell.Number = number
		if math.IsNaN(number) || math.IsInf(number, 0) {
			cell.Kind = Error
			cell.Text = "#NUM!"
		}
		return err == nil
	case "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(b.strings) {
			return false
		}
		cell.Text = b.strings[index]
	case "b":
		truth, err := strconv.ParseBool(value)
		cell.Text = strings.ToUpper(strconv.FormatBool(truth))
		return err == nil
	case "d":
		cell.Kind = ISODate
		cell.Text = isoMoment(value)
	case "e":
		cell.Kind = Error
		cell.Text = value
	default:
		cell.Text = b.storedText(value)
	}
	return true
}
