package scenarios

func init() {
	define(steadyChain(consignmentPolicy, "joint", "equal-size", "nash-batch", "nash-size").format("consignment"))
}

func consignmentPolicy(s *section, p *Policy) {
	p.Early = s.count("early", countFrom0)
	if late := s.count("late", countFrom0); late != nil {
		p.Late = []int{*late}
	}
	p.EarlySize, p.LateSize = s.optional("early_size", nonNegative), s.optional("late_size", nonNegative)
	s.solverSets("early_size", "late_size")
	s.unlessSolved("early", "late")
	if p.Early != nil && *p.Early > 0 {
		s.unlessSolved("early_size")
	} else {
		s.unused("there are no early lots", "early_size")
	}
	if p.Late != nil && p.Late[0] > 0 {
		s.unlessSolved("late_size")
	} else {
		s.unused("there are no late lots", "late_size")
	}
}
