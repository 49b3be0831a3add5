package history_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

type options = history.Options

func TestExportsThatInviteAMisreading(t *testing.T) {
	for _, c := range []struct {
		file    string
		options options
		want    string // the periods, and each item's mean
		note    string
	}{
		{file: "item-column-ignored", want: "12 10 4"}, {file: "money-and-quarter", want: "12 10 4"}, {file: "employee-as-item", want: "12 10 4"},
		{file: "rows-as-periods", want: "12 10 4"}, {file: "short-headers", want: "12 10 4"}, {file: "blank-sku", want: "12 10 4"},
		{file: "derived-columns-as-periods", want: "12 10 4"}, {file: "years-folded", want: "104 10 4"}, {file: "label-as-item", want: "12 100 40"},
		{file: "receipt-number-as-quantity", want: "12 1 2"}, {file: "foreign-headers", want: "12 5 5"},
		{file: "open-date", want: "12 10 4", note: "1 placeholder date"},
		{file: "stores-merged", want: "12 14", note: "--item-column item --item-column store"},
		{"stores-merged", options{ItemColumns: []string{"item", "store"}}, "12 10 4", `items from "item" and "store"`},
		{"stores-merged", options{Where: []string{"store=2"}}, "12 4", "Left out 12 rows"},
		{"stores-merged", options{Where: []string{"store=2", "store=3"}}, "12 4", `no row has "3"`},
		{file: "cancelled-counted", want: "12 60", note: "--where 'status!=Cancelled'"},
		{"cancelled-counted", options{Where: []string{"status!=cancelled"}}, "12 10", ""},
		{file: "return-next-day", want: "60 93.18", note: "on line 62"},
		{"partial-weeks", options{Period: "week"}, "8 70", "the first and the last week"},
		{"partial-weeks", options{From: "2024-01-10", To: "2024-01"}, "22 10", "2024-01-10 to 2024-01-31"},
		{"partial-weeks", options{Period: "week", Last: 3}, "3 70", "2024-02-12 to 2024-03-03"},
		{"short-headers", options{QuantityColumn: "none"}, "12 1 1", "each row as one unit"},
	} {
		h := Must(history.Read(t.Context(), "f", bytes.NewReader(Must(os.ReadFile("testdata/"+c.file+".csv"))), c.options))
		got := fmt.Sprint(len(h.Items[0].Demand))
		for _, item := range h.Items {
			got += fmt.Sprintf(" %.4g", numeric.Total(item.Demand)/float64(len(item.Demand)))
		}
		if notes := strings.Join(h.Notes, " "); got != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%s %+v: %s, want %s\n%s", c.file, c.options, got, c.want, notes)
		}
	}
}

