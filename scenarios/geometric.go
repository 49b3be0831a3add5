package scenarios

func init() {
	define(steadyChain(geometricPolicy, "stackelberg", "joint", "nash").format("geometric"))
}

func geometricPolicy(s *section, p *Policy) {
	p.Early, p.Late = s.count("early", countFrom0), s.counts("late", countFrom1)
	p.Batch, p.LateTotals = s.optional("batch", positive), s.numbers("late_totals", positive)
	s.solverSets("batch", "late_totals")
	s.unlessSolved("early", "late", "batch")
	if p.Early != nil && *p.Early > 0 {
		s.unlessSolved("late_totals")
	}
}
