package history

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/internal/textfile"
)

var zeroPadding = regexp.MustCompile(`formatCode="00+"`)

func openWorkbook(input io.Reader, options Options) (*source, error) {
	data, err := io.ReadAll(textfile.Limit(input, maxWorkbookBytes))
	if err != nil {
		return nil, err
	}
	padded, err := inspectArchive(data)
	if err != nil {
		return nil, err
	}
	w := &workbook{}
	err = guarded(func() error {
		if w.file, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes}); err != nil {
			return fmt.Errorf("this is not a readable xlsx workbook: %w", err)
		}
		return w.open(options, padded)
	})
	if err != nil {
		return nil, errors.Join(err, w.close())
	}
	return &source{
		pointIsDecimal: true, serialOffset: w.serialOffset, close: w.close,
		notes: func() []string { return w.notes },
		next: func() (r row, err error) {
			err = guarded(func() error { r, err = w.next(); return err })
			return r, err
		},
	}, nil
}

// guarded turns a panic over a damaged workbook into an error.
func guarded(read func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the workbook is damaged")
		}
	}()
	return read()
}

// inspectArchive refuses a workbook that would unpack too large, and reports
// whether any number format pads with zeros.
func inspectArchive(data []byte) (padded bool, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return false, fmt.Errorf("this is not a readable xlsx workbook: %w", err)
	}
	var unpacked float64
	for _, part := range archive.File {
		unpacked += float64(part.UncompressedSize64)
	}
	if unpacked > maxUnpackedBytes {
		return false, fmt.Errorf("the workbook unpacks to %.0f MB; the limit is %d MB. Save it as CSV", unpacked/(1<<20), maxUnpackedBytes>>20)
	}
	if styles, err := archive.Open("xl/styles.xml"); err == nil {
		text, _ := io.ReadAll(io.LimitReader(styles, 1<<24)) // excelize reports a damaged part
		padded = zeroPadding.Match(text)
	}
	return padded, nil
}

type workbook struct {
	file         *excelize.File
	raw          *excelize.Rows
	shown        *excelize.Rows // as displayed, if codes may be padded with zeros
	line         int
	serialOffset int
	notes        []string
}

func (w *workbook) open(options Options, padded bool) error {
	sheet, err := w.chooseSheet(options)
	if err != nil {
		return err
	}
	if props, err := w.file.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		w.serialOffset = 1462
	}
	if w.raw, err = w.file.Rows(sheet); err == nil && padded {
		w.shown, err = w.file.Rows(sheet)
	}
	return err
}

// chooseSheet takes the named sheet, or the first visible one that holds a table.
func (w *workbook) chooseSheet(options Options) (string, error) {
	sheets := w.file.GetSheetList()
	chosen := slices.IndexFunc(sheets, func(name string) bool {
		if options.Sheet != "" {
			return strings.EqualFold(name, options.Sheet)
		}
		visible, err := w.file.GetSheetVisible(name)
		return err == nil && visible && w.holdsTable(name)
	})
	switch {
	case chosen < 0 && options.Sheet != "":
		return "", errors.New(suggest.Unknown("sheet", options.Sheet, sheets))
	case chosen < 0:
		return "", errors.New("no visible sheet holds a table of numbers")
	case len(sheets) > 1 && options.Sheet == "":
		w.notes = append(w.notes, fmt.Sprintf("Read only the sheet %q of %s; %s picks another.",
			sheets[chosen], suggest.List(sheets), options.spell("sheet", "NAME")))
	}
	return sheets[chosen], nil
}

func (w *workbook) holdsTable(sheet string) bool {
	rows, err := w.file.Rows(sheet)
	if err != nil {
		return false
	}
	defer func() { _ = rows.Close() }() // it was only read
	for seen, numeric := 0, 0; seen < 500 && rows.Next(); seen++ {
		cells, _ := rows.Columns(excelize.Options{RawCellValue: true}) // reported when the sheet is read
		if slices.ContainsFunc(cells, func(cell string) bool { return isNumber(cleanCell(cell)) }) {
			if numeric++; numeric >= 2 || len(cells) > 3 {
				return true
			}
		}
	}
	return false
}

func (w *workbook) next() (row, error) {
	if !w.raw.Next() {
		if err := w.raw.Error(); err != nil {
			return row{}, err
		}
		return row{}, io.EOF
	}
	if w.line++; w.line > excelize.TotalRows {
		return row{}, errors.New("the workbook is damaged: it has more rows than a sheet can")
	}
	cells, err := w.raw.Columns(excelize.Options{RawCellValue: true})
	if err == nil && w.shown != nil && w.shown.Next() {
		var shown []string
		shown, err = w.shown.Columns()
		for i := range min(len(cells), len(shown)) {
			if cells[i] != "" && strings.TrimLeft(shown[i], "0") == cells[i] {
				cells[i] = shown[i]
			}
		}
	}
	for i := range cells {
		cells[i] = cleanCell(cells[i])
	}
	return row{line: w.line, cells: cells}, err
}

func (w *workbook) close() (err error) {
	for _, rows := range []*excelize.Rows{w.raw, w.shown} {
		if rows != nil {
			err = errors.Join(err, rows.Close())
		}
	}
	if w.file != nil {
		err = errors.Join(err, w.file.Close())
	}
	return err
}
