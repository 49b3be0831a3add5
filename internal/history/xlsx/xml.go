package xlsx

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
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
func (b *Workbook) storedText(text string) string {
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
	return b.clean(text)
}
