package history

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// day counts days as spreadsheets do, from 1899-12-30.
type day int32

const (
	noDay       day = math.MinInt32
	unixEpoch       = 25569
	firstSerial day = 20_000 // 1954; smaller numbers count periods
	lastSerial  day = 80_000 // 2119
)

func (d day) time() time.Time { return time.Unix(int64(d-unixEpoch)*86400, 0).UTC() }

// isSerial reports whether a bare number is in the range that is taken for dates.
func (d day) isSerial() bool { return d >= firstSerial && d <= lastSerial }

// dayOf returns noDay for a date that does not exist.
func dayOf(year, month, dayOfMonth int) day {
	t := time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	if year < 1800 || year > 2200 || int(t.Month()) != month || t.Day() != dayOfMonth {
		return noDay
	}
	return day(t.Unix()/86400 + unixEpoch)
}

func isoWeek(year, week int) day {
	fourth := dayOf(year, 1, 4)
	if fourth == noDay || week < 1 || week > 53 {
		return noDay
	}
	return monday(fourth) + day(7*(week-1))
}

// date is a cell read both ways. A reading that does not fit is noDay.
type date struct {
	dayFirst, monthFirst day
	number               bool // a bare number: a serial, or a count of periods
	dotted               bool // 03.04.2024, which is day first wherever it is written
}

func (d date) valid() bool { return d.dayFirst != noDay || d.monthFirst != noDay }

func sure(d day) date { return date{dayFirst: d, monthFirst: d} }

// periodNumber is the date of a period that is only counted.
func periodNumber(n day) date { return date{dayFirst: n, monthFirst: n, number: true} }

// isDate reports whether a cell is a date and nothing else.
func isDate(cell string) bool {
	d := parseDate(cell)
	return d.valid() && !d.number && !isNumber(cell)
}

var (
	clockTime = regexp.MustCompile(`(?i)[T ,_]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|[a-z]{3,4})? ?([-+]\d\d(:?\d\d)?)?$`)
	dateParts = regexp.MustCompile(`\d+|\pL+`)

	// English, German, French, Spanish, Italian and Dutch, by how they begin.
	monthNames = [12][]string{
		{"jan", "jän", "ene", "gen"}, {"feb", "fév", "fev"}, {"mar", "mär", "mrz", "maa", "mrt"}, {"apr", "avr", "abr"},
		{"may", "mai", "mag", "mei"}, {"jun", "juin", "giu"}, {"jul", "juil", "lug"}, {"aug", "aoû", "aou", "ago"},
		{"sep", "set"}, {"oct", "okt", "ott"}, {"nov"}, {"dec", "dez", "déc", "dic"},
	}
	fillers = strings.Fields("st nd rd th of de 年 月 日 m p period day mon tue tues wed thu thur thurs fri sat sun " +
		"monday tuesday wednesday thursday friday saturday sunday")
	weekWords = []string{"w", "wk", "week", "kw", "cw"}
)

func monthNumber(word string) int {
	return 1 + slices.IndexFunc(monthNames[:], func(starts []string) bool {
		return len(word) <= 11 && slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(word, start) })
	})
}

func parseDate(cell string) date {
	if len(cell) > 60 || cell == "" || cell[0] == '-' {
		return sure(noDay)
	}
	if whole, ok := digits(cell); ok {
		return numberDate(whole, len(cell))
	}
	// A serial with a time of day, or a whole number that was saved as 12.0.
	if serial, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil {
		if (serial >= float64(firstSerial) && serial <= float64(lastSerial)) || (strings.HasSuffix(cell, ".0") && serial < 1e9 && serial >= 0) {
			return numberDate(int(serial), len(strconv.Itoa(int(serial))))
		}
	}
	if strings.Contains(cell, ":") {
		cell = clockTime.ReplaceAllString(cell, "")
	}
	var numbers []string
	var word string
	for _, part := range dateParts.FindAllString(strings.ToLower(cell), 8) {
		switch {
		case unicode.IsDigit(rune(part[0])) && len(part) <= 4:
			numbers = append(numbers, part)
		case slices.Contains(fillers, part):
		case word == "":
			word = part
		default:
			return sure(noDay)
		}
	}
	if word == "" {
		return numericDate(numbers, strings.Count(cell, ".") >= 2)
	}
	return wordDate(word, numbers, cell[0] < '0' || cell[0] > '9')
}

