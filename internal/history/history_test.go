package history_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/internal/numeric"
	. "example.com/stocktake.git/internal/testkit"
)

func describe(t *testing.T, text string, options history.Options) (items, notes string) {
	t.Helper()
	h, err := history.Read(t.Context(), "f", strings.NewReader(text), options)
	if err != nil {
		return err.Error(), ""
	}
	var parts []string
	for _, item := range h.Items {
		if item.Problem != "" {
			parts = append(parts, item.Name+": "+item.Problem)
		} else {
			parts = append(parts, fmt.Sprint(item.Name, " ", item.Demand))
		}
	}
	return strings.Join(parts, "; "), strings.Join(h.Notes, " ")
}

const (
	long  = "date,item,quantity\n2024-03-12,007,1200.5\n2024-03-12,Café,3\n2024-03-13,007,7\n2024-03-15,Café,4\n2024-03-15,007,9\n"
	clean = "007 [1200.5 7 0 9]; Café [3 0 0 4]"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(long) }
	dates := func(layout string) string {
		var pairs []string
		for day := 12; day <= 15; day++ {
			date := time.Date(2024, 3, day, 14, 30, 0, 0, time.UTC)
			pairs = append(pairs, date.Format(time.DateOnly), `"`+date.Format(layout)+`"`)
		}
		return swap(pairs...)
	}
	files := map[string][2]string{ // the text, and what the notes must say
		"clean":            {long, "Read 5 rows as 2 items over 4 days, 2024-03-12 to 2024-03-15"},
		"missing periods":  {long, "3 days had no row"},
		"BOM and CRLF":     {"\ufeff" + swap("\n", "\r\n")},
		"CR":               {swap("\n", "\r")},
		"UTF-16 with tabs": {Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(swap(",", "\t")))},
		"Windows-1252":     {Must(charmap.Windows1252.NewEncoder().String(long)), "Windows-1252"},
		"decimal commas":   {swap(",", ";", "1200.5", "1.200,5")},
		"separator line":   {"sep=|\n" + swap(",", "|")},
		"thousands":        {swap("1200.5", `"1,200.5"`)},
		"spaced thousands": {swap("1200.5", "1\u00a0200.5")},
		"title":            {"Sales report\nExported 2024-04-01,,\n\n" + long, "2 title rows"},
		"empty rows":       {swap("\n2024-03-13", "\n,,\n\n2024-03-13"), "1 empty row"},
		"units row":        {swap("quantity\n", "quantity\n,code,pcs\n"), "1 remark"},
		"totals":           {long + "Total,,1223.5\n", "1 totals row"},
		"bare total":       {long + ",,1223.5\n", "1 totals row"},
		"two files joined": {swap("\n2024-03-13", "\ndate,item,quantity\n2024-03-13"), "1 repeated header"},
		"serials":          {swap("2024-03-12", "45363", "2024-03-13", "45364.6", "2024-03-15", "45366")},
		"codes as text":    {swap("007", `"=""007"""`)},
		"spellings":        {swap("15,Café", "15,CAFE\u0301", ",9", ",９") + "2024-03-12,Café,0\n", `"CAFÉ" into "Café"`},
		"transactions":     {swap(",7\n", ",10\n2024-03-13,007,-3\n"), "1 return"},
		"other columns":    {"Qty,Unit Price,SKU,OrderDate\n9,2,007,2024-03-15\n4,2,Café,2024-03-15\n7,2,007,2024-03-13\n3,2,Café,2024-03-12\n1200.5,2,007,2024-03-12\n", `Not used: "Unit Price"`},
		"German":           {swap("date,item,quantity", "Datum,Artikel,Menge")},
		"item columns":     {"date,007,Café\n2024-03-12,1200.5,3\n2024-03-13,7,\n2024-03-15,9,4\n", "1 empty cell"},
		"date not first":   {"007,Date,Café,Total\n1200.5,2024-03-12,3,1203.5\n7,2024-03-13,0,7\n9,2024-03-15,4,13\n"},
		"item rows":        {"item,2024-03-12,2024-03-13,2024-03-15,Total\n007,1200.5,7,9,1216.5\nCafé,3,0,4,7\n"},
	}
	for _, layout := range []string{"02/01/2006", "1/2/06", "2.1.2006", "20060102", "2 Jan 2006", "January 2, 2006", "02-Jan-06", "Mon, 02 Jan 2006", "2006/01/02 15:04", time.RFC3339, "1/2/2006 3:04 PM"} {
		files[layout] = [2]string{dates(layout)}
	}
	for name, file := range files {
		if items, notes := describe(t, file[0], history.Options{}); items != clean || !strings.Contains(notes, file[1]) {
			t.Errorf("%s:\n%s\n%s", name, items, notes)
		}
	}
}

