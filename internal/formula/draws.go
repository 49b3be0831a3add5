package formula

import "strings"

// draws are the distributions, each with the names of its arguments.
var draws = []*Function{
	{Name: "uniform", draws: "a, b"}, {Name: "normal", draws: "mean, sd"}, {Name: "exponential", draws: "mean"}, {Name: "gamma", draws: "mean, sd"},
	{Name: "lognormal", draws: "mean, sd"}, {Name: "beta", draws: "a, b"}, {Name: "poisson", draws: "mean"}, {Name: "binomial", draws: "n, p"},
}

// IsDraw reports whether the node draws a random number.
func (n *Node) IsDraw() bool { return n.Op == Call && n.Func.draws != "" }

func findDraw(name string) *Function {
	for _, f := range draws {
		if strings.EqualFold(f.Name, name) {
			return f
		}
	}
	return nil
}

// draw reads a draw, if the word is one here. A user's own beta before a bracket
// is a factor, unless the bracket holds two arguments.
func (p *parser) draw(w word, isSymbol bool) *Node {
	f, commas := findDraw(w.text), 0
	if f == nil || p.peek() != '(' {
		return nil
	}
	p.outside(p.at+1, func(at int) bool { commas += count(p.runes[at] == ','); return true })
	switch {
	case isSymbol && commas == 0:
		return nil
	case f.Name == "gamma" && commas == 0:
		p.fail(w.start, "gamma(mean, sd) is a random draw; the gamma function is Γ(x), or factorial(x - 1)")
	case !p.context.Draws:
		p.fail(w.start, "%s draws a random number, which only an event's do, every, delay and with may do; keep it in a state", f.Name)
	case commas != strings.Count(f.draws, ","):
		p.fail(w.start, "expected %s(%s)", f.Name, f.draws)
	}
	n := &Node{Op: Call, Func: f}
	return p.bracketed(func() *Node { n.Args = p.arguments(); return n })
}