func numberDate(n, length int) date {
	if d := dayOf(n/10000, n/100%100, n%100); length == 8 {
		return sure(d)
	}
	if d := dayOf(n/100, n%100, 1); length == 6 && d != noDay {
		return sure(d)
	}
	return periodNumber(day(n))
}

func atoi(text string) int {
	n, _ := digits(text)
	return n
}

// fullYear reads 00 to 49 as 2000 to 2049, and 50 to 99 as 1950 to 1999.
func fullYear(text string) int {
	if len(text) != 2 {
		return atoi(text)
	}
	return 1950 + (atoi(text)+50)%100
}

func numericDate(n []string, dotted bool) date {
	switch {
	case len(n) == 1:
		return numberDate(atoi(n[0]), len(n[0]))
	case len(n) == 2 && len(n[0]) == 4:
		return sure(dayOf(atoi(n[0]), atoi(n[1]), 1))
	case len(n) == 2 && len(n[1]) == 4:
		return sure(dayOf(atoi(n[1]), atoi(n[0]), 1))
	case len(n) != 3:
		return sure(noDay)
	case len(n[0]) == 4:
		return sure(dayOf(atoi(n[0]), atoi(n[1]), atoi(n[2])))
	}
	year := fullYear(n[2])
	return date{dayFirst: dayOf(year, atoi(n[1]), atoi(n[0])), monthFirst: dayOf(year, atoi(n[0]), atoi(n[1])), dotted: dotted}
}

// wordDate reads a date with a month's name, a week or a quarter in it.
func wordDate(word string, n []string, wordFirst bool) date {
	month, week := monthNumber(word), slices.Contains(weekWords, word)
	if len(n) == 1 && week {
		return numberDate(atoi(n[0]), len(n[0]))
	}
	if len(n) == 1 && month > 0 {
		return sure(dayOf(fullYear(n[0]), month, 1))
	}
	if len(n) != 2 {
		return sure(noDay)
	}
	year, other := fullYear(n[1]), atoi(n[0])
	if len(n[0]) == 4 || (month == 0 && !wordFirst && len(n[1]) < 4) {
		year, other = fullYear(n[0]), atoi(n[1])
	}
	switch {
	case month > 0:
		return sure(dayOf(year, month, other))
	case week:
		return sure(isoWeek(year, other))
	case word == "q":
		return sure(dayOf(year, 3*other-2, 1))
	}
	return sure(noDay)
}

func monday(d day) day { return d - day(d.time().Weekday()+6)%7 }

// withoutClock cuts off a time of day, so that a day's cells are read only once.
func withoutClock(cell string) string {
	if colon := strings.IndexByte(cell, ':'); colon > 6 {
		if date := strings.TrimRight(cell[:colon], "0123456789"); strings.HasSuffix(date, " ") || strings.HasSuffix(date, "T") {
			return strings.TrimRight(date[:len(date)-1], " ,")
		}
	}
	return cell
}

// placeholderDate matches what systems write for "none" or "open", where that is no date.
var placeholderDate = regexp.MustCompile(`^(0000|0001|1753|2[2-9]99|3000|4712|9999)[-/.]?\d\d?[-/.]?\d\d?$|^\d\d?[-/.]\d\d?[-/.](0000|0001|1753|2[2-9]99|3000|4712|9999)$`)

// isPlaceholder reports a real date that is used so too, and is one if it lies far from the rest.
func isPlaceholder(d day) bool { return slices.Contains(placeholderDays, d) }

var placeholderDays = []day{
	dayOf(1899, 12, 30), dayOf(1899, 12, 31), dayOf(1900, 1, 1), dayOf(1901, 1, 1), dayOf(1904, 1, 1), dayOf(1969, 12, 31), dayOf(1970, 1, 1),
	dayOf(2049, 12, 31), dayOf(2099, 1, 1), dayOf(2099, 12, 31), dayOf(2100, 1, 1), dayOf(2199, 12, 31),
}
