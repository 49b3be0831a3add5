package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/stocktake.git/cmd/stocktake/internal/jsonstream"
	"example.com/stocktake.git/internal/description"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

const maxShards = 100_000

// Part is one of Count stretches of a grid, numbered from 1. The zero value is
// the whole grid.
type Part struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// ParsePart reads I/N.
func ParsePart(text string) (Part, error) {
	index, count, _ := strings.Cut(text, "/")
	var p Part
	p.Index, _ = strconv.Atoi(index) // 0 is refused below
	p.Count, _ = strconv.Atoi(count)
	if !p.valid() {
		return p, fmt.Errorf("--shard %s: expected I/N in decimal digits, with I from 1 to N and N at most %d", text, maxShards)
	}
	return p, nil
}

func (p Part) valid() bool { return p.Index >= 1 && p.Index <= p.Count && p.Count <= maxShards }

func (p Part) String() string { return fmt.Sprintf("%d/%d", p.Index, p.Count) }

func (p Part) span(points int) (first, end int) {
	if p.Count == 0 {
		return 0, points
	}
	at := func(index int) int { return int(int64(points) * int64(index) / int64(p.Count)) }
	return at(p.Index - 1), at(p.Index)
}

// Shard says which part of which sweep a file holds.
type Shard struct {
	Part
	Fingerprint string `json:"fingerprint"`
	Layout
}

// fingerprint covers all that decides a sweep's rows. A schedule's formulas are
// covered by what they come to at three places.
func (r *runner) fingerprint(stream *Stream) string {
	digest := sha256.New()
	addJSON(digest, stream.Header)
	addJSON(digest, stream.Layout)
	addJSON(digest, r.options.Quantities)
	for _, a := range r.grid.axes {
		addJSON(digest, fmt.Sprint(a.values, a.from, a.step))
	}
	for _, point := range []validation.Point{nil, r.grid.point(r.grid.size / 2), r.grid.point(r.grid.size - 1)} {
		if s, err := r.scenario.With(point...); err == nil {
			addJSON(digest, scenarios.Scenario{Model: s.Model, Vendor: s.Vendor, Buyers: s.Buyers, Policy: s.Policy, Goal: s.Goal, Network: s.Network, Horizon: s.Horizon, Warmup: s.Warmup})
			if model := description.Of(s); model != nil {
				addJSON(digest, model.String())
			}
		}
	}
	return hex.EncodeToString(digest.Sum(nil))
}

func addJSON[T any](digest hash.Hash, value T) {
	text, _ := json.Marshal(value) // all numbers here are finite
	digest.Write(text)
}

// seal ends a checksum that has taken in the rows. It names the values, not
// their JSON, so that later versions may add members.
func seal(digest hash.Hash, header validation.Header, shard *Shard, notes []string) string {
	warmup := -1.0
	if header.Warmup != nil {
		warmup = *header.Warmup
	}
	addJSON(digest, fmt.Sprintf("%q %d %d %g %g %g", header.Version, header.Seed, header.Replications, header.Horizon, warmup, header.Precision))
	addJSON(digest, fmt.Sprintf("%d %d %q %q %q %t %d %q", shard.Index, shard.Count, shard.Fingerprint, shard.Scenario, shard.Columns, shard.Random, shard.Points, notes))
	for _, a := range shard.Axes {
		addJSON(digest, fmt.Sprintf("%q %d", a.Key, a.Size))
	}
	return hex.EncodeToString(digest.Sum(nil))
}

// WriteJSON writes the sweep as a [validation.Report]. A shard also says what it
// is a part of, and ends with a checksum. seen is shown each point's rows.
func (s *Stream) WriteJSON(w io.Writer, seen func([]validation.Row)) error {
	object, digest := jsonstream.New(w), sha256.New()
	jsonstream.Members(object, s.Header)
	if s.Shard != nil {
		jsonstream.Members(object, struct {
			Shard *Shard `json:"shard"`
		}{s.Shard})
	}
	jsonstream.List(object, "rows", func(yield func(*validation.Row) bool) {
		for rows := range s.Points {
			seen(rows)
			for i := range rows {
				if !yield(&rows[i]) {
					return
				}
			}
		}
	}, digest)
	if s.Err != nil {
		return s.Err
	}
	jsonstream.List(object, "notes", slices.Values(s.Notes), io.Discard)
	if s.Shard != nil {
		jsonstream.Members(object, struct {
			Checksum string `json:"checksum"`
		}{seal(digest, s.Header, s.Shard, s.Notes)})
	}
	return object.Close()
}
