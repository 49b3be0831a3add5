package scenarios

import (
	"cmp"
	"slices"

	"example.com/stocktake.git/internal/suggest"
)

// format is the keys of one model. Each model's file defines its own.
type format struct {
	model string
	// sections are its keys at the top of a file. A path names a list's entries in
	// the singular, as in buyer.1.
	sections []string
	// read reads those sections, and the symbols at the point where it needs them.
	read   func(top *section)
	random bool
}

var (
	formats []format
	// inputSections are what a path may start with.
	inputSections = []string{"model", "symbols", "run"}
)

func define(f format) {
	formats = append(formats, f)
	slices.SortFunc(formats, func(a, b format) int { return cmp.Compare(a.model, b.model) })
	for _, section := range f.sections {
		if !slices.Contains(inputSections, section) {
			inputSections = append(inputSections, section)
		}
	}
}

func modelNames() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.model
	}
	return names
}

// fileKeys are the keys of a file that are not inputs.
var fileKeys = []string{"claims", "ranges", "assume", "cases", "tables", "name", "title", "paper", "format"}

// readInputs fills in the typed fields from the tree.
func (s *Scenario) readInputs() error {
	s.inputs = make(map[inputKey]input, 16)
	s.customModel = customModel{}
	r := reader{scenario: s}
	r.read(s.tree, "", func(top *section) {
		models := modelNames()
		if at := slices.Index(models, top.choice("model", models...)); at >= 0 {
			formats[at].readTop(top)
		} else {
			top.refuse("model", "missing key; allowed: %s", suggest.List(models))
			for _, section := range inputSections {
				top.get(section)
			}
		}
		top.allowed = append(top.allowed, fileKeys...)
	})
	return r.err()
}

func (f format) readTop(top *section) {
	s := top.scenario
	s.Model = f.model
	top.get("model")
	f.read(top)
	top.nested("run", func(run *section) {
		s.Horizon, s.Warmup = run.optional("horizon", positive), run.optional("warmup", nonNegative)
		if !f.random {
			run.unused("nothing in this model is random", "warmup")
		}
	})
}

// readPolicy reads a policy that must be there, and may name one of the solvers.
func readPolicy(top *section, solvers []string, body func(*section, *Policy)) {
	p := &top.scenario.Policy
	found := top.nested("policy", func(policy *section) {
		if solvers != nil {
			p.Solve = policy.choice("solve", solvers...)
		}
		body(policy, p)
	})
	if !found {
		top.refuse("policy", "missing key; expected a mapping")
	}
}

// unlessSolved requires keys that only a solver could otherwise supply.
func (s *section) unlessSolved(keys ...string) {
	for _, key := range keys {
		if s.scenario.Policy.Solve == "" && s.get(key) == nil {
			s.refuse(key, "missing key; give it, or have it found with solve")
		}
	}
}

// solverSets refuses keys that a solver would overwrite.
func (s *section) solverSets(keys ...string) {
	for _, key := range keys {
		if solve := s.scenario.Policy.Solve; solve != "" && s.get(key) != nil {
			s.refuse(key, "solve: %s finds this value; leave out one of the two (setting a key to nothing removes it)", solve)
		}
	}
}
