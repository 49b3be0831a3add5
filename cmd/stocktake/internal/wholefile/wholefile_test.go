package wholefile_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/wholefile"
	. "example.com/stocktake.git/internal/testkit"
)

func TestWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "result")
	write := func(ctx context.Context, text string, then func() error) error {
		return wholefile.Write(ctx, path, func(w io.Writer) error {
			Must(w.Write(append([]byte(text), make([]byte, 1<<20)...)))
			return then()
		})
	}
	if err := write(t.Context(), "old", func() error { return nil }); err != nil {
		t.Fatal(err)
	}
	Refused(t, write(t.Context(), "new", func() error { return errors.New("disk full") }), "disk full")
	ctx, cancel := context.WithCancel(t.Context())
	Refused(t, write(ctx, "new", func() error { cancel(); return nil }), "canceled")
	if text := Must(os.ReadFile(path)); string(text[:3]) != "old" || len(Must(os.ReadDir(dir))) != 1 {
		t.Errorf("the file starts with %q, beside %v", text[:3], Must(os.ReadDir(dir)))
	}
	Refused(t, wholefile.Probe(path, []string{filepath.Join(dir, ".", "result")}), "also an input")
	Refused(t, wholefile.Probe(filepath.Join(dir, "no", "result"), nil), "cannot write")
}