func TestThinEvidenceIsAskedAbout(t *testing.T) {
	for text, want := range map[string]string{
		"date,revenue\n2024-01-01,10.5\n2024-01-02,11.25\n":                                                                        "--quantity-column revenue",
		"date,item,a b,c\n2024-01-01,x,1,2\n2024-01-02,x,3,4\n":                                                                    `"a b" (1, 3)` + "\n   --date-column date --item-column item --quantity-column 'a b'",
		"date,category,region,qty\n2024-01-01,x,n,1\n2024-01-01,y,s,2\n2024-01-02,x,s,2\n":                                         "--item-column region",
		"month,day,qty\n1,1,5\n1,2,5\n2,1,6\n2,2,7\n":                                                                              "not clear",
		"date,qty\n2024-01-01,1\n1900-01-01,9\n2024-01-02,2\n":                                                                     "qty [1 2]",
		"Month,qty\n1969-12,1\n1970-01,9\n1970-02,2\n":                                                                             "qty [1 9 2]",
		"sku,year,Jan,Feb,Mar\na,2023,1,2,3\na,2024,4,5,6\n":                                                                       "a [1 2 3 0 0 0 0 0 0 0 0 0 4 5 6]",
		"year,week,sku,units\n2023,52,a,1\n2024,1,a,2\n2024,2,a,3\n":                                                               "a [1 2 3]",
		"Order Date,Ship Date,sku,qty\n2024-01-01,2024-01-09,a,1\n2024-01-02,2024-01-04,a,2\n":                                     "a [1 2]",
		"time,product\n2024-01-01 09:00,tea\n2024-01-01 09:05,tea\n2024-01-02 10:00,tea\n":                                         "tea [2 1]",
		"Order,Date,Product,Qty\nS1,2024-01-01,a,1\n,,b,2\nS2,2024-01-02,a,3\n":                                                    "a [1 3]; b [2 0]",
		"Date,SKU,Quantity (- Refund)\n2024-01-01,a,4\n2024-01-01,a,2\n2024-01-02,a,3\n":                                           "a [6 3]",
		"No,Items,DateTime,Daypart\n7,tea,2024-01-01 09:00,Morning\n8,tea,2024-01-01 14:00,Noon\n9,bun,2024-01-02 09:00,Morning\n": "bun [0 1]; tea [2 0]",
		"Date,Ordered Product Sales,Units Ordered\n2024-01-01,$10.50,1\n2024-01-02,$21.00,2\n":                                     "Units Ordered [1 2]",
		"date,item,retail sales,warehouse sales\n2024-01-01,a,1.5,2\n2024-01-02,a,2.25,4\n":                                        "not clear",
		"id,item_id,store_id,d_1,d_2,d_3\nA_CA,A,CA,1,0,2\nB_CA,B,CA,0,3,0\n":                                                      "A_CA [1 0 2]",
		"date,Product A,Product B\n2024-01-01,1,2\n2024-01-02,3,4\n":                                                               "Product A [1 3]; Product B [2 4]",
		"date,sku,Ordered Qty,Returned Qty,Qty on hand\n2024-01-01,a,1,0,50\n2024-01-02,a,2,1,49\n":                                "a [1 2]",
	} {
		if got, _ := describe(t, text, options{}); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

// export writes a known history in a random way.
type export struct {
	*rand.Rand
	names  []string
	demand [][]float64
	dates  []time.Time
}

func pick[T any](e *export, choices ...T) T { return choices[e.IntN(len(choices))] }

type sale struct{ number, item, period, units int }

type field struct {
	header string
	cell   func(sale) string
}

func (e *export) decoys() []field {
	price := func(s sale) float64 { return 2.49 + 3*float64(s.item) }
	one := func(of ...string) func(sale) string { return func(sale) string { return pick(e, of...) } }
	all := []field{
		{pick(e, "Unit Price", "Preis", "rate", "PRICEEACH", "pvp"), func(s sale) string { return fmt.Sprintf("%.2f", price(s)) }},
		{pick(e, "Sales", "Total", "Amount", "Line Total", "x7"), func(s sale) string { return fmt.Sprintf("%.2f", price(s)*float64(s.units)) }},
		{pick(e, "InvoiceNo", "Order ID", "Bon", "seq"), func(s sale) string { return fmt.Sprint(52000 + s.number) }},
		{pick(e, "Customer ID", "Cashier", "EMPLOYEE_ID"), one("E-1", "E-2", "E-3")},
		{pick(e, "Category", "Product Category", "Type"), func(s sale) string { return []string{"Home", "Garden"}[s.item%2] }},
		{pick(e, "Payment Method", "Channel", "tender"), one("card", "cash")},
		{pick(e, "Year", "YEAR_ID", "fy"), func(s sale) string { return fmt.Sprint(e.dates[s.period].Year()) }},
		{pick(e, "promo", "is_online", "z"), one("0", "1")},
		{pick(e, "Stock on hand", "Weight", "Discount %"), one("10", "20", "35")},
		{pick(e, "Ship Date", "Due"), func(s sale) string { return e.dates[s.period].AddDate(0, 0, 2+e.IntN(5)).Format(time.DateOnly) }},
		{"Comment", one("", "", "call first, then\nleave | at door")},
	}
	e.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:e.IntN(len(all))]
}

func (e *export) table() (rows [][]string) {
	layout := pick(e, time.DateOnly, "2.1.2006", "20060102", "2 Jan 2006", "2006/01/02 15:04")
	dateHeader, itemHeader := pick(e, "date", "Order Date", "Datum", "InvoiceDate", "ds", "when", "日付"), pick(e, "SKU", "Product", "Item Name", "Artikel", "StockCode", "what", "Description")
	switch e.IntN(5) {
	case 0:
		rows = [][]string{append([]string{dateHeader}, e.names...)}
		for period, date := range e.dates {
			rows = append(rows, []string{date.Format(layout)})
			for item := range e.names {
				rows[period+1] = append(rows[period+1], fmt.Sprint(e.demand[item][period]))
			}
		}
		return rows
	case 1:
		rows = [][]string{{itemHeader, "Category"}}
		for _, date := range e.dates {
			rows[0] = append(rows[0], date.Format(layout))
		}
		for item, name := range e.names {
			rows = append(rows, slices.Concat([]string{name, "Home"}, strings.Fields(strings.Trim(fmt.Sprint(e.demand[item]), "[]"))))
		}
		return rows
	}
	fields := append(e.decoys(), field{dateHeader, func(s sale) string { return e.dates[s.period].Format(layout) }}, field{itemHeader, func(s sale) string { return e.names[s.item] }})
	most := 1 // each row is a unit
	if e.IntN(5) > 0 {
		most, fields = pick(e, 3, 99), append(fields, field{pick(e, "Quantity", "qty", "Units Sold", "Menge", "QUANTITYORDERED", "数量", "n"), func(s sale) string { return fmt.Sprint(s.units) }})
	}
	e.Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
	add := func(cell func(field) string) {
		rows = append(rows, nil)
		for _, f := range fields {
			rows[len(rows)-1] = append(rows[len(rows)-1], cell(f))
		}
	}
	add(func(f field) string { return f.header })
	for period := range e.dates {
		for item := range e.names {
			for left := int(e.demand[item][period]); left > 0; {
				s := sale{len(rows), item, period, min(left, 1+e.IntN(most))}
				add(func(f field) string { return f.cell(s) })
				left -= s.units
			}
		}
	}
	return rows
}

func (e *export) write() []byte {
	var text bytes.Buffer
	text.WriteString(pick(e, "", "", "Sales report\n\n"))
	w := csv.NewWriter(&text)
	w.Comma, w.UseCRLF = pick(e, ',', ';', '\t', '|'), pick(e, true, false)
	_ = w.WriteAll(e.table())
	encoded, err := pick[encoding.Encoding](e, unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252, charmap.Windows1251, japanese.ShiftJIS).NewEncoder().Bytes(text.Bytes())
	if err != nil {
		return text.Bytes()
	}
	return encoded
}

func TestAKnownHistoryIsReadExactlyOrRefused(t *testing.T) {
	const files = 600
	refused := 0
	for seed := range uint64(files) {
		e := &export{Rand: rand.New(rand.NewPCG(seed, 18))}
		e.names = pick(e, []string{"AX-1", "BX-2", "CX-3", "DX-4"}, []string{"Crème brûlée", "Käse", "Müsli", "Pâté"}, []string{"Гвоздь", "Молоко", "Сахар", "Хлеб"}, []string{"木の皿", "石けん", "緑茶", "鉛筆"})[:3+e.IntN(2)]
		step := pick(e, 1, 7)
		for period := range 8 + e.IntN(20) {
			e.dates = append(e.dates, time.Date(2023, 12, 18+step*period, 9, 30, 0, 0, time.UTC))
		}
		var want []string
		for _, name := range e.names {
			var demand []float64
			for range e.dates {
				demand = append(demand, float64(1+e.IntN(6)))
			}
			e.demand, want = append(e.demand, demand), append(want, fmt.Sprint(name, " ", demand))
		}
		text := string(e.write())
		if got, notes := describe(t, text, options{}); notes == "" {
			refused++
			t.Logf("seed %d: %.400s", seed, got)
		} else if got != strings.Join(want, "; ") {
			t.Errorf("seed %d: %.300s\n%.300s", seed, notes, text)
		}
	}
	if t.Logf("%d of %d refused", refused, files); refused > files/6 {
		t.Error("too many were refused")
	}
}
