package formula

// This file lists the LaTeX commands that a formula may have, by what flattening
// does with them. A function's name, as in \max, is a command too.

import "strings"

// Marks stand in flattened text for the constructs that have no character of
// their own. They are from Unicode's private use area, and refused in a source.
const (
	markFraction     = '\uE000' + iota // \frac
	markBinomial                       // \binom
	markOver                           // \over
	markChoose                         // \choose
	markCases                          // \begin{cases}
	markCasesEnd                       // \end{cases}
	markRow                            // \\
	markWord                           // opens a name that is not to be split, as in \mathit{AD}
	markWordEnd                        // closes it
	markDifferential                   // \mathrm{d}
)

func isMark(r rune) bool { return r >= markFraction && r <= markDifferential }

// The combining characters that stand for accents.
const (
	combiningCircumflex = '\u0302'
	combiningTilde      = '\u0303'
	combiningMacron     = '\u0304'
	combiningOverline   = '\u0305'
	combiningCircle     = '\u20dd' // keeps a calligraphic letter apart from the plain one
)

// greekLetters has each letter by its command, with the variants of its shape.
var greekLetters = func() map[string]rune {
	letters := map[string]rune{
		"varepsilon": 'ε', "vartheta": 'θ', "varphi": 'φ', "varrho": 'ρ', "varsigma": 'σ', "varkappa": 'κ',
		"varPhi": 'Φ', "ell": 'l',
	}
	// These are in Unicode's order. The dash holds the place of the final sigma.
	names := strings.Fields(`alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho
		- sigma tau upsilon phi chi psi omega`)
	for i, name := range names {
		if name == "-" {
			continue
		}
		capital := strings.ToUpper(name[:1]) + name[1:]
		letters[name] = 'α' + rune(i)
		letters[capital] = 'Α' + rune(i)
	}
	return letters
}()

// signCommands are replaced by one character.
var signCommands = map[string]rune{
	"cdot": '·', "times": '×', "div": '/', "slash": '/', "ast": '*', "star": '*',
	"prime": '′', "infty": '∞', "_": '_',

	"le": '≤', "leq": '≤', "leqslant": '≤', "lt": '<',
	"ge": '≥', "geq": '≥', "geqslant": '≥', "gt": '>',
	"ne": '≠', "neq": '≠',
	"approx": '≈', "simeq": '≈', "cong": '≈', "equiv": '≈', "triangleq": '≈', "coloneqq": '≈',
	"land": '∧', "wedge": '∧', "lor": '∨', "vee": '∨', "neg": '¬', "lnot": '¬',

	"lfloor": '⌊', "rfloor": '⌋', "lceil": '⌈', "rceil": '⌉',
	"vert": '|', "lvert": '|', "rvert": '|',
	"{": '{', "}": '}', "lbrace": '{', "rbrace": '}', "lbrack": '[', "rbrack": ']',

	"sum": '∑', "prod": '∏', "int": '∫', "sqrt": '√',
	"frac": markFraction, "dfrac": markFraction, "tfrac": markFraction, "cfrac": markFraction, "nicefrac": markFraction,
	"binom": markBinomial, "dbinom": markBinomial, "tbinom": markBinomial,
	"over": markOver, "choose": markChoose,
}

// accentCommands put a combining character after their argument's letters.
var accentCommands = map[string]rune{
	"bar": combiningMacron, "overline": combiningMacron,
	"hat": combiningCircumflex, "widehat": combiningCircumflex,
	"tilde": combiningTilde, "widetilde": combiningTilde,
	"mathcal": combiningCircle,
}

var (
	// textCommands have an argument that is one name, or words such as "if".
	textCommands = strings.Fields("mathrm text operatorname mathit textrm textit textnormal mbox mathsf")
	// styleCommands are replaced by their argument.
	styleCommands = strings.Fields("mathbf boldsymbol bm boxed underbrace overbrace")
	// layoutCommands have no argument, and are replaced by a space.
	layoutCommands = strings.Fields(`, ; : ! > ( ) [ ] quad qquad enspace thinspace displaystyle textstyle
		limits nolimits nonumber notag rm it
		left right middle mleft mright big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr`)
	// droppedCommands are replaced by a space, together with their argument.
	droppedCommands = strings.Fields("tag label hspace vphantom phantom hphantom")
	// equationEnvironments only set an equation, so their \begin and \end are dropped.
	equationEnvironments = strings.Fields(`equation align aligned alignat split gather gathered multline eqnarray
		displaymath math flalign`)
)
