// Package wholefile writes a file whole or not at all.
package wholefile

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write fills a temporary file beside path, and renames it once it is safely on
// disk. Until then, whatever stood at path is untouched.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	return describe(path, write(ctx, path, fill))
}

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		// A device or a pipe cannot be replaced.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(Buffered(file, fill), file.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	discard := func() { _, _ = file.Close(), os.Remove(file.Name()) } // after the rename there is nothing to remove
	defer discard()
	defer context.AfterFunc(ctx, discard)() // fill may be stuck in a read

	err = Buffered(file, fill)
	if err == nil && statErr == nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = cmp.Or(file.Sync(), file.Close())
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// Buffered calls fill with a buffer on w, and flushes it if fill succeeds.
func Buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".stocktake-"+rand.Text()[:10]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Probe finds out, before a long run, that its result could not be written, or
// would replace one of its inputs.
func Probe(path string, inputs []string) error {
	if target, err := os.Stat(path); err == nil {
		if target.IsDir() {
			return fmt.Errorf("cannot write %s: it is a directory", path)
		}
		if !target.Mode().IsRegular() {
			return nil
		}
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
				return fmt.Errorf("cannot write %s: it is also an input", path)
			}
		}
	}
	file, err := createBeside(path)
	if err == nil {
		err = errors.Join(file.Close(), os.Remove(file.Name()))
	}
	return describe(path, err)
}

// describe names the file that the user asked for, not the temporary one.
func describe(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && (failure.Path == path || filepath.Ext(failure.Path) == ".tmp") {
		return fmt.Errorf("cannot write %s: %w", path, failure.Err)
	}
	return err
}
