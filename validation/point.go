package validation

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"example.com/stocktake.git/scenarios"
)

// Point is a value for each of some inputs. In JSON it is an object, in which
// numbers are numbers.
type Point []scenarios.Setting

// String lists the values as key = value.
func (p Point) String() string {
	parts := make([]string, len(p))
	for i, s := range p {
		parts[i] = s.Key + " = " + s.Value
	}
	return strings.Join(parts, ", ")
}

// MarshalJSON keeps the inputs in their order.
func (p Point) MarshalJSON() ([]byte, error) {
	const usualEntrySize = 48 // bytes of a path and a number with all its digits
	text := make([]byte, 0, usualEntrySize*len(p))
	text = append(text, '{')
	for i, s := range p {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendString(text, s.Key)
		text = append(text, ':')
		if isJSONNumber(s.Value) {
			text = append(text, s.Value...)
		} else {
			text = appendString(text, s.Value)
		}
	}
	return append(text, '}'), nil
}

func isJSONNumber(text string) bool {
	return text != "" && strings.Trim(text, "0123456789.eE+-") == "" && json.Valid([]byte(text))
}

func appendString(text []byte, s string) []byte {
	quoted, _ := json.Marshal(s) // a string always marshals
	return append(text, quoted...)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (p *Point) UnmarshalJSON(text []byte) error {
	errShape := errors.New("a point is an object of numbers and strings")
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	*p = nil
	opening, err := decoder.Token()
	if err != nil || opening == nil { // null is no point
		return err
	}
	if opening != json.Delim('{') {
		return errShape
	}
	var words []string // keys and values in turn
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		switch word := token.(type) {
		case string:
			words = append(words, word)
		case json.Number:
			words = append(words, word.String())
		default:
			return errShape
		}
	}
	for i := 1; i < len(words); i += 2 {
		*p = append(*p, scenarios.Setting{Key: words[i-1], Value: words[i]})
	}
	return nil
}
