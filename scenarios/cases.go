package scenarios

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
)

const (
	maxCases = 10_000
	// maxInputs bounds the inputs of all of a file's cases together.
	maxInputs = 3_000_000
)

// variant is one case: what it changes in the file's inputs, and what it claims.
type variant struct {
	name, source   string
	set            []*node // mappings of paths to values, applied in order
	claims         *node
	claimsPath     string
	ranges, assume *node
}

func reasonOf(err error) string {
	if located, ok := errors.AsType[*Error](err); ok {
		return located.Reason
	}
	return err.Error()
}

// readFile reads the keys that are not inputs. There is a variant for each case and
// each row of a table, and the file's own if it has claims or nothing else.
func readFile(top *section) (variants []variant) {
	top.declare("format", domain{"1", 1, 1, true}.shape)
	if version := top.get("format"); version != nil && version.text != "1" {
		top.refuse("format", "this file is in format %s, and this version of stocktake reads format 1", version.describe())
	}
	base := top.scenario
	base.Name, base.Title, base.Paper = cmp.Or(top.text("name"), base.Name), top.text("title"), top.text("paper")
	top.each("cases", "cases", func(s *section) {
		claims, ranges := claimsAndRanges(s)
		variants = append(variants, variant{
			name: cmp.Or(s.text("name"), strconv.Itoa(len(variants)+1)), source: s.text("source"), set: []*node{s.get("set")},
			claims: claims, claimsPath: s.at("claims").String(), ranges: ranges, assume: assumeOf(s),
		})
	})
	top.each("tables", "tables", func(s *section) { variants = append(variants, tableRows(s)...) })
	if len(variants) > maxCases {
		top.fail(top.node, "cases", "a file may have at most %d cases", maxCases)
	}
	assumeOf(top)
	if own, _ := claimsAndRanges(top); own != nil || len(variants) == 0 {
		variants = slices.Insert(variants, 0, variant{claims: own, claimsPath: "claims"})
	}
	return variants
}

// claimsAndRanges are read later, once a variant's inputs are known.
func claimsAndRanges(s *section) (claims, ranges *node) {
	s.declare("claims", func() *shape { return listOf(s.shapeOf(func(claim *section) { readClaim(claim, "") })) })
	s.declare("ranges", func() *shape { return mappingOf(rangeShape()) })
	return s.get("claims"), s.get("ranges")
}

// expand returns the scenarios of a file.
func expand(base *Scenario) ([]*Scenario, error) {
	r := reader{scenario: base}
	variants := readFile(&section{reader: &r, node: base.tree})
	if r.fault != nil {
		return nil, r.err()
	}

	var all []*Scenario
	taken, size := map[string]bool{}, 0
	for _, v := range variants {
		s, err := v.build(base)
		if err != nil {
			return nil, err
		}
		if size += (len(s.inputs)+len(s.Policy.Schedule))*(1+len(s.Ranges)/8) + 15*len(s.Claims); size > maxInputs && len(all) > 0 {
			return nil, s.Blame("cases", "the cases together are too large for one file; split it")
		}
		if taken[v.name] {
			return nil, s.Blame("cases", "two cases have this name")
		}
		taken[v.name], all = true, append(all, s)
	}
	return all, nil
}

func (v variant) build(base *Scenario) (*Scenario, error) {
	s := &Scenario{Name: base.Name, Title: base.Title, Paper: base.Paper, tree: base.tree, origin: &origin{base.origin.ref, base.origin.dir, v.name, base.origin.scopes}}
	if v.name != "" {
		s.Name += "/" + v.name
	}
	for _, set := range v.set {
		if set == nil {
			continue
		}
		if set.kind != mapNode {
			return nil, &Error{s.origin.ref, set.line, "set", "expected a mapping of paths to values"}
		}
		for i, key := range set.keys {
			if _, err := s.put(key, set.items[i]); err != nil {
				return nil, err
			}
		}
	}
	if err := s.readInputs(); err != nil {
		return nil, err
	}
	r := reader{scenario: s}
	for _, assume := range []*node{base.tree.get("assume"), v.assume} {
		r.checkAssumptions(assume, "assume")
		s.assumptions = append(s.assumptions, conditionsIn(assume)...)
	}
	r.readClaims(v.claims, v.claimsPath, v.source)
	r.readRanges(base.tree.get("ranges"))
	s.Ranges = slices.DeleteFunc(s.Ranges, func(span Range) bool { return s.isPinned(span.Key) })
	r.readRanges(v.ranges)
	return s, r.err()
}

// tableRows reads a table, whose rows hold the inputs and then the claimed
// values. With no input columns, a row starts with a mapping of its own.
func tableRows(s *section) (rows []variant) {
	name, source, shared := s.text("name"), s.text("source"), s.get("set")
	var inputs []string
	for _, n := range s.list("inputs") {
		inputs = append(inputs, n.text)
	}
	columns, leading := s.list("claims"), max(1, len(inputs))
	if s.get("rows") == nil {
		s.refuse("rows", "missing key; expected a list of rows")
	}
	for i, row := range s.list("rows") {
		path := s.at("rows").String() + "." + strconv.Itoa(i+1)
		if row.kind != listNode || len(row.items) != leading+len(columns) {
			s.fail(row, path, "expected a list of %d cells: %d for the inputs, and %d for the claims", leading+len(columns), leading, len(columns))
			return nil
		}
		own, label := row.items[0], []string{strconv.Itoa(i + 1)}
		if inputs != nil {
			own = &node{kind: mapNode, line: row.line, keys: inputs, items: row.items[:leading]}
		}
		// A row is named for its counts where those are all that it sets.
		if len(inputs) == 2 && countsOnly(own.items) {
			label = []string{own.items[0].text, own.items[1].text}
		}
		claims := &node{kind: listNode}
		for j, cell := range row.items[leading:] {
			if cell.kind != nullNode {
				claims.items = append(claims.items, cellClaim(columns[j], cell))
			}
		}
		rows = append(rows, variant{
			name: strings.TrimPrefix(name+"-"+strings.Join(label, "-"), "-"), source: source,
			set: []*node{shared, own}, claims: claims, claimsPath: path,
		})
	}
	return rows
}

func countsOnly(cells []*node) bool {
	return !slices.ContainsFunc(cells, func(n *node) bool { _, err := strconv.ParseUint(n.text, 10, 32); return err != nil })
}

// cellClaim joins a column (a quantity, or part of a claim) and a cell (a value,
// or the rest of the claim).
func cellClaim(column, cell *node) *node {
	claim := &node{kind: mapNode, line: cell.line}
	for _, part := range []struct {
		*node
		key string
	}{{cell, "value"}, {column, "quantity"}} {
		if part.kind == mapNode {
			claim.keys, claim.items = append(claim.keys, part.keys...), append(claim.items, part.items...)
		} else {
			claim.keys, claim.items = append(claim.keys, part.key), append(claim.items, part.node)
		}
	}
	return claim
}