func TestLayoutsPeriodsAndDoubts(t *testing.T) {
	const unclear = "date,qty\n03/04/2024,1\n03/05/2024,2\n03/06/2024,3\n"
	for _, c := range []struct {
		text    string
		options history.Options
		want    string
	}{
		{"4\n0\n6\n", history.Options{}, "column 1 [4 0 6]"},
		{"sales\n4,5\n0\n6,25\n", history.Options{}, "sales [4.5 0 6.25]"},
		{",sales\n0,4\n1,5\n2,6\n", history.Options{}, "sales [4 5 6]"},
		{"date,qty\n1,2024-01-01,4\n2,2024-01-02,5\n3,2024-01-04,6\n", history.Options{}, "qty [4 5 0 6]"},
		{"week,sales\n1,4\n2,5\n4,6\n", history.Options{}, "sales [4 5 0 6]"},
		{"Month,Sales\n1960-11,1\n1960-12,2\n1961-02,3\n", history.Options{}, "Sales [1 2 0 3]"},
		{"Year,Month,Sales\n2023,Dec,1\n2024,Jan,2\n2024,Mar,3\n", history.Options{}, "Sales [1 2 0 3]"},
		{"date,qty\n2024-01-06,1\n2024-01-07,2\n2024-01-08,4\n2024-01-23,8\n", history.Options{Period: "week"}, "qty [3 4 0 8]"},
		{"date,qty\n2024-01-31,1\n2024-02-01,2\n2024-02-29,4\n", history.Options{Period: "month"}, "qty [1 6]"},
		{"date,qty\n2024-01-01,1\n2024-01-02,-5\n2024-01-03,2\n", history.Options{}, "qty [1 0 2]"},
		{unclear, history.Options{}, `"03/04/2024" on line 2 is ambiguous: it could be day/month or month/day, and no date in the file tells which. Settle it with --date-order dmy or --date-order mdy`},
		{unclear, history.Options{DateOrder: "mdy"}, "qty [1 2 3]"},
		{"date,qty\n13/04/2024,1\n04/14/2024,2\n", history.Options{}, "mixes two conventions"},
		{"week;qty\n1;1,234\n2;2,500\n", history.Options{}, "--decimal point or --decimal comma"},
		{"week;qty\n1;1,234\n2;2,500\n", history.Options{Decimal: "point"}, "qty [1234 2500]"},
		{"date,item,in,out\n2024-01-01,a,1,2\n2024-01-02,a,3,4\n", history.Options{}, "--quantity-column"},
		{"date,item,in,out\n2024-01-01,a,1,2\n2024-01-02,a,3,4\n", history.Options{QuantityColumn: "OUT"}, "a [2 4]"},
		{long, history.Options{QuantityColumn: "quantty"}, `did you mean "quantity"`},
		{strings.Replace(long, "Café,4", "Café,n/a", 1), history.Options{}, `007 [1200.5 7 0 9]; Café: line 5: "n/a" is not a quantity`},
		{strings.Replace(long, "2024-03-15,Café", "2024-02-31,Café", 1), history.Options{}, `Café: line 5: "2024-02-31" is not a date`},
		{strings.Replace(long, "Café,4", "Café,4,5", 1), history.Options{}, "more cells than the header"},
		{strings.Replace(long, "12,Café", `12,"Café`, 1), history.Options{}, "line 3: a quotation mark is not closed"},
		{"", history.Options{}, "empty"},
		{"\xd0\xcf\x11\xe0", history.Options{}, ".xls"},
		{"qty\n" + strings.Repeat("1", 5<<20), history.Options{}, "limit of 4 MB"},
		{"week,qty\n1,1\n999999999,1\n", history.Options{}, "exceed the limit"},
	} {
		if got, _ := describe(t, c.text, c.options); !strings.Contains(got, c.want) {
			t.Errorf("%.80q:\n got %s\nwant %s", c.text, got, c.want)
		}
	}
}

