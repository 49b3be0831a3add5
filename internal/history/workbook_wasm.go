package history

import (
	"errors"
	"io"
)

// openWorkbook refuses, so that a program for WebAssembly does not link the workbook reader. That needs excelize,
// which brings net/http and TLS with it, and megabytes to download.
func openWorkbook(io.Reader, Options) (*source, error) {
	return nil, errors.New("this is an xlsx workbook, which a build for WebAssembly cannot read; save it as CSV")
}
