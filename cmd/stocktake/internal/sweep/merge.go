package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/validation"
)

var errUnwanted = errors.New("no more rows are wanted")

// Merge joins shards, given in any order, into the sweep that they were split
// from. It checks every file to its end before it yields a row.
func Merge(ctx context.Context, paths []string) (*Stream, error) {
	files, faults := make([]*shardFile, len(paths)), make([]error, len(paths))
	err := parallel.Each(ctx, 0, len(paths), func(ctx context.Context, i int) error {
		files[i], faults[i] = readShard(ctx, paths[i], func([]byte) error { return nil })
		return ctx.Err()
	})
	if err == nil {
		err = errors.Join(faults...)
	}
	if err == nil {
		files, err = inOrder(files)
	}
	if err != nil {
		return nil, err
	}
	stream := &Stream{Header: files[0].Header, Layout: files[0].Shard.Layout}
	stream.produce = func(yield func([]validation.Row) bool) error {
		for _, f := range files {
			if err := f.points(ctx, yield); errors.Is(err, errUnwanted) {
				return nil
			} else if err != nil {
				return err
			}
			stream.addNotes(f.Notes)
		}
		return nil
	}
	return stream, nil
}

// inOrder refuses anything but each part of one sweep, once. The sweep is the
// one that most of the files belong to.
func inOrder(files []*shardFile) ([]*shardFile, error) {
	if len(files) == 0 {
		return nil, errors.New("there is nothing to merge")
	}
	type split struct {
		fingerprint string
		count       int
	}
	splitOf := func(f *shardFile) split { return split{f.Shard.Fingerprint, f.Shard.Count} }
	votes, lead := map[split]int{}, files[0]
	for _, f := range files {
		if votes[splitOf(f)]++; votes[splitOf(f)] > votes[splitOf(lead)] {
			lead = f
		}
	}
	ordered := make([]*shardFile, lead.Shard.Count)
	var faults []error
	for _, f := range files {
		switch shard := f.Shard; {
		case shard.Fingerprint != lead.Shard.Fingerprint:
			faults = append(faults, fmt.Errorf("%s is foreign: its scenario, grid, options or version are not those of %s", f.path, lead.path))
		case shard.Count != lead.Shard.Count:
			faults = append(faults, fmt.Errorf("%s is foreign: it is shard %v, and %s is %v", f.path, shard.Part, lead.path, lead.Shard.Part))
		case ordered[shard.Index-1] != nil:
			faults = append(faults, fmt.Errorf("shard %v is repeated: in %s and in %s", shard.Part, ordered[shard.Index-1].path, f.path))
		default:
			ordered[shard.Index-1] = f
		}
	}
	var missing []string
	for i, f := range ordered {
		if f == nil {
			missing = append(missing, Part{i + 1, len(ordered)}.String())
		}
	}
	if missing != nil {
		faults = append(faults, fmt.Errorf("missing: shard %s", suggest.List(missing)))
	}
	return ordered, errors.Join(faults...)
}

// points reads the file again, and yields its rows point by point.
func (f *shardFile) points(ctx context.Context, yield func([]validation.Row) bool) error {
	var rows []validation.Row
	again, err := readShard(ctx, f.path, func(text []byte) error {
		var row validation.Row
		if err := json.Unmarshal(text, &row); err != nil {
			return err
		}
		if len(row.Point) != len(f.Shard.Axes) {
			return errors.New("a row's point does not fit the grid")
		}
		// A grid may hold one point twice, so a repeated quantity starts a point too.
		if len(rows) > 0 && (row.Quantity == rows[0].Quantity || !slices.Equal(row.Point, rows[0].Point)) {
			if !yield(rows) {
				return errUnwanted
			}
			rows = nil
		}
		rows = append(rows, row)
		return nil
	})
	switch {
	case err != nil:
		return err
	case again.Checksum != f.Checksum:
		return fmt.Errorf("%s changed while it was being merged", f.path)
	case rows != nil && !yield(rows):
		return errUnwanted
	}
	return nil
}
