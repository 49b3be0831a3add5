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

// Write fills a temporary file beside the one that path leads to, and renames it
// once it is safely on disk. Until then, whatever stood there is untouched. A
// device, a pipe or a descriptor cannot be replaced, and is written through.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	d, err := locate(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	var file *os.File
	if d.replaceable() {
		file, err = d.createBeside()
	} else {
		file, err = d.open()
	}
	if err != nil {
		return cannotWrite(path, err)
	}
	if d.replaceable() {
		err = d.replace(ctx, file, fill)
	} else {
		err = cmp.Or(Buffered(file, fill), file.Close())
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == file.Name() {
		return cannotWrite(path, failure)
	}
	return err
}

func (d destination) replace(ctx context.Context, file *os.File, fill func(io.Writer) error) error {
	discard := func() { _, _ = file.Close(), os.Remove(file.Name()) } // after the rename there is nothing to remove
	defer discard()
	defer context.AfterFunc(ctx, discard)() // fill may be stuck in a read

	err := Buffered(file, fill)
	if err == nil && d.old != nil {
		err = file.Chmod(d.old.Mode())
	}
	if err == nil {
		err = cmp.Or(file.Sync(), file.Close())
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	return os.Rename(file.Name(), d.path)
}

// Buffered calls fill with a buffer on w, and flushes it if fill succeeds.
func Buffered(w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

func (d destination) createBeside() (*os.File, error) {
	mode := fs.FileMode(0o666)
	if d.old != nil {
		mode = d.old.Mode().Perm() // a private file is private while it is written, too
	}
	name := filepath.Join(filepath.Dir(d.path), ".stocktake-"+rand.Text()[:10]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// Probe finds out, before a long run, that its result could not be written, or
// would change one of its inputs.
func Probe(path string, inputs []string) error {
	d, err := locate(path)
	if err == nil {
		err = d.probe(inputs)
	}
	if err != nil {
		return cannotWrite(path, err)
	}
	return nil
}

func (d destination) probe(inputs []string) error {
	if d.old != nil && d.old.IsDir() {
		return errors.New("it is a directory")
	}
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && source.Mode().IsRegular() && os.SameFile(source, d.old) {
			return errors.New("it is also an input")
		}
	}
	if _, own := d.ownDescriptor(); own {
		file, err := d.open()
		if err != nil {
			return err
		}
		return file.Close()
	}
	if !d.replaceable() {
		return nil // to open and close a pipe would end its reader's input
	}
	file, err := d.createBeside()
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// cannotWrite names the file that the user asked for, not the one that it led to.
func cannotWrite(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
