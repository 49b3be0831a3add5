package scenarios

import (
	"encoding/json"
	"slices"
	"sync"

	"github.com/google/jsonschema-go/jsonschema"
)

// shape is what a value may look like.
type shape = jsonschema.Schema

// Schema returns a JSON Schema of scenario files, for editors. It is what the
// loader asks for when it is run on an empty file, so the two cannot disagree.
// It requires no key, since a case may set any.
func Schema() []byte {
	root := &shape{
		Schema: "http://json-schema.org/draft-07/schema#", Title: "stocktake scenario", Type: "object",
		Properties: map[string]*shape{"model": oneOf(modelNames())},
	}
	for _, f := range formats {
		r := reader{scenario: &Scenario{origin: &origin{scopes: new(sync.Map)}, tree: &node{kind: mapNode}, inputs: map[inputKey]input{}}, describing: true}
		root.AllOf = append(root.AllOf, &shape{
			If: &shape{Properties: map[string]*shape{"model": oneOf([]string{f.model})}, Required: []string{"model"}},
			Then: r.shapeOf(func(top *section) {
				readFile(top)
				f.readTop(top)
			}),
		})
	}
	text, _ := json.MarshalIndent(root, "", "  ") // it holds only plain values
	return append(text, '\n')
}

// shapeOf returns the mapping that body reads.
func (r *reader) shapeOf(body func(*section)) *shape {
	s := section{reader: r, node: &node{kind: mapNode}, shapes: map[string][]*shape{}}
	body(&s)
	// YAML's merge key is allowed in any mapping.
	mapping := &shape{Type: "object", Properties: map[string]*shape{"<<": {}}, AdditionalProperties: &shape{Not: &shape{}}}
	for _, key := range s.allowed {
		mapping.Properties[key] = &shape{}
		if forms := s.shapes[key]; forms != nil {
			// A key with no value is as good as left out.
			mapping.Properties[key] = &shape{Description: forms[0].Description, AnyOf: append(forms, &shape{Type: "null"})}
		}
	}
	return mapping
}

// declare records one form that a key's value may take.
func (s *section) declare(key string, form func() *shape) {
	if s.describing {
		s.get(key)
		s.shapes[key] = append(s.shapes[key], form())
	}
}

// may reports whether a key's value is of a kind, or for the schema, might be.
func (s *section) may(key string, kind nodeKind) bool {
	n := s.get(key)
	return s.describing || (n == nil && kind == nullNode) || (n != nil && n.kind == kind)
}

func (d domain) shape() *shape {
	// Some YAML readers take 2e6 for text. The bounds then do not apply.
	number := &shape{Types: []string{"number", "string"}, Pattern: `^[-+]?[0-9.]+([eE][-+]?[0-9]+)?$`, Description: d.allowed}
	if d.whole {
		number.Types[0] = "integer"
	}
	if d.low > -maxMagnitude {
		number.Minimum = &d.low
	}
	if d.high < maxMagnitude {
		number.Maximum = &d.high
	}
	return number
}

func textShape() *shape { return &shape{Types: []string{"string", "number", "boolean"}} }

func formulaShape() *shape {
	return &shape{Types: []string{"number", "string"}, Description: "a number or a formula"}
}

func oneOf(choices []string) *shape {
	s := &shape{}
	for _, choice := range choices {
		s.Enum = append(s.Enum, choice)
	}
	if slices.Contains(choices, "true") {
		s.Enum = append(s.Enum, true, false)
	}
	return s
}

func listOf(entry *shape) *shape { return &shape{Type: "array", Items: entry} }

// listOrOne is what [section.list] reads.
func listOrOne(entry func() *shape) *shape {
	one := entry()
	return &shape{Description: one.Description, AnyOf: []*shape{listOf(entry()), one}}
}

func mappingOf(value *shape) *shape { return &shape{Type: "object", AdditionalProperties: value} }

func rangeShape() *shape {
	ends := func() *shape {
		return &shape{Type: "array", Items: anyNumber.shape(), MinItems: new(2), MaxItems: new(2), Description: "[low, high]"}
	}
	return &shape{AnyOf: []*shape{ends(), wholeShape(ends())}}
}

// wholeShape is what [wholeOf] unwraps.
func wholeShape(bounds *shape) *shape {
	return &shape{Type: "object", Properties: map[string]*shape{"whole": bounds}, Required: []string{"whole"}, MaxProperties: new(1)}
}
