package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"example.com/stocktake.git/internal/parallel"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

const (
	maxNotes  = 8   // distinct ones that a sweep keeps
	maxProbes = 500 // points tried in search of a feasible one
)

// Layout is what is known of a sweep before it runs.
type Layout struct {
	Scenario string   `json:"scenario"`
	Axes     []Axis   `json:"axes"`
	Columns  []string `json:"columns"`
	Random   bool     `json:"random"`
	Points   int      `json:"points"`
}

// Axis is an input that is varied, and the number of its values.
type Axis struct {
	Key  string `json:"key"`
	Size int    `json:"size"`
}

// Stream is a sweep whose rows are produced as they are read.
type Stream struct {
	Header validation.Header
	Layout Layout
	Shard  *Shard // nil for a whole sweep
	// Notes and Err are set once Points has ended.
	Notes []string
	Err   error

	produce func(yield func([]validation.Row) bool) error
}

// Points yields each point's rows, in the order of the grid. An infeasible point
// has one row, with its Problem.
func (s *Stream) Points(yield func([]validation.Row) bool) { s.Err = s.produce(yield) }

// addNotes keeps the first few distinct notes. Joining shards' notes in order
// then gives the same ones as a single run.
func (s *Stream) addNotes(notes []string) {
	for _, note := range notes {
		if len(s.Notes) < maxNotes && !slices.Contains(s.Notes, note) {
			s.Notes = append(s.Notes, note)
		}
	}
}

type runner struct {
	scenario *scenarios.Scenario
	grid     Grid
	options  validation.Options
	columns  []string
}

// Run prepares a sweep, or the part of it that part names. Its columns are
// options.Quantities or, if there are none, the model's main results.
func Run(ctx context.Context, s *scenarios.Scenario, grid Grid, part Part, options validation.Options) (*Stream, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	first, end := part.span(grid.size)
	if end-first > maxRunPoints {
		return nil, fmt.Errorf("%w; split it with --shard", tooLarge(float64(grid.size)))
	}
	r := runner{scenario: s, grid: grid, options: options}
	r.options.Brief, r.options.Progress = true, nil
	stream := &Stream{Header: validation.NewReport(options).Header, Layout: Layout{Scenario: s.Name, Points: grid.size}}
	for _, a := range grid.axes {
		stream.Layout.Axes = append(stream.Layout.Axes, Axis{a.key, a.size})
	}
	if err := r.probe(ctx, &stream.Layout); err != nil {
		return nil, err
	}
	if part.Count > 0 {
		stream.Shard = &Shard{Part: part, Fingerprint: r.fingerprint(stream), Layout: stream.Layout}
	}
	stream.produce = func(yield func([]validation.Row) bool) error {
		done := 0
		return r.each(ctx, first, end, stream.Layout.Random, func(result *validation.Report) bool {
			if done++; options.Progress != nil {
				options.Progress("points", done, end-first)
			}
			stream.addNotes(result.Notes)
			return yield(result.Rows)
		})
	}
	return stream, nil
}

// probe finds the columns at a feasible point. It looks at the whole grid, so
// every shard finds the same.
func (r *runner) probe(ctx context.Context, layout *Layout) error {
	options := r.options
	options.Replications = 2
	var unreadable, refusal error
	probes, read := min(maxProbes, r.grid.size), false
	for i := range probes {
		// The stride is a prime, so that the probes spread over every axis.
		s, err := r.scenario.With(r.grid.point(int(int64(i) * 1_000_000_007 % int64(r.grid.size)))...)
		if err != nil {
			unreadable = cmp.Or(unreadable, err)
			continue
		}
		read = true
		report, err := validation.Simulate(ctx, []*scenarios.Scenario{s}, options)
		if located, ok := errors.AsType[*scenarios.Error](err); ok {
			if located.Key == "" {
				refusal = err // a column that does not exist here
			}
			continue
		} else if err != nil {
			return err
		}
		for _, row := range report.Rows {
			r.columns, layout.Random = append(r.columns, row.Quantity), layout.Random || row.Replications > 0
		}
		layout.Columns = r.columns
		return nil
	}
	if !read {
		return unreadable
	}
	r.columns, layout.Columns = options.Quantities, options.Quantities
	return refusal
}

// each works out the next batch of points while the last one is being written.
func (r *runner) each(ctx context.Context, first, end int, random bool, yield func(*validation.Report) bool) error {
	options := r.options
	workers := cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	batch := max(workers, min(256*workers, 20_000/(len(r.columns)+1)))
	if random {
		// A random point keeps all the cores busy by itself.
		batch, workers = 1, 1
	}
	ctx, cancel := context.WithCancel(ctx)
	batches := make(chan []*validation.Report)
	var err error
	go func() {
		defer close(batches)
		for start := first; start < end && err == nil; start += batch {
			results := make([]*validation.Report, min(batch, end-start))
			err = parallel.Each(ctx, workers, len(results), func(ctx context.Context, i int) (err error) {
				results[i], err = r.at(ctx, r.grid.point(start+i), options)
				return err
			})
			if err == nil {
				batches <- results
			}
		}
	}()
	wanted := true
	for results := range batches {
		for i := 0; wanted && i < len(results); i++ {
			if wanted = yield(results[i]); !wanted {
				cancel()
			}
		}
	}
	if cancel(); !wanted {
		return nil
	}
	return err
}

func (r *runner) at(ctx context.Context, point validation.Point, options validation.Options) (*validation.Report, error) {
	s, err := r.scenario.With(point...)
	var report *validation.Report
	if err == nil {
		report, err = validation.Simulate(ctx, []*scenarios.Scenario{s}, options)
	}
	if located, ok := errors.AsType[*scenarios.Error](err); ok {
		problem := located.Reason
		if located.Key != "" {
			problem = located.Key + ": " + problem
		}
		report, err = &validation.Report{Rows: []validation.Row{{Scenario: r.scenario.Name, Problem: problem}}}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("at %v: %w", point, err)
	}
	for i := range report.Rows {
		report.Rows[i].Point = point
	}
	return report, nil
}
