// Package parallel spreads numbered tasks over the cores.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Each runs the tasks 0 to count−1 on so many workers, or on all cores for 0.
// It stops at the first error, or when ctx is done.
func Each(ctx context.Context, workers, count int, task func(ctx context.Context, i int) error) error {
	var taken atomic.Int64
	work := func(ctx context.Context) error {
		for i := int(taken.Add(1)) - 1; i < count; i = int(taken.Add(1)) - 1 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := task(ctx, i); err != nil {
				return err
			}
		}
		return nil
	}
	if workers = min(cmp.Or(workers, runtime.GOMAXPROCS(0)), count); workers <= 1 {
		return work(ctx)
	}
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return work(ctx) })
	}
	return group.Wait()
}
