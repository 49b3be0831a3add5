// Package formula reads and evaluates users' arithmetic, in plain text or LaTeX.
// The language is described in docs/syntax.md.
//
// A [Scope] holds the symbols that formulas may use. [Scope.Parse] makes a
// [Formula] of a text in two stages:
//
//   - Flattening replaces each LaTeX command by one character or a few, so that
//     one grammar serves both notations (latex.go).
//   - A recursive-descent parser builds a tree of [Node]s, in which each name is
//     resolved to its slot in the scope (parse.go, which has the grammar). It
//     refuses any text that two readers could take in different ways.
//
// A tree never changes, and has four uses:
//
//   - [Node.String] prints it in plain text that parses to the same formula.
//   - An [Evaluator] interprets it, and gives each value a bound on its rounding
//     error. Verdicts use this.
//   - A [Compiler] turns it into closures that give the value alone, and
//     allocate nothing. Simulators use this.
//   - [Formula.Edits] yields the trees that differ from it by one likely slip.
package formula
