package xlsx

import (
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A sheet stores a date as a number of days, and only the cell's format tells it from any other number. So a format
// is read just far enough to know whether it shows a date, a time of day or leading zeros.

const (
	daysTo1904    = 1462 // from 1899-12-30
	secondsPerDay = 86400
	serialLimit   = 2958466 // the year 10000

	shownDigits     = 15   // the significant digits that a spreadsheet shows
	shownWholeLimit = 1e15 // below which a whole number has no more digits than that
	maxPadding      = 255  // the zeros of a format such as 000, which bound the text that a cell can grow to
)

// numberFormat is what a cell's format says about the meaning of its number.
type numberFormat struct {
	date, clock bool // it shows part of a date; it shows only a time of day
	padding     int  // the digits of a code such as 007
}

func (b *Workbook) readFormats(d *xml.Decoder) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	err := d.Decode(&styles)
	custom := map[int]numberFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, style := range styles.Cells {
		format, defined := custom[style.ID]
		if !defined {
			format = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, format)
	}
	return err
}

// builtInFormat knows the East Asian ids (27 to 36, 50 to 58) and the Thai ones
// (71 to 81). Ids 46 and 79 are elapsed time.
func builtInFormat(id int) numberFormat {
	within := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case within(18, 21), within(32, 33), id == 45, id == 47, within(75, 76), id == 78, id == 80:
		return numberFormat{clock: true}
	case within(14, 22), within(27, 36), within(50, 58), within(71, 77), id == 81:
		return numberFormat{date: true}
	}
	return numberFormat{}
}

var (
	// Quoted text, an escape, a space or fill, and a colour, condition or locale.
	formatLiteral   = regexp.MustCompile(`"[^"]*"?|[\\_*].|\[[^\]]*\]`)
	elapsedUnit     = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	secondsFraction = regexp.MustCompile(`s[.,]0+`)
	showsNumber     = regexp.MustCompile(`[0#?@]|general|standard|^g/`)
)

func customFormat(code string) numberFormat {
	if len(code) > 1 && len(code) <= maxPadding && strings.Trim(code, "0") == "" {
		return numberFormat{padding: len(code)}
	}
	code = formatLiteral.ReplaceAllStringFunc(strings.ToLower(code), func(literal string) string {
		if elapsedUnit.MatchString(literal) {
			return "0" // a duration is a number
		}
		return ""
	})
	for section := range strings.SplitSeq(secondsFraction.ReplaceAllString(code, "s"), ";") {
		// Beside hours or seconds, m is minutes. e, g and b are years of eras, and aaa a weekday.
		switch {
		case showsNumber.MatchString(section):
			return numberFormat{}
		case strings.ContainsAny(section, "ydegb"), strings.Contains(section, "aaa"):
			return numberFormat{date: true}
		case strings.ContainsAny(section, "hs"):
			return numberFormat{clock: true}
		case strings.Contains(section, "m"):
			return numberFormat{date: true}
		}
	}
	return numberFormat{}
}

// Display returns a cell as text, with a date in ISO form. isNumber says that the sheet holds it as a number, so
// that its point is a decimal point.
func (b *Workbook) Display(cell *Cell) (text string, isNumber bool) {
	if cell.Kind != Number {
		return cell.Text, false
	}
	var format numberFormat
	if cell.style >= 0 && cell.style < len(b.formats) {
		format = b.formats[cell.style]
	}
	if (format.date || format.clock) && cell.Number >= 0 && cell.Number < serialLimit {
		return serialMoment(cell.Number, format, b.from1904), false
	}
	text = plainDecimal(cell.Number)
	if len(text) < format.padding && !strings.ContainsAny(text, "-.") {
		text = strings.Repeat("0", format.padding-len(text)) + text
	}
	return text, true
}

// plainDecimal keeps the digits that a spreadsheet shows, with no exponent.
func plainDecimal(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < shownWholeLimit {
		return strconv.FormatInt(int64(x), 10)
	}
	if rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', shownDigits-1, 64), 64); err == nil {
		x = rounded
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func serialMoment(serial float64, format numberFormat, from1904 bool) string {
	seconds := int(math.Round((serial - math.Floor(serial)) * secondsPerDay))
	days := int(serial) + seconds/secondsPerDay
	at := func(days int) time.Time {
		return time.Date(1899, 12, 30+days, 0, 0, seconds%secondsPerDay, 0, time.UTC)
	}
	switch {
	case format.clock && serial < 1, days == 0 && !from1904:
		return at(0).Format(time.TimeOnly)
	case from1904:
		days += daysTo1904
	case days < 60: // the 1900 system counts a 29 February that never was
		days++
	}
	return momentText(at(days))
}

var isoLayouts = []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateTime, time.DateOnly, "20060102T150405"}

// isoMoment rewrites a cell of type "d", by the clock that it was written in.
func isoMoment(value string) string {
	for _, zone := range []string{"", "Z07:00", "Z0700"} {
		for _, layout := range isoLayouts {
			if t, err := time.Parse(layout+zone, value); err == nil {
				return momentText(t.Round(time.Second))
			}
		}
		if t, err := time.Parse(time.TimeOnly+zone, strings.TrimPrefix(value, "T")); err == nil {
			return t.Round(time.Second).Format(time.TimeOnly)
		}
	}
	return value
}

func momentText(t time.Time) string {
	if hour, minute, second := t.Clock(); hour+minute+second == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}