func workbook(date1904 bool) []byte {
	file := excelize.NewFile()
	_ = file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904})
	_ = file.SetCellStr("Sheet1", "A1", "Read me")
	Must(file.NewSheet("Sales"))
	day := func(d int) time.Time { return time.Date(2024, 3, d, 0, 0, 0, 0, time.UTC) }
	for i, row := range [][]any{
		{"Sales report"}, {}, {"date", "item", "quantity"}, {day(12), 7, 1200.5}, {day(12), "Café", 3}, {day(13), "007", 7}, {day(15), "Café", "4"}, {day(15), 7, 9},
	} {
		_ = file.SetSheetRow("Sales", fmt.Sprint("A", i+1), &row)
	}
	_ = file.SetCellStyle("Sales", "B4", "B8", Must(file.NewStyle(&excelize.Style{CustomNumFmt: new("000")})))
	return Must(file.WriteToBuffer()).Bytes()
}

func TestWorkbooks(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		if items, notes := describe(t, string(workbook(date1904)), history.Options{}); items != clean || !strings.Contains(notes, "2024-03-12 to 2024-03-15") || !strings.Contains(notes, `sheet "Sales"`) {
			t.Errorf("%s\n%s", items, notes)
		}
	}
	if got, _ := describe(t, string(workbook(false)[:2000]), history.Options{}); !strings.Contains(got, "not a readable xlsx") {
		t.Error(got)
	}
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	Must(archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 3 << 30}))
	_ = archive.Close()
	if got, _ := describe(t, bomb.String(), history.Options{}); !strings.Contains(got, "unpacks to 3072 MB; the limit is 512 MB") {
		t.Error(got)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{long, "4\n5\n", "item;1;2;3\na;1,5;2;3\n", "Year,Week,x\n2024,3,1\n2024,4,(2)\nTotal,,3", ",a,b\n1,2,3\n2,3,4\n3,4,5", string(workbook(false))} {
		f.Add([]byte(text), uint8(0))
	}
	f.Fuzz(func(t *testing.T, text []byte, choice uint8) {
		options := history.Options{
			Layout: []string{"", "long", "columns", "rows"}[choice%4], Period: []string{"", "day", "week", "month"}[choice/4%4],
			DateColumn: []string{"", "1", "none", "2"}[choice/16%4], QuantityColumn: []string{"", "", "1", "3"}[choice/64],
		}
		h, err := history.Read(t.Context(), "f", bytes.NewReader(text), options)
		if err != nil {
			return
		}
		for _, item := range h.Items {
			if !numeric.NonNegative(item.Demand...) {
				t.Fatalf("%+v", item)
			}
		}
	})
}

// The memory that the runtime took from the system never shrinks, so it is the peak.
func BenchmarkFiftyMillionRows(b *testing.B) {
	for b.Loop() {
		reader, writer := io.Pipe()
		go func() {
			text := []byte("date,item,quantity\n")
			for day := range 2000 {
				date := time.Date(2020, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
				for item := range 25_000 {
					text = fmt.Appendf(text, "%s,SKU-%05d,%d\n", date, item, (day*item)%17)
				}
				_, _ = writer.Write(text)
				text = text[:0]
			}
			_ = writer.Close()
		}()
		if h := Must(history.Read(b.Context(), "f", reader, history.Options{})); len(h.Items) != 25_000 {
			b.Fatal(h.Notes)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys>>20), "peak-MB")
}
