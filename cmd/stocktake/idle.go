package main

import (
	"slices"

	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

// remarks are notes on what the user wrote to no effect.
type remarks []string

func (r *remarks) idle(flag string, given bool, why string) {
	if given {
		*r = append(*r, "--"+flag+" has no effect: "+why+".")
	}
}

// idleFlags is told whether anything was replicated, and whether anything else was drawn at random.
func (f runFlags) idleFlags(replicated, drawn bool) (r remarks) {
	if !replicated {
		const why = "nothing here is simulated at random"
		r.idle("seed", f.Seed != nil && !drawn, why)
		r.idle("replications", f.Replications != nil, why)
		r.idle("warmup", f.Warmup != nil, why)
		r.idle("precision", f.Precision != nil, why)
	} else if f.Precision != nil && f.Replications != nil {
		r = append(r, "--precision does not lengthen a run whose --replications are given.")
	}
	return r
}

// idleFor finds the run flags that did nothing for a report.
func (f runFlags) idleFor(report *validation.Report) remarks {
	has := func(test func(validation.Row) bool) bool { return slices.ContainsFunc(report.Rows, test) }
	return f.idleFlags(has(func(r validation.Row) bool { return r.Replications > 0 }), has(func(r validation.Row) bool { return r.Search != nil }))
}

// uncheckedClaims speaks up where a user's own file has claims that the command passes over.
func uncheckedClaims(all []*scenarios.Scenario) remarks {
	for _, s := range all {
		if ref, _, _ := s.Origin(); len(s.Claims)+len(s.Ranges) > 0 && !slices.Contains(scenarios.Builtins(), ref) {
			return remarks{"The file's claims and ranges are not used here; stocktake validate checks them."}
		}
	}
	return nil
}
