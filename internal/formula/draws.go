package formula

// This file parses random draws, such as normal(mean, sd). A draw is a Call whose
// Function has only a name. The package draws no numbers itself: a simulator
// supplies them through [Compiler.Draw].

import "strings"

var distributions = []*Function{
	{Name: "uniform", parameters: []string{"a", "b"}},
	{Name: "normal", parameters: []string{"mean", "sd"}},
	{Name: "exponential", parameters: []string{"mean"}},
	{Name: "gamma", parameters: []string{"mean", "sd"}},
	{Name: "lognormal", parameters: []string{"mean", "sd"}},
	{Name: "beta", parameters: []string{"a", "b"}},
	{Name: "poisson", parameters: []string{"mean"}},
	{Name: "binomial", parameters: []string{"n", "p"}},
}

// IsDraw reports whether the node draws a random number.
func (n *Node) IsDraw() bool { return n.Op == Call && n.Func.parameters != nil }

func findDistribution(name string) *Function {
	for _, f := range distributions {
		if strings.EqualFold(f.Name, name) {
			return f
		}
	}
	return nil
}

// tryDraw reads the rest of a draw, if the word begins one here. Otherwise it
// returns nil. A user's own beta before a bracket is a factor, unless the bracket
// holds two arguments.
func (p *parser) tryDraw(w word, isSymbol bool) *Node {
	f := findDistribution(w.text)
	if f == nil || p.peek() != '(' {
		return nil
	}
	count := len(p.commas(p.pos+1)) + 1
	switch {
	case isSymbol && count == 1:
		return nil
	case f.Name == "gamma" && count == 1:
		p.fail(w.start, "gamma(mean, sd) is a random draw; the gamma function is Γ(x), or factorial(x - 1)")
	case !p.context.Draws:
		p.fail(w.start, "%s draws a random number, which only an event's do, every, delay and with may do; "+
			"keep it in a state", f.Name)
	case count != len(f.parameters):
		p.fail(w.start, "expected %s(%s)", f.Name, strings.Join(f.parameters, ", "))
	}
	return &Node{Op: Call, Func: f, Args: p.bracketedArguments()}
}
