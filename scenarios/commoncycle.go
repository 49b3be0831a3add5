package scenarios

func init() {
	define(steadyChain(commonCyclePolicy, "joint", "sequential", "sequential-integer").format("common-cycle"))
}

func commonCyclePolicy(s *section, p *Policy) {
	p.Cycle, p.Shipments, p.Sequence = s.optional("cycle", positive), s.counts("shipments", countFrom1), s.counts("sequence", buyerNumber(s))
	s.solverSets("cycle")
	s.unlessSolved("cycle")
	if p.Sequence == nil {
		s.unlessSolved("shipments")
	}
}
