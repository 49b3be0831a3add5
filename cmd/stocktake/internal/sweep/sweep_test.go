package sweep_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/sweep"
	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

func start(t testing.TB, name string, part sweep.Part, options validation.Options, vary ...string) *sweep.Stream {
	t.Helper()
	return Must(sweep.Run(t.Context(), Must(scenarios.Builtin(name))[0], Must(sweep.ParseGrid(vary)), part, options))
}

func written(t testing.TB, s *sweep.Stream, format render.Format) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := present.Sweep(s).Write(&out, &out, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func save(t testing.TB, name string, text []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRangesAreExact(t *testing.T) {
	for vary, want := range map[string]string{
		"0.1:0.7:0.1": "0.1 0.2 0.3 0.4 0.5 0.6 0.7", "0.3:-0.1:-0.1": "0.3 0.2 0.1 0 -0.1", "1:2:0.4": "1 1.4 1.8", "2:4": "2 3 4", "5, 1e1,+2.50": "5 10 2.5",
	} {
		var got []string
		for rows := range start(t, "goyal", sweep.Part{}, validation.Options{}, "vendor.shipment_cost="+vary).Points {
			got = append(got, rows[0].Point[0].Value)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: %v", vary, got)
		}
	}
}

func TestBadGrids(t *testing.T) {
	for vary, want := range map[string]string{
		"a": "expected KEY=", "a=1,,2": "empty value", "a=1:5:0": "may not be 0", "a=5:1:1": "must lead", "a=1:x:1": "not a finite number",
		"a=nan": "not a finite", "a=0:1:1e-12": "the limit is", "a=1 a=2": "varied twice", "a=1:1e5 b=1:1e5": "1e+10 points",
	} {
		_, err := sweep.ParseGrid(strings.Fields(vary))
		Refused(t, err, want)
	}
}

func TestShardsMergeToTheSameBytes(t *testing.T) {
	for _, c := range []struct {
		name    string
		options validation.Options
		vary    []string
	}{
		{"goyal", validation.Options{}, []string{"policy.solve=joint,nash-size", "buyer.1.demand=500,500,3300,1000", "policy.late=0:2"}},
		{"kim-jeong", validation.Options{Seed: 1 << 63, Precision: 0.05, Warmup: new(0.0)}, []string{"buyer.1.lead_time=0.1,{uniform: [0, 1]},-1"}},
	} {
		for _, count := range []int{1, 5} {
			var paths []string
			for index := count; index >= 1; index-- {
				options := c.options
				options.Workers = index
				paths = append(paths, save(t, "shard.json", written(t, start(t, c.name, sweep.Part{Index: index, Count: count}, options, c.vary...), render.JSON)))
			}
			for _, format := range []render.Format{render.JSON, render.CSV, render.Text, render.Markdown, render.LaTeX, render.HTML} {
				if !bytes.Equal(written(t, Must(sweep.Merge(t.Context(), paths)), format), written(t, start(t, c.name, sweep.Part{}, c.options, c.vary...), format)) {
					t.Errorf("%s in %d shards, as %s: the merge differs from the whole run", c.name, count, format)
				}
			}
		}
	}
}

func shard(t testing.TB, index, count int, seed uint64, vary string) []byte {
	t.Helper()
	return written(t, start(t, "goyal", sweep.Part{Index: index, Count: count}, validation.Options{Seed: seed, Quantities: []string{"total.cost"}}, vary), render.JSON)
}

func TestMergeRefusesByName(t *testing.T) {
	const vary = "policy.late=1:6"
	good := []string{save(t, "1.json", shard(t, 1, 3, 0, vary)), save(t, "2.json", shard(t, 2, 3, 0, vary))}
	third := shard(t, 3, 3, 0, vary)
	refused := func(text []byte, want ...string) {
		t.Helper()
		_, err := sweep.Merge(t.Context(), append([]string{save(t, "odd.json", text)}, good...))
		Refused(t, err, append(want, "odd.json")...)
	}
	refused(shard(t, 2, 3, 0, vary), "shard 2/3 is repeated", "missing: shard 3/3")
	refused(shard(t, 3, 3, 9, vary), "odd.json is foreign")
	refused(shard(t, 3, 3, 0, "policy.late=2:7"), "odd.json is foreign")
	refused(shard(t, 3, 4, 0, vary), "odd.json is foreign")
	refused(shard(t, 0, 0, 0, vary), "not a shard")
	refused([]byte("policy.late,total.cost\n"), "--format json")
	refused(bytes.Replace(third, []byte(`"analytic":18`), []byte(`"analytic":17`), 1), "checksum")
	refused(bytes.Replace(third, []byte(`"format":1`), []byte(`"format":2`), 1), "format 2")
	refused(slices.Concat(third, third), "something follows")
	for length := range len(third) - 1 {
		refused(third[:length], "truncated")
	}
	// What an editor or a transfer does to a file is no damage.
	Must(sweep.Merge(t.Context(), append(good, save(t, "3.json", []byte("\ufeff"+strings.ReplaceAll(string(third), "\n", "\r\n  "))))))
}

func FuzzMerge(f *testing.F) {
	f.Add(shard(f, 1, 1, 0, "policy.late=1,2,-1"))
	want := written(f, start(f, "goyal", sweep.Part{}, validation.Options{Quantities: []string{"total.cost"}}, "policy.late=1,2,-1"), render.CSV)
	f.Fuzz(func(t *testing.T, text []byte) {
		if stream, err := sweep.Merge(t.Context(), []string{save(t, "shard.json", text)}); err == nil && !bytes.Equal(written(t, stream, render.CSV), want) {
			t.Fatal("a changed shard was accepted")
		}
	})
}

// heapWatch finds the most heap in use while a sweep is written.
type heapWatch struct {
	writes int
	most   uint64
}

func (w *heapWatch) Write(text []byte) (int, error) {
	if w.writes++; w.writes&(w.writes-1) == 0 || w.writes%5000 == 0 {
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		w.most = max(w.most, memory.HeapSys-memory.HeapReleased)
	}
	return len(text), nil
}

func BenchmarkSweep(b *testing.B) {
	for _, format := range []render.Format{render.CSV, render.JSON, render.Text} {
		for _, points := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(format, "/", points), func(b *testing.B) {
				var watch heapWatch
				for b.Loop() {
					stream := start(b, "goyal", sweep.Part{}, validation.Options{}, "buyer.1.demand=100:1099", fmt.Sprint("vendor.setup_cost=1:", points/1000))
					if err := present.Sweep(stream).Write(&watch, io.Discard, format); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(watch.most>>20), "heap-MB")
			})
		}
	}
}
