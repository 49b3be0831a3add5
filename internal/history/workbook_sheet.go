package history

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// position is a cell's place: lines count from 1, and columns from 0.
type position struct{ line, column int }

func parsePosition(name string) (position, error) {
	column, line, err := excelize.CellNameToCoordinates(name)
	if err != nil {
		return position{}, fmt.Errorf("%.20q names no cell", name)
	}
	return position{line, column - 1}, nil
}

func (p position) String() string { return columnName(p.column) + strconv.Itoa(p.line) }

func columnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // the scanner keeps columns in range
	return name
}

type cellKind uint8

const (
	emptyCell cellKind = iota
	numberCell
	textCell // also TRUE and FALSE
	isoDateCell
	errorCell // such as #N/A
)

// sheetCell is a cell as it is stored. With a formula, its value is the saved result.
type sheetCell struct {
	position
	kind    cellKind
	number  float64
	text    string
	style   int
	formula *cellFormula
}

// cellFormula is a formula as it was written for origin. Cells that share it
// shift its references by their distance from there.
type cellFormula struct {
	text   string
	origin position
	array  bool // or a data table: it fills other cells too
}

// sheetRow holds the cells that have a value or a formula, from left to right.
type sheetRow struct {
	line   int
	hidden bool
	cells  []sheetCell
}

func (r sheetRow) width() int {
	if len(r.cells) == 0 {
		return 0
	}
	return r.cells[len(r.cells)-1].column + 1
}

// sheetScanner streams a sheet's XML. excelize's Rows will not do: it ends
// quietly at damage, and hides the types, formats and formulas of cells.
type sheetScanner struct {
	book    *workbook
	sheet   worksheet
	decoder *xml.Decoder
	close   func() error

	begun         bool
	row           sheetRow
	shared        map[string]*cellFormula
	hiddenColumns map[int]bool
	columnSpans   int
}

func (b *workbook) openSheet(sheet worksheet) (*sheetScanner, error) {
	input, err := b.open(sheet.part)
	if err != nil {
		return nil, sheet.damaged(err)
	}
	return &sheetScanner{
		book: b, sheet: sheet, decoder: newXMLDecoder(input), close: input.Close,
		shared: map[string]*cellFormula{}, hiddenColumns: map[int]bool{},
	}, nil
}

