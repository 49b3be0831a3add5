package history

import (
	"slices"
	"strings"
	"unicode"
)

// role is what a header says its column holds.
type role uint8

const (
	unknownRole role = iota
	totalRole
	otherRole // known, and not needed: a price, a store, a remark
	quantityRole
	dateRole
	itemRole
)

// vocabulary lists header words by role. Within a role, an earlier group wins:
// beside "Units", "Sales" is probably money.
var vocabulary = []struct {
	role  role
	words []string
}{
	{otherRole, strings.Fields("price preis prix precio revenue turnover umsatz cost value margin discount tax vat currency eur usd gbp " +
		"weekday stock inventory onhand uom")},
	{quantityRole, strings.Fields("quantity quantities qty units pieces pcs menge anzahl stück stueck quantité quantite qté qte cantidad unidades quantità aantal")},
	{quantityRole, strings.Fields("demand sold volume usage consumption absatz bedarf nachfrage demande demanda shipped")},
	{dateRole, strings.Fields("date datum fecha data timestamp datetime ds")},
	{dateRole, strings.Fields("day tag jour día dia")},
	{dateRole, strings.Fields("week woche kw semaine semana")},
	{dateRole, strings.Fields("month monat mois mes period periode période periodo time quarter")},
	{dateRole, strings.Fields("year jahr année annee año")},
	{itemRole, strings.Fields("sku item article artikel artikelnummer artículo articulo material part ean upc stockcode")},
	{itemRole, strings.Fields("product produkt produit producto")},
	{quantityRole, strings.Fields("sales verkauf ventes ventas count orders")},
	{otherRole, strings.Fields("store shop branch region customer client kunde invoice order transaction note notes comment comments remark remarks " +
		"description category country channel warehouse location supplier unit")},
	{quantityRole, strings.Fields("amount")},
	{itemRole, strings.Fields("code id name series")},
}

var totalWords = strings.Fields("total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis insgesamt somme suma totale totaal average mean")

// words splits a header at punctuation and at capitals: OrderDate, order_date.
func words(header string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range header {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// isTotal reports whether a label marks a totals row or column.
func isTotal(label string) bool {
	if len(label) < 3 || len(label) > 24 || label[0] <= '9' && label[0] >= '0' {
		return false
	}
	w := slices.DeleteFunc(words(label), func(word string) bool {
		return word == "grand" || word == "all" || word == "overall" || word == "général" || word == "general"
	})
	return len(w) == 1 && slices.Contains(totalWords, w[0])
}

// classify returns a header's role, and its rank among headers of that role.
// A header that is one known word outranks one that merely contains it.
func classify(header string) (role, int) {
	if len(header) > 80 {
		return unknownRole, 0
	}
	if isTotal(header) {
		return totalRole, 0
	}
	w := words(header)
	for rank, group := range vocabulary {
		if slices.ContainsFunc(w, func(word string) bool { return slices.Contains(group.words, word) }) {
			if len(w) == 1 {
				return group.role, 3 * rank
			}
			if slices.ContainsFunc(w, func(word string) bool { return word == "name" || word == "description" || word == "category" }) {
				return group.role, 3*rank + 2
			}
			return group.role, 3*rank + 1
		}
	}
	return unknownRole, 0
}

// namesDates reports whether a cell is one word, such as Date or Week.
func namesDates(cell string) bool {
	r, rank := classify(cell)
	return r == dateRole && rank%3 == 0
}

// datesAcross reports whether a row is the header of a table with a column for
// each period.
func datesAcross(r row) bool {
	spelt, serials, counted := 0, 0, 0
	var previous day
	for _, cell := range r.cells {
		d := parseDate(cell)
		switch {
		case !d.valid():
		case !d.number:
			spelt++
		case d.dayFirst >= firstSerial && d.dayFirst <= lastSerial && d.dayFirst > previous && (serials == 0 || d.dayFirst-previous <= 92):
			serials++
		case counted == 0 || d.dayFirst == previous+1:
			counted++
		}
		previous = d.dayFirst
	}
	first, _ := classify(r.cell(0))
	if first == itemRole || r.cell(0) == "" {
		spelt += serials + counted
	}
	return spelt >= 3 && 2*spelt >= r.filled() || spelt == 2 && r.filled() <= 3 && !slices.ContainsFunc(r.cells, isNumber)
}

// headerScore counts the signs that a row is the header.
func headerScore(r row) int {
	var roles []role
	for _, cell := range r.cells {
		if role, _ := classify(cell); role >= quantityRole && !slices.Contains(roles, role) && !isDate(cell) {
			roles = append(roles, role)
		}
	}
	if datesAcross(r) {
		return len(roles) + 2
	}
	return len(roles)
}

// findHeader returns the index of the header among a file's first rows, or -1,
// and the index of the first row of data. What comes before them is titles.
func findHeader(rows []row) (header, data int) {
	width := commonWidth(rows)
	wideEnough := func(r row) bool {
		// pandas leaves the header of its index empty.
		indexed := width == 2 && len(r.cells) == 2 && r.cell(0) == "" && !isNumber(r.cell(1))
		return indexed || r.filled() >= min(2, width) && 2*r.filled() >= width
	}
	isData := func(r row) bool {
		first, _ := classify(r.cell(0))
		// Item codes may be numbers: "date,1001,1002" is a header.
		codes := first == dateRole && !parseDate(r.cell(0)).valid() || r.cell(0) == "" && width > 2 ||
			slices.ContainsFunc(r.cells, namesDates) && !slices.ContainsFunc(r.cells, isDate)
		return wideEnough(r) && slices.ContainsFunc(r.cells, isNumber) && !codes && !datesAcross(r)
	}
	// The data has begun by the first full row of numbers that another follows.
	begun := len(rows)
	for i, r := range rows {
		if isData(r) && (i+1 == len(rows) || isData(rows[i+1])) {
			begun = i
			break
		}
	}
	header, best := -1, -1
	for i, r := range rows[:begun] {
		hasDate := slices.ContainsFunc(r.cells, isDate) && !datesAcross(r)
		if !wideEnough(r) || isData(r) || hasDate {
			continue
		}
		// A later row is no header merely for being later: it may be data with a gap.
		if score := 4*headerScore(r) + 3*min(r.filled(), width)/width; score > best || (score == best && (width == 1 && score > 3 || width > 1 && score > 7)) {
			header, best = i, score
		}
	}
	if header >= 0 {
		return header, header + 1
	}
	return -1, max(0, slices.IndexFunc(rows, wideEnough))
}

// commonWidth returns how many cells the table's rows fill: the most that a
// fair share of them do.
func commonWidth(rows []row) int {
	widths := make([]int, len(rows))
	for i, r := range rows {
		widths[i] = r.filled()
	}
	slices.Sort(widths)
	return widths[len(widths)*3/4]
}
