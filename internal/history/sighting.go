package history

import (
	"fmt"
	"strings"
)

// sighting is the first cell of some kind, and how many there were.
type sighting struct {
	line, count int
	cell        string
}

func (s *sighting) add(line int, cell string) {
	s.count++
	if s.count == 1 {
		s.line = line
		s.cell = strings.Clone(cell)
	}
}

// addRow counts a row, and shows it by all its cells.
func (s *sighting) addRow(r row) { s.add(r.line, strings.Join(r.cells, " ")) }

func (s sighting) String() string { return fmt.Sprintf("%.40q on line %d", s.cell, s.line) }

// lineNote words a sighting by its count, which fills format, and its first line. It is empty if there was none.
func (s sighting) lineNote(format, noun string) []string {
	if s.count == 0 {
		return nil
	}
	return []string{fmt.Sprintf(format+" (first: line %d).", plural(s.count, noun), s.line)}
}
