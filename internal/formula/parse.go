// Package formula reads and evaluates users' arithmetic.
package formula

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// Expr is a parsed formula. It may be shared between goroutines.
type Expr struct {
	text string
	root *term
}

func (e *Expr) String() string { return e.text }

// term is a number, a symbol, or a function of other terms.
type term struct {
	token
	function
	args []*term
}

func (t *term) isSum() bool { return t.args != nil && t.unary == nil && t.fold == nil }

// slot is the width of each token in the text that the parser sees, so that a
// place in that text names a token.
const slot = 6

// Parse reads a formula. Its error is an *Error.
//
// expr supplies the grammar only. It sees every number and name as a numbered
// placeholder, so its keywords, integer arithmetic and built-ins play no part.
func Parse(text string) (*Expr, error) {
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	if err := checkNeighbours(text, tokens); err != nil {
		return nil, err
	}
	if len(tokens) == 0 || tokens[len(tokens)-1].kind == operatorToken {
		return nil, &Error{text, len([]rune(text)) + 1, "a number or a symbol is missing here"}
	}
	var plain strings.Builder
	for i, t := range tokens {
		word := [...]string{"t" + strconv.Itoa(i), "t" + strconv.Itoa(i), t.text, "(", ")"}[t.kind]
		fmt.Fprintf(&plain, "%-*s", slot, word)
	}
	b := builder{text, tokens}
	tree, err := parser.Parse(plain.String())
	if err != nil {
		var located *file.Error
		if !errors.As(err, &located) {
			return nil, &Error{text, 1, "this is not a formula"}
		}
		t := b.at(located.Location)
		if t.text == "," {
			return nil, &Error{text, t.column, "a comma only separates a function's arguments; write decimals with a point"}
		}
		return nil, &Error{text, t.column, fmt.Sprintf("%q cannot stand here", t.text)}
	}
	root, err := b.build(tree.Node)
	if err != nil {
		return nil, err
	}
	return &Expr{text, root}, nil
}

type builder struct {
	text   string
	tokens []token
}

func (b builder) at(place file.Location) token {
	return b.tokens[min(max(0, place.From/slot), len(b.tokens)-1)]
}

func (b builder) build(node ast.Node) (*term, error) {
	t := &term{token: b.at(node.Location())}
	var args []ast.Node
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return t, nil
	case *ast.UnaryNode:
		if n.Operator == "+" {
			return b.build(n.Node)
		}
		t.fold, t.args, args = subtract, []*term{{}}, []ast.Node{n.Node}
	case *ast.BinaryNode:
		t.fold, args = operator(n.Operator), []ast.Node{n.Left, n.Right}
	case *ast.CallNode:
		t.token, args = b.at(n.Callee.Location()), n.Arguments
		t.function, _ = findFunction(t.text)
		if t.fold != nil && len(args) < 2 {
			return nil, &Error{b.text, t.column, t.text + " takes two or more arguments"}
		}
		if t.fold == nil && len(args) != 1 {
			return nil, &Error{b.text, t.column, t.text + " takes one argument"}
		}
	default:
		return nil, &Error{b.text, t.column, "this is not arithmetic"}
	}
	for _, arg := range args {
		built, err := b.build(arg)
		if err != nil {
			return nil, err
		}
		t.args = append(t.args, built)
	}
	return t, nil
}
