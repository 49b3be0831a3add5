package history

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode"
)

const (
	separators          = "\t;|," // the earlier wins a tie
	noSeparator         = '\x1f'  // for a file of one column
	separatorRows       = 200
	separatorHeaderRows = 30 // among which a header is sought
	separatorColumns    = 50 // of which the cells are looked at
)

// A spreadsheet that saves such a line again pads it with separators.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([\t -!#-~])"?[\t ,;|]*(\n|$)`)

// declaredSeparator reads a first line such as sep=;.
func declaredSeparator(sample []byte) (separator byte, declared bool) {
	if match := separatorLine.FindSubmatch(sample); match != nil {
		return match[1][0], true
	}
	return 0, false
}

// findSeparator splits the sample by each separator, and by none, and takes
// the one that makes it most like a table.
func findSeparator(sample []byte) byte {
	best, highest := byte(noSeparator), 0.0
	for _, separator := range []byte(separators + string(noSeparator)) {
		if score := tableScore(splitSample(sample, separator)); score > highest {
			best, highest = separator, score
		}
	}
	return best
}

// rowShape is what a row looks like under one separator.
type rowShape struct {
	width   int
	split   bool    // whether the separator accounts for the row
	numbers bool    // whether any cell is a number
	values  float64 // the share of its text that is in dates and numbers
	rivals  bool    // whether its other cells hold separators
}

func splitSample(sample []byte, separator byte) (shapes []rowShape) {
	rows := splitter{text: bufio.NewReader(bytes.NewReader(sample)), separator: separator}
	for range separatorRows {
		r, err := rows.next()
		if errors.Is(err, io.EOF) {
			break
		}
		// A row that cannot be read counts against the separator, as one not split.
		if err != nil {
			shapes = append(shapes, rowShape{})
		} else if r.filled() > 0 {
			shapes = append(shapes, shapeOf(r.cells, separator))
		}
	}
	return shapes
}

func shapeOf(cells []string, separator byte) rowShape {
	shape := rowShape{width: len(cells)}
	length, inValues := -1, 0
	for _, cell := range cells[:min(len(cells), separatorColumns)] {
		length += len(cell) + 1
		// Dates are read so freely that two cells run together could pass for one.
		whole := !strings.ContainsAny(cell, "\t;|") && (!strings.Contains(cell, ",") || (strings.Contains(cell, ", ") && strings.ContainsFunc(cell, unicode.IsLetter)))
		switch {
		case isNumber(cell):
			shape.numbers, inValues = true, inValues+len(cell)
		case whole && isDate(cell):
			inValues += len(cell)
		case strings.ContainsAny(cell, separators):
			shape.rivals = true
		}
	}
	shape.values = float64(inValues) / float64(max(length, 1))
	shape.split = len(cells) > 1 || (separator == noSeparator && !shape.rivals)
	return shape
}

// tableScore adds up how evenly the rows are split, how much of them is then
// dates and numbers, and whether a header is split with them. The header is what
// tells 1,5 under week,sales from 1,5 under sales.
func tableScore(shapes []rowShape) float64 {
	const raggedRow, header = 0.5, 0.75
	widths, commonest, splitRows, sum := map[int]int{}, 0, 0, 0.0
	for _, shape := range shapes {
		if shape.split {
			splitRows++
			widths[shape.width]++
			commonest = max(commonest, widths[shape.width])
			sum += raggedRow + shape.values
		}
	}
	if commonest == 0 {
		return 0
	}
	score := (sum + (1-raggedRow)*float64(commonest)) / float64(len(shapes))
	// A header counts for as much of the file as the separator splits.
	return score + header*headerFit(shapes)*float64(splitRows)/float64(len(shapes))
}

// headerFit is 1 if a row of names stands over a row of values, and half of that
// if the names still hold other separators.
func headerFit(shapes []rowShape) (fit float64) {
	for i, above := range shapes[:min(len(shapes)-1, separatorHeaderRows)] {
		if below := shapes[i+1]; above.split && !above.numbers && below.split && below.values > 0 {
			if !above.rivals {
				return 1
			}
			fit = 0.5
		}
	}
	return fit
}
