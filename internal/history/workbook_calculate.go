package history

import (
	"errors"
	"fmt"
	"slices"
)

// Limits on calculating one sheet.
const (
	maxCalculatedCells = 2_000_000 // held in memory
	maxFormulaSteps    = 50_000_000
	maxFormulaDepth    = 10_000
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
	book  *workbook
	sheet worksheet

	judged, trustsBlanks bool
	lines                [][]sheetCell // the whole sheet, once a formula needs it
	underway             map[position]bool
	steps, depth         int
	calculated           sighting
}

// isBlankResult reports whether a formula's saved result is what libraries write
// when they do not calculate: nothing, or 0.
func (c sheetCell) isBlankResult() bool {
	return c.formula != nil && (c.kind == emptyCell || c.kind == numberCell && c.number == 0 || c.kind == textCell && (c.text == "" || c.text == "0"))
}

func (c *calculator) doubts(cell sheetCell) bool {
	return cell.isBlankResult() && (cell.kind == emptyCell || !c.trustsBlanks)
}

// judge trusts results of 0 and "" if something shows that the sheet was calculated.
func (c *calculator) judge() error {
	c.judged, c.trustsBlanks = true, c.book.hasCalcChain && !c.book.wantsRecalc
	if c.trustsBlanks || c.book.wantsRecalc {
		return nil
	}
	return c.book.scan(c.sheet, func(r sheetRow) bool {
		c.trustsBlanks = slices.ContainsFunc(r.cells, func(cell sheetCell) bool { return cell.formula != nil && !cell.isBlankResult() })
		return !c.trustsBlanks
	})
}

// settle returns the cell with a value that can be trusted.
func (c *calculator) settle(cell sheetCell) (sheetCell, error) {
	if !c.judged && cell.isBlankResult() {
		if err := c.judge(); err != nil {
			return cell, err
		}
	}
	if !c.doubts(cell) {
		return cell, nil
	}
	if err := c.calculate(&cell); err != nil {
		return cell, fmt.Errorf("cell %v of the sheet %q has a formula with no reliable saved result, and %w. "+
			"Open the workbook in a spreadsheet program, recalculate it and save it, or save it as CSV", cell.position, c.sheet.Name, err)
	}
	c.calculated.add(cell.line, cell.String())
	return cell, nil
}

func (c *calculator) calculate(cell *sheetCell) error {
	if c.underway[cell.position] {
		return errCircular
	}
	c.underway[cell.position] = true
	defer delete(c.underway, cell.position)
	number, err := evaluateFormula(c, cell.formula, cell.position)
	if err == nil {
		cell.kind, cell.number, cell.formula = numberCell, number, nil
	}
	return err
}

func (c *calculator) spend(steps int) error {
	if c.steps += steps; c.steps > maxFormulaSteps || c.depth > maxFormulaDepth {
		return errTooMuchWork
	}
	return nil
}

func (c *calculator) load() error {
	c.lines = [][]sheetCell{nil}
	held := 0
	err := c.book.scan(c.sheet, func(r sheetRow) bool {
		c.lines = append(c.lines, make([][]sheetCell, r.line-len(c.lines))...)
		c.lines = append(c.lines, slices.Clone(r.cells))
		held += len(r.cells)
		return held <= maxCalculatedCells
	})
	if held > maxCalculatedCells {
		return errTooMuchWork
	}
	return err
}

// visit passes on the filled cells of an area, calculating those in doubt.
func (c *calculator) visit(a area, use func(*sheetCell) error) error {
	if c.lines == nil {
		if err := c.load(); err != nil {
			return err
		}
	}
	for line := a.first.line; line <= a.last.line && line < len(c.lines); line++ {
		cells := c.lines[line]
		first, _ := slices.BinarySearchFunc(cells, a.first.column, func(cell sheetCell, column int) int { return cell.column - column })
		i := first
		for ; i < len(cells) && cells[i].column <= a.last.column; i++ {
			if c.doubts(cells[i]) {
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
