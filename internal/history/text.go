package history

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"example.com/stocktake.git/internal/textfile"
)

const sampleBytes = 1 << 18

func openText(input io.Reader, _ Options) (*source, error) {
	decoded := textfile.NewReader(input, maxTextBytes)
	guard := textfile.NewGuard(decoded, maxLineBytes,
		fmt.Errorf("a row is longer than the limit of %d MB; is a quotation mark not closed?", maxLineBytes>>20))
	text := bufio.NewReaderSize(guard, sampleBytes)
	sample, err := text.Peek(sampleBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.IndexByte(bytes.TrimRight(sample, "\x00"), 0) >= 0 {
		return nil, errors.New("this is not a text file or an xlsx workbook")
	}
	separator := findSeparator(string(sample))
	reader := newCSV(text, separator)
	var blank sighting // encoding/csv passes over blank lines
	lastLine := 0
	return &source{
		pointIsDecimal: separator == ',',
		close:          func() error { return nil },
		next: func() (row, error) {
			guard.Reset()
			cells, err := reader.Read()
			if err != nil {
				return row{}, err
			}
			line, _ := reader.FieldPos(0)
			for lastLine++; lastLine < line; lastLine++ {
				blank.add(lastLine, "")
			}
			for i, cell := range cells {
				breaks := strings.Count(cell, "\n")
				// An unclosed quote swallows the rows after it.
				if lastLine += breaks; breaks > 0 && looksLikeRows(cell, separator, len(cells)) {
					return row{}, fmt.Errorf("line %d: a quotation mark is not closed", line)
				}
				cells[i] = cleanCell(cell)
			}
			return row{line: line, cells: cells}, nil
		},
		notes: func() (notes []string) {
			if blank.count > 0 {
				notes = append(notes, fmt.Sprintf("Skipped %s (first: line %d).", plural(blank.count, "blank line"), blank.line))
			}
			if decoded.Legacy() {
				notes = append(notes, "The file is not UTF-8, and was read as Windows-1252.")
			}
			return notes
		},
	}, nil
}

// looksLikeRows tells a cell that ran on into later rows from a remark that
// spans lines.
func looksLikeRows(cell string, separator rune, columns int) bool {
	_, rest, _ := strings.Cut(cell, "\n")
	for line := range strings.Lines(rest) {
		fields := strings.Split(line, string(separator))
		if len(fields) < columns {
			continue
		}
		for _, field := range fields {
			if isNumber(cleanCell(field)) {
				return true
			}
		}
	}
	return false
}

func newCSV(text io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(text)
	reader.Comma, reader.FieldsPerRecord = separator, -1
	reader.LazyQuotes, reader.ReuseRecord, reader.TrimLeadingSpace = true, true, separator != '\t'
	return reader
}

// cleanCell gives each letter and digit one form. It drops padding, and the
// marks that make a spreadsheet keep a code as text: ="007" and '007.
func cleanCell(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == 0 })
	if strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxLatin1 }) {
		cell = norm.NFC.String(width.Fold.String(cell))
	}
	if len(cell) >= 3 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	if len(cell) >= 2 && cell[0] == '\'' {
		if cell[len(cell)-1] == '\'' {
			return cell[1 : len(cell)-1]
		}
		if cell[1] >= '0' && cell[1] <= '9' {
			return cell[1:]
		}
	}
	return cell
}

// findSeparator picks the separator that gives the most rows of one width. A
// file of one column gets a separator that does not occur.
func findSeparator(sample string) rune {
	best, most := '\x1f', 0
	for _, separator := range "\t;|," {
		reader := newCSV(strings.NewReader(sample), separator)
		widths, rows, commonest := map[int]int{}, 0, 0
		for ; rows < 200; rows++ {
			cells, err := reader.Read()
			if err != nil {
				break
			}
			if len(cells) > 1 {
				widths[len(cells)]++
				commonest = max(commonest, widths[len(cells)])
			}
		}
		// Decimal commas split rows as evenly as a separator, so a comma has to win clearly.
		if separator == ',' && (commonest < 2*most || commasAreInNumbers(sample)) {
			continue
		}
		if commonest > most && 3*commonest >= min(rows, 30) {
			best, most = separator, commonest
		}
	}
	return best
}

// commasAreInNumbers reports whether the sample is one column of numbers such
// as 12,5, with no header that has a comma too.
func commasAreInNumbers(sample string) bool {
	above, numbers := "", 0
	for line := range strings.Lines(sample[:max(0, strings.LastIndexByte(sample, '\n'))]) {
		line = strings.TrimSpace(line)
		switch {
		case line == "":
		case isNumber(line):
			if numbers++; numbers == 1 && strings.Contains(above, ",") {
				return false
			}
		case numbers > 0 && strings.Contains(line, ","):
			return false
		default:
			above = line
		}
	}
	return numbers > 0
}
