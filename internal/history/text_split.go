package history

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

var errRowTooLong = fmt.Errorf("a row is longer than the limit of %d MB", maxLineBytes>>20)

// splitter reads rows of CSV. Unlike encoding/csv, it can take a stray
// quotation mark as text and still tell when a quoted cell is never closed.
type splitter struct {
	text      *bufio.Reader
	separator byte
	line      int // the last one read
	rowBytes  int
	cells     []string
	quoted    []byte
	blank     sighting // empty lines before a row
	joined    sighting // lines that continue a quoted cell
}

// next returns a row, whose cells stay valid although their slice is reused.
func (s *splitter) next() (row, error) {
	var rest string
	var err error
	previous := s.line
	for rest == "" {
		s.rowBytes = 0
		if rest, err = s.readLine(); err != nil {
			return row{}, err
		}
	}
	for line := previous + 1; line < s.line; line++ {
		s.blank.add(line, "")
	}
	line := s.line
	s.cells = s.cells[:0]
	for more := true; more; {
		var cell string
		if start := s.skipPadding(rest); start == "" || start[0] != '"' {
			cell, rest, more = s.cut(rest)
		} else if cell, rest, more, err = s.cutQuoted(start); err != nil {
			return row{}, err
		}
		s.cells = append(s.cells, cleanCell(cell))
	}
	return row{line: line, cells: s.cells}, nil
}

// readLine returns a line without its end.
func (s *splitter) readLine() (string, error) {
	var long []byte
	for {
		part, err := s.text.ReadSlice('\n')
		switch s.rowBytes += len(part); {
		case s.rowBytes > maxLineBytes:
			return "", fmt.Errorf("line %d: %w", s.line+1, errRowTooLong)
		case err == nil:
			part = part[:len(part)-1]
		case errors.Is(err, bufio.ErrBufferFull):
			long = append(long, part...)
			continue
		case !errors.Is(err, io.EOF) || len(long)+len(part) == 0:
			return "", err
		}
		if s.line++; long != nil {
			part = append(long, part...)
		}
		return string(part), nil
	}
}

func (s *splitter) skipPadding(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t') && text[0] != s.separator {
		text = text[1:]
	}
	return text
}

func (s *splitter) cut(text string) (cell, rest string, more bool) {
	if end := strings.IndexByte(text, s.separator); end >= 0 {
		return text[:end], text[end+1:], true
	}
	return text, "", false
}

// cutQuoted reads a cell that opens with a quotation mark, over as many lines as
// it takes. Only a cell on one line may hold marks that are not doubled.
func (s *splitter) cutQuoted(text string) (cell, rest string, more bool, err error) {
	opened, stray := s.line, false
	s.quoted, rest = s.quoted[:0], text[1:]
	for {
		mark := strings.IndexByte(rest, '"')
		if stray && (mark < 0 || strings.HasSuffix(strings.TrimRight(rest[:mark], " "), string(s.separator))) {
			return s.cutQuotedWord(text)
		}
		if mark < 0 {
			s.quoted = append(append(s.quoted, rest...), '\n')
			if rest, err = s.readLine(); err != nil {
				return s.endUnclosed(text, opened, err)
			}
			s.joined.add(s.line, "")
			continue
		}
		cell, rest = rest[:mark], rest[mark+1:]
		if after := s.skipPadding(rest); after == "" || after[0] == s.separator {
			if len(s.quoted) > 0 {
				cell = string(s.quoted) + cell
			}
			_, rest, more = s.cut(after)
			return cell, rest, more, nil
		}
		s.quoted = append(append(s.quoted, cell...), '"')
		switch {
		case rest[0] == '"':
			rest = rest[1:]
		case s.line > opened:
			return "", "", false, unclosedQuote(opened)
		default:
			stray = true
		}
	}
}

// cutQuotedWord reads an unquoted cell that begins with a quotation: "Big" box.
func (s *splitter) cutQuotedWord(text string) (cell, rest string, more bool, err error) {
	if cell, rest, more = s.cut(text); strings.Count(cell, `"`) < 2 {
		return "", "", false, unclosedQuote(s.line)
	}
	return cell, rest, more, nil
}

// endUnclosed deals with a quoted cell in which reading stopped. The file's very
// last cell swallows nothing, so it may lack its closing mark.
func (s *splitter) endUnclosed(text string, opened int, cause error) (cell, rest string, more bool, err error) {
	switch atEnd := errors.Is(cause, io.EOF); {
	case atEnd && s.line == opened && strings.IndexByte(text, s.separator) < 0:
		return string(s.quoted), "", false, nil
	case atEnd:
		return "", "", false, unclosedQuote(opened)
	case errors.Is(cause, errRowTooLong):
		return "", "", false, fmt.Errorf("%w within the limit of %d MB for a row", unclosedQuote(opened), maxLineBytes>>20)
	}
	return "", "", false, cause
}

func unclosedQuote(line int) error {
	return fmt.Errorf("line %d: a quotation mark is not closed", line)
}
