package history

import "fmt"

// evidence is what the cells show about which of two conventions a file uses.
type evidence struct{ first, second, either sighting }

func (e *evidence) add(line int, cell string, fitsFirst, fitsSecond bool) {
	switch {
	case !fitsSecond:
		e.first.add(line, cell)
	case !fitsFirst:
		e.second.add(line, cell)
	default:
		e.either.add(line, cell)
	}
}

// convention is a choice between two ways to read cells, and how to word it.
type convention struct {
	flag          string
	first, second string // the flag's values
	doubt         string
}

var (
	decimalMark = convention{"decimal", "point", "comma", "the mark could be a decimal mark or a thousands separator"}
	dateOrder   = convention{"date-order", "dmy", "mdy", "it could be day/month or month/day, and no date in the file tells which"}
)

// usesSecond reports whether the file follows the second way. given is the user's
// choice, and presumed says that the first may be assumed without evidence.
func (c convention) usesSecond(e evidence, given string, presumed bool, options Options) (bool, error) {
	first, second := options.spell(c.flag, c.first), options.spell(c.flag, c.second)
	switch {
	case e.first.count > 0 && e.second.count > 0:
		return false, fmt.Errorf("the file mixes two conventions: %v fits only %s, and %v only %s", e.first, first, e.second, second)
	case given == c.first && e.second.count > 0:
		return false, fmt.Errorf("%v does not fit %s", e.second, first)
	case given == c.second && e.first.count > 0:
		return false, fmt.Errorf("%v does not fit %s", e.first, second)
	case given != "":
		return given == c.second, nil
	case e.first.count+e.second.count == 0 && e.either.count > 0 && !presumed:
		return false, fmt.Errorf("%v is ambiguous: %s. Settle it with %s or %s", e.either, c.doubt, first, second)
	}
	return e.second.count > 0, nil
}
