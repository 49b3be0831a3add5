package scenarios

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"example.com/stocktake.git/internal/formula"
	"example.com/stocktake.git/internal/history"
)

// Limits on one file.
const (
	maxFileBytes = 8 << 20
	maxNodes     = 1_000_000 // with aliases expanded
	maxNesting   = 20
)

type nodeKind uint8

const (
	nullNode nodeKind = iota
	scalarNode
	listNode
	mapNode
)

// node is a YAML value with its line. Nodes never change, so scenarios that
// differ in one input share the rest.
type node struct {
	kind  nodeKind
	line  int
	text  string
	keys  []string
	items []*node

	// What is costly to derive from a node is derived once.
	once    sync.Once
	history *history.History
	err     error
}

func (n *node) get(key string) *node {
	if n == nil {
		return nil
	}
	at := slices.Index(n.keys, key)
	if n.kind == listNode {
		number, _ := strconv.Atoi(key) // not a number: no such entry
		at = number - 1
	}
	if at < 0 || at >= len(n.items) || n.items[at].kind == nullNode {
		return nil
	}
	return n.items[at]
}

// nearest follows a path as far as it exists.
func (n *node) nearest(path []string) *node {
	for _, step := range path {
		next := n.get(step)
		if next == nil {
			break
		}
		n = next
	}
	return n
}

// parseTree reads one YAML document. Its error lacks only the file.
func parseTree(text []byte) (*node, *Error) {
	// The parser takes a kilobyte for four values, so they are counted roughly first.
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("- ")) > maxNodes {
		return nil, &Error{Reason: fmt.Sprintf("the file has more than the limit of %d values", maxNodes)}
	}
	var document, extra yaml.Node
	loader, err := yaml.NewLoader(bytes.NewReader(withoutVersion(text)))
	if err == nil {
		err = loader.Load(&document)
	}
	if errors.Is(err, io.EOF) || (err == nil && len(document.Content) == 0) {
		return &node{line: 1}, nil
	}
	for err == nil {
		if err = loader.Load(&extra); err == nil && len(extra.Content) > 0 && extra.Content[0].ShortTag() != "!!null" {
			return nil, &Error{Line: extra.Line, Reason: "a file holds one document; put several scenarios under cases"}
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, syntaxError(err, text)
	}
	var c converter
	return c.convert(document.Content[0], 0)
}

// versionDirective is %YAML 1.x, after any comments and other directives.
var versionDirective = regexp.MustCompile(`\A((?:(?:[ \t]*(?:#.*)?|%TAG .*)\r?\n)*)%YAML[ \t]+1\.[0-9]+\b`)

// withoutVersion turns the directive into a comment, since the parser knows only
// 1.1. The version changes nothing here: every value is read as text.
func withoutVersion(text []byte) []byte { return versionDirective.ReplaceAll(text, []byte("${1}#")) }

func syntaxError(err error, text []byte) *Error {
	e := &Error{Reason: "this is not valid YAML: " + err.Error()}
	var located *yaml.LoadError
	if errors.As(err, &located) {
		e.Line, e.Reason = located.Mark.Line, "this is not valid YAML: "+located.Message
		if located.ContextMark.Line > 0 && located.ContextMark.Line != e.Line {
			e.Reason += fmt.Sprintf(", in what begins on line %d", located.ContextMark.Line)
		}
	}
	if strings.Contains(e.Reason, "escape") || strings.Contains(e.Reason, "hexdecimal") || strings.Contains(e.Reason, "hexadecimal") {
		e.Reason += "; double quotes eat backslashes, so " + formula.QuotingAdvice
	} else if lines := bytes.Split(text, []byte("\n")); e.Line > 0 && e.Line <= len(lines) && bytes.ContainsAny(lines[e.Line-1], `\*^/|`) {
		e.Reason += "; put a formula in 'single quotes', and write a prime inside them twice"
	}
	if bytes.HasPrefix(text, []byte("```")) {
		e.Reason += "; remove the lines of backticks around it"
	}
	if bytes.Contains(text, []byte("\n\t")) {
		e.Reason += "; indent with spaces, not tabs"
	}
	return e
}

