// Package xlsxtest writes workbooks for tests from raw XML, so that they can hold what no library would write.
package xlsxtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io"
	"strconv"
	"strings"
)

// Book is the XML of a workbook of one sheet, named S, whose style 1 has the given format.
type Book struct {
	Settings, Columns, Rows, Strings string
	Merged                           string // ranges, with spaces between them
	FormatID                         int
	FormatCode                       string
}

// Bytes returns the archive.
func (b Book) Bytes() []byte {
	var custom, merged string
	if b.FormatCode != "" {
		b.FormatID = 164 // the first that is not built in
		custom = `<numFmt numFmtId="164" formatCode="` + html.EscapeString(b.FormatCode) + `"/>`
	}
	for cells := range strings.FieldsSeq(b.Merged) {
		merged += `<mergeCell ref="` + cells + `"/>`
	}
	workbook := `<workbook xmlns:r="r">` + b.Settings + `<sheets><sheet name="S" r:id="a"/></sheets></workbook>`
	styles := fmt.Sprintf(`<styleSheet><numFmts>%s</numFmts><cellXfs><xf/><xf numFmtId="%d"/></cellXfs></styleSheet>`,
		custom, b.FormatID)
	sheet := fmt.Sprintf(`<worksheet><cols>%s</cols><sheetData>%s</sheetData><mergeCells>%s</mergeCells></worksheet>`,
		b.Columns, b.Rows, merged)
	link := func(attributes string) string {
		return `<Relationships><Relationship ` + attributes + `/></Relationships>`
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"_rels/.rels":                link(`Type="x/officeDocument" Target="xl/workbook.xml"`),
		"xl/_rels/workbook.xml.rels": link(`Id="a" Target="/xl/Sheet.xml"`),
		"xl/workbook.xml":            workbook,
		"xl/sharedStrings.xml":       `<sst>` + b.Strings + `</sst>`,
		"xl/styles.xml":              styles,
		"xl/sheet.xml":               sheet,
	} {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name}) // writing to memory cannot fail
		_, _ = io.WriteString(part, text)
	}
	_ = archive.Close()
	return data.Bytes()
}

// Grid writes "a|1;b|=B1" as rows. A formula's saved result follows a tilde.
func Grid(grid string) string {
	var text strings.Builder
	for line := range strings.SplitSeq(grid, ";") {
		text.WriteString("<row>")
		for cell := range strings.SplitSeq(line, "|") {
			formula, saved, _ := strings.Cut(cell, "~")
			_, err := strconv.ParseFloat(cell, 64)
			switch {
			case strings.HasPrefix(cell, "<"):
				text.WriteString(cell)
			case strings.HasPrefix(cell, "="):
				fmt.Fprintf(&text, "<c><f>%s</f><v>%s</v></c>", formula[1:], saved)
			case err == nil:
				fmt.Fprintf(&text, "<c><v>%s</v></c>", cell)
			default:
				fmt.Fprintf(&text, `<c t="inlineStr"><is><t>%s</t></is></c>`, cell)
			}
		}
		text.WriteString("</row>")
	}
	return text.String()
}
