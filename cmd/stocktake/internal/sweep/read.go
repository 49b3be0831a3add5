package sweep

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"example.com/stocktake.git/internal/textfile"
	"example.com/stocktake.git/validation"
)

const (
	maxShardBytes = 1 << 40
	maxValueBytes = 64 << 20 // one row, or one other member
)

// shardFile is all of a shard but its rows.
type shardFile struct {
	validation.Header
	Shard    *Shard   `json:"shard"`
	Notes    []string `json:"notes"`
	Checksum string   `json:"checksum"`
	path     string
}

// readShard checks a shard from end to end, and hands each row's text to visit.
func readShard(ctx context.Context, path string, visit func(row []byte) error) (*shardFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	f := &shardFile{path: path}
	err = f.decode(ctx, file, visit)
	var syntax *json.SyntaxError
	switch {
	case err == nil || ctx.Err() != nil || errors.Is(err, errUnwanted):
		return f, err
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.As(err, &syntax) && syntax.Error() == "unexpected end of JSON input":
		return nil, fmt.Errorf("%s is truncated; run its shard again", path)
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("%s is damaged, or was not written with --format json: %w", path, err)
	}
	return nil, fmt.Errorf("%s: %w", path, err)
}

var errNoShard = errors.New("this is not a shard; write one with sweep --shard I/N --format json")

func (f *shardFile) decode(ctx context.Context, input io.Reader, visit func([]byte) error) error {
	guard := textfile.NewGuard(textfile.NewReader(input, maxShardBytes), maxValueBytes,
		fmt.Errorf("a value is longer than the limit of %d MB", maxValueBytes>>20))
	decoder, digest := json.NewDecoder(guard), sha256.New()
	var value json.RawMessage
	var compact bytes.Buffer
	readRow := func() error {
		guard.Reset()
		compact.Reset()
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		if err := errors.Join(json.Compact(&compact, value), ctx.Err()); err != nil {
			return err
		}
		digest.Write(compact.Bytes())
		return visit(compact.Bytes())
	}
	members := map[string]json.RawMessage{}
	err := within(decoder, '{', func() error {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		name, _ := token.(string) // a member's name always is one
		if name == "rows" {
			return within(decoder, '[', readRow)
		}
		var member json.RawMessage
		err = decoder.Decode(&member)
		members[name] = member
		return err
	})
	if err != nil {
		return err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("something follows the shard; give each shard as a file of its own")
	}
	rest, err := json.Marshal(members)
	switch {
	case err != nil || json.Unmarshal(rest, f) != nil && f.Format <= 1:
		return errNoShard
	case f.Format > 1:
		return fmt.Errorf("this shard is in format %d, and this version of stocktake reads format 1", f.Format)
	case f.Shard == nil || f.Format != 1 || !f.Shard.valid():
		return errNoShard
	case f.Checksum != seal(digest, f.Header, f.Shard, f.Notes):
		return fmt.Errorf("shard %v does not match its checksum: it was cut or changed; run it again", f.Shard.Part)
	}
	return nil
}

// within reads an object or a list, and calls entry for each thing in it.
func within(decoder *json.Decoder, open json.Delim, entry func() error) error {
	if token, err := decoder.Token(); err != nil {
		return err
	} else if token != open {
		return errNoShard
	}
	for decoder.More() {
		if err := entry(); err != nil {
			return err
		}
	}
	_, err := decoder.Token()
	return err
}
