package xlsx

import (
	"fmt"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// Position is a cell's place: lines count from 1, and columns from 0.
type Position struct{ Line, Column int }

func parsePosition(name string) (Position, error) {
	column, line, err := excelize.CellNameToCoordinates(name)
	if err != nil {
		return Position{}, fmt.Errorf("%.20q names no cell", name)
	}
	return Position{Line: line, Column: column - 1}, nil
}

// String returns a name such as B7.
func (p Position) String() string { return ColumnName(p.Column) + strconv.Itoa(p.Line) }

// ColumnName returns the letters of a cell's column.
func ColumnName(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // the scanner keeps columns in range
	return name
}

// Area is a rectangle of cells, with both corners in it.
type Area struct{ First, Last Position }

func areaBetween(a, b Position) Area {
	return Area{
		First: Position{Line: min(a.Line, b.Line), Column: min(a.Column, b.Column)},
		Last:  Position{Line: max(a.Line, b.Line), Column: max(a.Column, b.Column)},
	}
}

// Kind is the type of a cell's value.
type Kind uint8

// The kinds of value.
const (
	Empty  Kind = iota
	Number      // also a date that is stored as a serial
	Text        // also TRUE and FALSE
	ISODate
	Error // such as #N/A
)

// Cell is a cell with a value or a formula. With a formula, its value is the saved result, unless it is Calculated.
type Cell struct {
	Position
	Kind       Kind
	Calculated bool
	Number     float64
	Text       string // of any kind but Number

	style   int
	formula *cellFormula
}

// IsBlankResult reports whether a formula's saved result is what libraries write when they do not calculate:
// nothing, or 0.
func (c *Cell) IsBlankResult() bool {
	if c.formula == nil {
		return false
	}
	switch c.Kind {
	case Empty:
		return true
	case Number:
		return c.Number == 0
	case Text:
		return c.Text == "" || c.Text == "0"
	}
	return false
}

// cellFormula is a formula as it was written for origin. Cells that share it
// shift its references by their distance from there.
type cellFormula struct {
	text   string
	origin Position
	array  bool // or a data table: it fills other cells too
}

// Row holds the cells that have a value or a formula, from left to right.
type Row struct {
	Line   int
	Hidden bool
	Cells  []Cell
}

// Width is the number of columns up to the row's last cell.
func (r Row) Width() int {
	if len(r.Cells) == 0 {
		return 0
	}
	return r.Cells[len(r.Cells)-1].Column + 1
}