// scan visits a sheet's rows until visit returns false.
func (b *workbook) scan(sheet worksheet, visit func(sheetRow) bool) error {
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
func (s *sheetScanner) next() (sheetRow, error) {
	for {
		token, err := s.decoder.Token()
		if errors.Is(err, io.EOF) {
			if s.begun {
				return sheetRow{}, io.EOF
			}
			err = errors.New("it has no content")
		}
		start, opens := token.(xml.StartElement)
		s.begun = s.begun || opens
		switch start.Name.Local {
		case "row":
			if err = s.readRow(start); err == nil {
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
			if s.row.line > 0 {
				err = fmt.Errorf("near line %d: %w", s.row.line, err)
			}
			return sheetRow{}, s.sheet.damaged(err)
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// isHidden reports whether a row or column is hidden, or has no size.
func isHidden(element xml.StartElement, size string) bool {
	hidden := attribute(element, "hidden")
	return hidden == "1" || hidden == "true" || attribute(element, size) == "0"
}

func (s *sheetScanner) readColumns(start xml.StartElement) error {
	if !isHidden(start, "width") {
		return nil
	}
	first, last := max(1, atoiOrZero(attribute(start, "min"))), min(atoiOrZero(attribute(start, "max")), excelize.MaxColumns)
	if s.columnSpans += max(0, last-first+1); s.columnSpans > 100*excelize.MaxColumns {
		return errors.New("its hidden columns overlap")
	}
	for column := first; column <= last; column++ {
		s.hiddenColumns[column-1] = true
	}
	return nil
}

func atoiOrZero(text string) int {
	n, _ := strconv.ParseInt(text, 10, 32)
	return int(n)
}

// children calls read for each element within the open one. read must consume it.
func children(d *xml.Decoder, read func(xml.StartElement) error) error {
	for {
		token, err := d.Token()
		switch token := token.(type) {
		case xml.StartElement:
			err = read(token)
		case xml.EndElement:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (s *sheetScanner) readRow(start xml.StartElement) error {
	at := position{s.row.line + 1, -1}
	if number := attribute(start, "r"); number != "" {
		at.line = atoiOrZero(number)
	}
	if at.line <= s.row.line || at.line > excelize.TotalRows {
		return errors.New("a row is out of order, or past the last that a sheet can have")
	}
	s.row = sheetRow{at.line, isHidden(start, "ht"), s.row.cells[:0]}
	return children(s.decoder, func(element xml.StartElement) (err error) {
		if name := element.Name.Local; name == "extLst" {
			return s.decoder.Skip()
		} else if name != "c" {
			return fmt.Errorf("a row holds %.20q, which is no cell", name)
		}
		at.column++
		named := at
		if name := attribute(element, "r"); name != "" {
			if named, err = parsePosition(name); err != nil {
				return err
			}
		}
		if named.line != at.line || named.column < at.column || named.column >= excelize.MaxColumns {
			return errors.New("a cell is out of order")
		}
		at = named
		cell, err := s.readCell(element, at)
		if cell.kind != emptyCell || cell.formula != nil {
			s.row.cells = append(s.row.cells, cell)
		}
		return err
	})
}

func (s *sheetScanner) readCell(start xml.StartElement, at position) (sheetCell, error) {
	cell := sheetCell{position: at, style: atoiOrZero(attribute(start, "s"))}
	storedAs, value, saved := attribute(start, "t"), "", false
	err := children(s.decoder, func(element xml.StartElement) (err error) {
		var text string
		switch element.Name.Local {
		case "v":
			text, err = readText(s.decoder)
			value, saved = cmp.Or(value, text), true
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
	if value = strings.TrimSpace(value); err != nil || value == "" {
		if saved && storedAs == "str" && cell.formula != nil {
			cell.kind = textCell // the result is ""
		}
		return cell, err
	}
	if !s.book.interpret(&cell, storedAs, value) {
		return cell, fmt.Errorf("cell %v holds %.40q, which does not fit its type", at, value)
	}
	return cell, nil
}

func (s *sheetScanner) formula(element xml.StartElement, text string, at position) *cellFormula {
	kind, group := attribute(element, "t"), attribute(element, "si")
	if kind == "shared" && text == "" && s.shared[group] != nil {
		return s.shared[group]
	}
	f := &cellFormula{text, at, kind == "array" || kind == "dataTable"}
	if kind == "shared" {
		s.shared[group] = f
	}
	return f
}

// interpret gives a cell its value, and reports whether that fits its type.
func (b *workbook) interpret(cell *sheetCell, storedAs, value string) (fits bool) {
	cell.kind = textCell
	switch storedAs {
	case "", "n":
		number, err := strconv.ParseFloat(value, 64)
		if cell.kind, cell.number = numberCell, number; math.IsNaN(number) || math.IsInf(number, 0) {
			cell.kind, cell.text = errorCell, "#NUM!"
		}
		return err == nil
	case "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(b.strings) {
			return false
		}
		cell.text = b.strings[index]
	case "b":
		truth, err := strconv.ParseBool(value)
		cell.text = strings.ToUpper(strconv.FormatBool(truth))
		return err == nil
	case "d":
		cell.kind, cell.text = isoDateCell, isoMoment(value)
	case "e":
		cell.kind, cell.text = errorCell, value
	default:
		cell.text = storedText(value)
	}
	return true
}

// readText consumes an element that holds only text.
func readText(d *xml.Decoder) (string, error) {
	var text strings.Builder
	for {
		token, err := d.Token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			return "", fmt.Errorf("a value holds the element %.20q", token.Name.Local)
		case xml.EndElement:
			return text.String(), nil
		}
	}
}

// readRichText joins the runs of a string, without their phonetic guides.
func readRichText(d *xml.Decoder) (string, error) {
	var text strings.Builder
	readRun := func(element xml.StartElement) error {
		if element.Name.Local != "t" {
			return d.Skip()
		}
		run, err := readText(d)
		text.WriteString(run)
		return err
	}
	err := children(d, func(element xml.StartElement) error {
		if element.Name.Local == "r" {
			return children(d, readRun)
		}
		return readRun(element)
	})
	return text.String(), err
}

var escapedUnits = regexp.MustCompile(`(_x[[:xdigit:]]{4}_)+`)

// storedText cleans a string, in which _x000D_ stands for a unit of UTF-16.
func storedText(text string) string {
	if strings.Contains(text, "_x") {
		text = escapedUnits.ReplaceAllStringFunc(text, func(run string) string {
			var units []uint16
			for ; run != ""; run = run[len("_x000D_"):] {
				unit, _ := strconv.ParseUint(run[2:6], 16, 16) // the pattern has checked it
				units = append(units, uint16(unit))
			}
			return string(utf16.Decode(units))
		})
	}
	return cleanCell(text)
}
