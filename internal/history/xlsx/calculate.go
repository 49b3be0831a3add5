package xlsx

import (
	"errors"
	"fmt"
	"slices"
)

// A formula's saved result is used unless it is blank. A blank one is calculated on demand, depth first through the
// cells that it uses, and a cell that is reached again while it is under way is a circular reference.

// Limits on calculating one sheet.
const (
	maxCalculatedCells = 2_000_000  // held in memory
	maxFormulaSteps    = 50_000_000 // characters read and cells visited, which bound the time
	maxFormulaDepth    = 10_000     // nested operands, which bound the stack
)

var (
	errTooMuchWork = errors.New("the sheet is too large to calculate here")
	errCircular    = errors.New("it depends on itself")
	errNotNumber   = errors.New("it uses a cell that holds no number, or its result is no number")
	errUnsupported = errors.New("only + - * /, SUM, AVERAGE, MIN and MAX within one sheet are calculated here")
)

// calculator works out the formulas whose saved results cannot be trusted.
// excelize's CalcCellValue will not do: it cannot be stopped, and it passes
// over errors and circles in the cells that a formula uses.
type calculator struct {
	book  *Workbook
	sheet Sheet

	judged, trustsBlanks bool
	lines                [][]Cell // the whole sheet, once a formula needs it
	underway             map[Position]bool
	steps, depth         int
}

func (c *calculator) doubts(cell *Cell) bool {
	return cell.IsBlankResult() && (cell.Kind == Empty || !c.trustsBlanks)
}

// judge trusts results of 0 and "" if something shows that the sheet was calculated.
func (c *calculator) judge() error {
	c.judged = true
	c.trustsBlanks = c.book.hasCalcChain && !c.book.wantsRecalc
	if c.trustsBlanks || c.book.wantsRecalc {
		return nil
	}
	return c.book.Scan(c.sheet, func(r Row) bool {
		c.trustsBlanks = slices.ContainsFunc(r.Cells, func(cell Cell) bool {
			return cell.formula != nil && !cell.IsBlankResult()
		})
		return !c.trustsBlanks
	})
}

// settle gives a cell a value that can be trusted.
func (c *calculator) settle(cell *Cell) error {
	if !c.judged && cell.IsBlankResult() {
		if err := c.judge(); err != nil {
			return err
		}
	}
	if !c.doubts(cell) {
		return nil
	}
	if err := c.calculate(cell); err != nil {
		return fmt.Errorf("cell %v of the sheet %q has a formula with no reliable saved result, and %w. "+
			"Open the workbook in a spreadsheet program, recalculate it and save it, or save it as CSV",
			cell.Position, c.sheet.Name, err)
	}
	return nil
}

func (c *calculator) calculate(cell *Cell) error {
	if c.underway[cell.Position] {
		return errCircular
	}
	c.underway[cell.Position] = true
	defer delete(c.underway, cell.Position)
	number, err := evaluateFormula(c, cell.formula, cell.Position)
	if err != nil {
		return err
	}
	cell.Kind = Number
	cell.Number = number
	cell.Calculated = true
	cell.formula = nil
	return nil
}

func (c *calculator) spend(steps int) error {
	c.steps += steps
	if c.steps > maxFormulaSteps || c.depth > maxFormulaDepth {
		return errTooMuchWork
	}
	return nil
}

func (c *calculator) load() error {
	c.lines = [][]Cell{nil}
	held := 0
	err := c.book.Scan(c.sheet, func(r Row) bool {
		c.lines = append(c.lines, make([][]Cell, r.Line-len(c.lines))...)
		c.lines = append(c.lines, slices.Clone(r.Cells))
		held += len(r.Cells)
		return held <= maxCalculatedCells
	})
	if held > maxCalculatedCells {
		return errTooMuchWork
	}
	return err
}

// visit passes on the filled cells of an area, calculating those in doubt.
func (c *calculator) visit(a Area, use func(*Cell) error) error {
	if c.lines == nil {
		if err := c.load(); err != nil {
			return err
		}
	}
	for line := a.First.Line; line <= a.Last.Line && line < len(c.lines); line++ {
		cells := c.lines[line]
		first, _ := slices.BinarySearchFunc(cells, a.First.Column, func(cell Cell, column int) int {
			return cell.Column - column
		})
		i := first
		for ; i < len(cells) && cells[i].Column <= a.Last.Column; i++ {
			if c.doubts(&cells[i]) {
				if err := c.calculate(&cells[i]); err != nil {
					return err
				}
			}
			if err := use(&cells[i]); err != nil {
				return err
			}
		}
		if err := c.spend(1 + i - first); err != nil {
			return err
		}
	}
	return nil
}
