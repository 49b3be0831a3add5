//go:build !wasm

package history

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/xuri/excelize/v2"

	. "example.com/stocktake.git/internal/testkit"
)

func BenchmarkWorkbook(b *testing.B) {
	file := excelize.NewFile()
	for i := range 50_000 {
		_ = file.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &[]any{45292 + i/500, fmt.Sprint("SKU-", i%500), i % 17})
	}
	_ = file.SetColStyle("Sheet1", "A", Must(file.NewStyle(&excelize.Style{NumFmt: 14})))
	data := Must(file.WriteToBuffer()).Bytes()
	b.ReportAllocs()
	for b.Loop() {
		rows := Must(openWorkbook(bytes.NewReader(data), Options{}))
		var err error
		for err == nil {
			_, err = rows.next()
		}
		if !errors.Is(err, io.EOF) || rows.close() != nil {
			b.Fatal(err)
		}
	}
}
