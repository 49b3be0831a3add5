package plots

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

const (
	standIn     = '□'
	mostInANote = 20
)

// drawable says whether PNG and PDF show a character correctly. The font has
// Hebrew, but they would write it from left to right.
func drawable(face font.Face, r rune) bool {
	index, err := face.Face.GlyphIndex(nil, r)
	return err == nil && index != 0 && r <= 0xffff && !unicode.Is(unicode.Hebrew, r)
}

// ownFont is a canvas that has no font but the figure's.
type ownFont struct {
	vg.Canvas
	missing []rune
}

func (c *ownFont) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(func(r rune) rune {
		if drawable(face, r) {
			return r
		}
		if !slices.Contains(c.missing, r) {
			c.missing = append(c.missing, r)
		}
		return standIn
	}, text))
}

// readersFonts is a canvas whose reader supplies the missing glyphs. Wide ones
// take a whole em, so their text shrinks to the room that was measured for it.
type readersFonts struct{ vg.Canvas }

func (c readersFonts) FillString(face font.Face, at vg.Point, text string) {
	var excess vg.Length
	for _, r := range text {
		if !drawable(face, r) && runewidth.RuneWidth(r) == 2 {
			excess += face.Font.Size - face.Width(string(r))
		}
	}
	if excess > 0 {
		room := face.Width(text)
		face.Font.Size *= room / (room + excess)
	}
	c.Canvas.FillString(face, at, text)
}

// MissingGlyphs returns a note that names the characters that a format cannot
// show, or "" if it shows them all.
func (f *Figure) MissingGlyphs(format string) string {
	if format == "svg" {
		return ""
	}
	canvas := &ownFont{Canvas: &recorder.Canvas{}}
	if f.draw(canvas); canvas.missing == nil {
		return ""
	}
	var names []string
	for _, r := range canvas.missing[:min(len(canvas.missing), mostInANote)] {
		names = append(names, fmt.Sprintf("%c (%U)", r, r))
	}
	list := strings.Join(names, ", ")
	if more := len(canvas.missing) - mostInANote; more > 0 {
		list += fmt.Sprintf(" and %d more", more)
	}
	return fmt.Sprintf("A %s plot cannot show %s, and has %c for each. An SVG plot keeps the text.", strings.ToUpper(format), list, standIn)
}
