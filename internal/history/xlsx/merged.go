package xlsx

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// mergeTagBytes is room for the tag with a namespace prefix.
const mergeTagBytes = 64

var mergeListTag = regexp.MustCompile(`^([\w.-]+:)?mergeCells[\s>]`)

// MergedAreas returns a sheet's merged cells in reading order. They are listed
// after the rows, which are passed over unparsed, since parsing takes most of the time.
func (b *Workbook) MergedAreas(sheet Sheet) ([]Area, error) {
	areas, err := b.findMergeList(sheet)
	if err != nil {
		return nil, sheet.damaged(err)
	}
	return areas, nil
}

func (b *Workbook) findMergeList(sheet Sheet) ([]Area, error) {
	part, err := b.open(sheet.part)
	if err != nil {
		return nil, err
	}
	defer func() { _ = part.Close() }() // it was only read
	input := bufio.NewReader(part)
	for {
		_, err := input.ReadSlice('<')
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case errors.Is(err, io.EOF):
			return nil, nil
		case err != nil:
			return nil, err
		}
		// Near the end there is less to see, and a read error shows again.
		tag, _ := input.Peek(mergeTagBytes)
		if bytes.Contains(tag, []byte("mergeCells")) && mergeListTag.Match(tag) {
			return readMergeList(io.MultiReader(strings.NewReader("<"), input))
		}
	}
}

func readMergeList(input io.Reader) (areas []Area, err error) {
	var list struct {
		Cells []struct {
			Range string `xml:"ref,attr"`
		} `xml:"mergeCell"`
	}
	if err := newXMLDecoder(input).Decode(&list); err != nil {
		return nil, err
	}
	for _, merged := range list.Cells {
		from, to, _ := strings.Cut(merged.Range, ":")
		first, errFirst := parsePosition(from)
		last, errLast := parsePosition(cmp.Or(to, from))
		if err := cmp.Or(errFirst, errLast); err != nil {
			return nil, err
		}
		if first != last {
			areas = append(areas, areaBetween(first, last))
		}
	}
	slices.SortFunc(areas, func(a, b Area) int {
		return cmp.Or(a.First.Line-b.First.Line, a.First.Column-b.First.Column)
	})
	return slices.Compact(areas), nil
}
