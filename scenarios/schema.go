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
// It requires no key but the model, since a case may set any.
func Schema() []byte {
	root := &shape{
		Schema: "http://json-schema.org/draft-07/schema#", Title: "stocktake scenario", Type: "object",
	}
	anyModel := &shape{Properties: map[string]*shape{}, AdditionalProperties: &shape{Not: &shape{}}}
	for _, f := range formats {
		r := reader{scenario: &Scenario{origin: &origin{scopes: new(sync.Map)}, tree: &node{kind: mapNode}, inputs: map[inputKey]input{}}, describing: true}
		file := r.shapeOf(func(top *section) {
			readFile(top)
			f.readTop(top)
		})
		root.AllOf = append(root.AllOf, &shape{If: withKey("model", oneOf([]string{f.model})), Then: file})
		for key := range file.Properties {
			anyModel.Properties[key] = &shape{}
		}
	}
	root.Properties = modelsKnown()
	// Without a model at the top, the keys there can be held only against those of all models.
	root.If = setsModel()
	root.Else = &shape{AllOf: []*shape{anyModel, variantsSetModel()}}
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

// The rest of this file says where a file must name its model, and follows [readFile] and [tableRows].

// maxModelColumn is how many of a table's inputs are searched for the model, so that the cells under it are checked.
// JSON Schema cannot relate positions in two lists, so each position takes a rule of its own.
const maxModelColumn = 8

// modelsKnown gives the keys at the top of a file their shapes, such that any model named under them is a known one.
func modelsKnown() map[string]*shape {
	model := func() *shape { return oneOf(modelNames()) }
	// A key with no value is as good as left out, but in a case it removes the model.
	modelOrNone := model()
	modelOrNone.Enum = append(modelOrNone.Enum, nil)
	set := func() *shape { return ifKey("model", model()) }
	table := func() *shape {
		s := &shape{Properties: map[string]*shape{"set": set(), "rows": {Items: atPosition(0, set())}}}
		for column := range maxModelColumn {
			inputs := atPosition(column, oneOf([]string{"model"}))
			inputs.MinItems = new(column + 1)
			inputs.Type = "array"
			if column == 0 {
				inputs = &shape{AnyOf: []*shape{inputs, oneOf([]string{"model"})}}
			}
			rows := &shape{Items: atPosition(column, model())}
			s.AllOf = append(s.AllOf, &shape{If: withKey("inputs", inputs), Then: ifKey("rows", rows)})
		}
		return s
	}
	return map[string]*shape{
		"model":  modelOrNone,
		"cases":  everyEntry(func() *shape { return ifKey("set", set()) }),
		"tables": everyEntry(table),
	}
}

// setsModel is a mapping that gives the model a value, or may do so by a merge key that the reader has left as it is.
func setsModel() *shape { return orMerged(withKey("model", &shape{Not: &shape{Type: "null"}})) }

// variantsSetModel is a file that needs no model at its top: it has cases or rows, each of them sets one, and it has
// no claims of its own.
func variantsSetModel() *shape {
	ownSet := func() *shape { return orMerged(withKey("set", setsModel())) }
	table := func() *shape {
		isModel := func() *shape { return oneOf([]string{"model"}) }
		return &shape{AnyOf: []*shape{
			ownSet(),
			withKey("inputs", someEntry(isModel)),
			withKey("rows", listOf(atPosition(0, setsModel()))),
		}}
	}
	anyCase := func() *shape { return &shape{Type: "object"} }
	tableWithRows := func() *shape { return orMerged(withKey("rows", &shape{Type: "array", MinItems: new(1)})) }
	return &shape{
		Description: "without a model at the top, every case and every row of a table must set one",
		Properties: map[string]*shape{
			"claims": {Type: "null"},
			"cases":  everyEntry(ownSet),
			"tables": everyEntry(table),
		},
		// The first cannot hold here, but it puts the missing model into a validator's message.
		AnyOf: []*shape{setsModel(), withKey("cases", someEntry(anyCase)), withKey("tables", someEntry(tableWithRows))},
	}
}

// withKey is a mapping that has a key, with such a value.
func withKey(key string, value *shape) *shape {
	return &shape{Type: "object", Properties: map[string]*shape{key: value}, Required: []string{key}}
}

// ifKey is anything but a mapping that has the key with another value.
func ifKey(key string, value *shape) *shape { return &shape{Properties: map[string]*shape{key: value}} }

func orMerged(mapping *shape) *shape {
	return &shape{AnyOf: []*shape{mapping, withKey("<<", &shape{})}}
}

// atPosition is anything but a list that has another entry at a position, counted from 0.
func atPosition(position int, entry *shape) *shape {
	s := &shape{}
	for range position {
		s.ItemsArray = append(s.ItemsArray, &shape{})
	}
	s.ItemsArray = append(s.ItemsArray, entry)
	return s
}

// everyEntry is a value of which [section.list] yields only such entries.
func everyEntry(entry func() *shape) *shape {
	return &shape{If: &shape{Types: []string{"array", "null"}}, Then: &shape{Items: entry()}, Else: entry()}
}

// someEntry is a value of which [section.list] yields at least one such entry.
func someEntry(entry func() *shape) *shape {
	return &shape{AnyOf: []*shape{{Type: "array", Contains: entry()}, entry()}}
}
