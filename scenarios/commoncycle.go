package scenarios

func init() {
	define(steadyChain(commonCyclePolicy, "joint", "joint-sequence", "sequential", "sequential-integer").format("common-cycle"))
}

func commonCyclePolicy(s *section, p *Policy) {
	p.Cycle, p.Shipments, p.Sequence = s.optional("cycle", positive), s.counts("shipments", countFrom1), s.counts("sequence", buyerNumber(s))
	if p.Solve == "joint-sequence" {
		s.solverSets("sequence")
	} else {
		s.solverSets("cycle")
	}
	s.unlessSolved("cycle")
	if p.Sequence == nil {
		s.unlessSolved("shipments")
	}
}