type converter struct{ nodes int }

func (c *converter) convert(from *yaml.Node, depth int) (*node, *Error) {
	if c.nodes++; c.nodes > maxNodes {
		return nil, &Error{Line: from.Line, Reason: fmt.Sprintf("with its aliases expanded, the file has more than the limit of %d values", maxNodes)}
	}
	if depth > maxNesting {
		return nil, &Error{Line: from.Line, Reason: fmt.Sprintf("values may nest at most %d deep", maxNesting)}
	}
	n := &node{line: from.Line}
	switch from.Kind {
	case yaml.AliasNode:
		return c.convert(from.Alias, depth+1)
	case yaml.MappingNode:
		return c.convertMap(from, depth)
	case yaml.SequenceNode:
		n.kind = listNode
		for _, item := range rejoined(from) {
			converted, err := c.convert(item, depth+1)
			if err != nil {
				return nil, err
			}
			n.items = append(n.items, converted)
		}
	default:
		if from.ShortTag() != "!!null" {
			n.kind, n.text = scalarNode, from.Value
		}
	}
	return n, nil
}

// rejoined returns a collection's content with the formulas made whole that YAML has
// cut at a comma, as in {amount: max(I, 0)}.
func rejoined(collection *yaml.Node) (content []*yaml.Node) {
	if collection.Style&yaml.FlowStyle == 0 {
		return collection.Content
	}
	stride := 1
	if collection.Kind == yaml.MappingNode {
		stride = 2
	}
	isPlain := func(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 }
	depth := func(n *yaml.Node) int { return strings.Count(n.Value, "(") - strings.Count(n.Value, ")") }
	for rest := collection.Content; len(rest) > 0; {
		content, rest = append(content, rest[:stride]...), rest[stride:]
		last := content[len(content)-1]
		if !isPlain(last) || depth(last) <= 0 {
			continue
		}
		whole, end := *last, last.Column+utf8.RuneCountInString(last.Value)
		for at := 0; at < min(len(rest), maxCommas*stride) && isPlain(rest[at]) && (stride == 1 || rest[at+1].Value == ""); at += stride {
			gap := min(max(0, rest[at].Column-end-1), 1)
			whole.Value, end = whole.Value+","+strings.Repeat(" ", gap)+rest[at].Value, rest[at].Column+utf8.RuneCountInString(rest[at].Value)
			if depth(&whole) <= 0 {
				content[len(content)-1], rest = &whole, rest[at+stride:]
				break
			}
		}
	}
	return content
}

// maxCommas is the most that one formula without quotes may have.
const maxCommas = 50

func (c *converter) convertMap(from *yaml.Node, depth int) (*node, *Error) {
	n := &node{kind: mapNode, line: from.Line}
	lines := map[string]int{}
	var merged []*node
	for pair := range slices.Chunk(rejoined(from), 2) {
		key := pair[0]
		if key.Kind != yaml.ScalarNode {
			return nil, &Error{Line: key.Line, Reason: "a key must be a plain name"}
		}
		if first, repeated := lines[key.Value]; repeated {
			return nil, &Error{Line: key.Line, Key: key.Value, Reason: fmt.Sprintf("duplicate key: it is already set on line %d", first)}
		}
		lines[key.Value] = key.Line
		value, err := c.convert(pair[1], depth+1)
		switch {
		case err != nil:
			return nil, err
		case key.Value != "<<":
			if value.kind != scalarNode {
				value.line = key.Line
			}
			n.keys, n.items = append(n.keys, key.Value), append(n.items, value)
		case value.kind == listNode:
			merged = value.items
		default:
			merged = []*node{value}
		}
	}
	for _, base := range merged {
		if base.kind != mapNode {
			return nil, &Error{Line: base.line, Key: "<<", Reason: "only a mapping can be merged"}
		}
		for i, key := range base.keys {
			if _, set := lines[key]; !set {
				lines[key] = base.items[i].line
				n.keys, n.items = append(n.keys, key), append(n.items, base.items[i])
			}
		}
	}
	return n, nil
}
