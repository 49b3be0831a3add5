package scenarios_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/rogpeppe/go-internal/txtar"
	"go.yaml.in/yaml/v4"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
)

// asJSON gives a YAML value the text keys that JSON has.
func asJSON(value any) any {
	switch v := value.(type) {
	case map[any]any:
		object := map[string]any{}
		for key, entry := range v {
			object[fmt.Sprint(key)] = entry
		}
		return asJSON(object)
	case map[string]any:
		for key := range v {
			v[key] = asJSON(v[key])
		}
	case []any:
		for i := range v {
			v[i] = asJSON(v[i])
		}
	}
	return value
}

var resolvedSchema = sync.OnceValue(func() *jsonschema.Resolved {
	var schema jsonschema.Schema
	if err := json.Unmarshal(scenarios.Schema(), &schema); err != nil {
		panic(err)
	}
	return Must(schema.Resolve(nil))
})

// checkSchema holds a file against the schema, as a standard YAML parser reads it.
func checkSchema(text string) error {
	var value any
	if err := yaml.Unmarshal([]byte(text), &value); err != nil {
		return err
	}
	return resolvedSchema().Validate(asJSON(value))
}

func TestTheSchemaAgreesWithTheLoader(t *testing.T) {
	var files []string
	for _, name := range scenarios.Builtins() {
		files = append(files, string(Must(scenarios.BuiltinText(name))))
	}
	for _, file := range txtar.Parse(Must(os.ReadFile("../cmd/stocktake/testdata/format-1.txtar"))).Files {
		if strings.HasSuffix(file.Name, ".yaml") {
			files = append(files, string(file.Data))
		}
	}
	key := regexp.MustCompile(`\b(holding_cost|quantity|solve|lead_time):`)
	for _, text := range files {
		if err := checkSchema(text); err != nil {
			t.Errorf("%.60q: %v", text, err)
		}
		inputs, _, _ := strings.Cut(text, "\ntables:")
		inputs, _, _ = strings.Cut(inputs, "\ncases:")
		for _, at := range key.FindAllStringIndex(inputs, 3) {
			// A custom policy's keys are the user's own.
			isOwnKey := text[at[0]:at[1]] == "solve:" && strings.Contains(text, "model: custom")
			if !isOwnKey && checkSchema(text[:at[0]]+"x"+text[at[0]:]) == nil {
				t.Errorf("%.60q: a mistyped %s passes", text, text[at[0]:at[1]])
			}
		}
	}
	for _, wrong := range []string{"model: none", "{model: pricing, policy: {solve: joint}}", "{model: geometric, policy: {early: 1.5}}", "{model: order-up-to, buyers: [{demand: -1}]}"} {
		if checkSchema(wrong) == nil {
			t.Errorf("%s passes", wrong)
		}
	}
}

func TestTheSchemaWantsAModelWhereTheLoaderDoes(t *testing.T) {
	const inputs = `
vendor: {production_rate: 3200, setup_cost: 400, holding_cost: 4}
buyers: [{demand: 1000, order_cost: 25, holding_cost: 5}]
policy: {solve: joint, early: 1, late: 3}
`
	for text, valid := range map[string]bool{
		"model: consignment":       true,
		"":                         false,
		"model:":                   false,
		"mdel: consignment":        false,
		"model: consignmnet":       false,
		"<<: {model: consignment}": true,

		"cases: []":                                                false,
		"cases: [{set: {model: consignment}}]":                     true,
		"cases: {set: {model: consignment}}":                       true,
		"cases: [{set: {mdel: consignment}}]":                      false,
		"cases: [{set: {model: consignmnet}}]":                     false,
		"cases: [{set: {model: consignment}}, {name: b}]":          false,
		"cases: [{set: {model: consignment}}]\nmodel:":             true,
		"cases: [{set: {model: consignment}}]\nmdel: consignment":  false,
		"cases: [{set: {model: consignment}}]\nclaims: []":         false,
		"cases: [{set: {model: consignmnet}}]\nmodel: consignment": false,
		"cases: [{set: {model: null}}]\nmodel: consignment":        false,

		"tables: [{set: {model: consignment}, rows: [[{}]]}]":                true,
		"tables: [{set: {model: consignment}, rows: []}]":                    false,
		"tables: [{set: {model: consignmnet}, rows: [[{}]]}]":                false,
		"tables: [{rows: [[{model: consignment}]]}]":                         true,
		"tables: [{rows: [[{model: consignmnet}]]}]":                         false,
		"tables: [{rows: [[{model: consignment}], [{}]]}]":                   false,
		"tables: {inputs: model, rows: [[consignment]]}":                     true,
		"tables: {inputs: model, rows: [[consignmnet]]}":                     false,
		"tables: [{inputs: [policy.late], rows: [[2]]}]":                     false,
		"tables: [{inputs: [policy.late, model], rows: [[2, consignment]]}]": true,
		"tables: [{inputs: [policy.late, model], rows: [[2, consignmnet]]}]": false,
		"tables: [{inputs: [policy.late, model], rows: [[2, null]]}]":        false,
	} {
		if _, err := scenarios.Read("test", strings.NewReader(inputs+text)); (err == nil) != valid {
			t.Errorf("%q: the loader gives %v", text, err)
		}
		if err := checkSchema(inputs + text); (err == nil) != valid {
			t.Errorf("%q: the schema gives %v", text, err)
		}
	}
}

// cutFormula returns a piece of a formula that YAML has cut at a comma, or "". In a list, such as an event's do, the
// pieces are valid entries, so the schema does not notice.
func cutFormula(n *yaml.Node) string {
	for _, child := range n.Content {
		isPlain := child.Kind == yaml.ScalarNode && child.Style == 0
		isOpen := strings.Count(child.Value, "(") > strings.Count(child.Value, ")")
		if n.Style&yaml.FlowStyle != 0 && isPlain && isOpen {
			return child.Value
		}
		if piece := cutFormula(child); piece != "" {
			return piece
		}
	}
	return ""
}

func TestPublishedScenariosAreStandardYAML(t *testing.T) {
	files := map[string]string{}
	for _, path := range append(Must(filepath.Glob("builtin/*.yaml")), Must(filepath.Glob("../examples/*.yaml"))...) {
		files[path] = string(Must(os.ReadFile(path)))
	}
	onDisk := len(files)
	block := regexp.MustCompile("(?ms)^```yaml\n(.*?)^```$")
	for _, page := range append(Must(filepath.Glob("../docs/*.md")), "../README.md") {
		for i, found := range block.FindAllStringSubmatch(string(Must(os.ReadFile(page))), -1) {
			files[fmt.Sprintf("%s, block %d", page, i+1)] = found[1]
		}
	}
	if len(files) == onDisk {
		t.Error("found no scenario in the manual")
	}
	for name, text := range files {
		if err := checkSchema(text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		var document yaml.Node
		if err := yaml.Unmarshal([]byte(text), &document); err != nil {
			t.Fatal(err)
		}
		if piece := cutFormula(&document); piece != "" {
			t.Errorf("%s: the formula that starts %q needs quotes", name, piece)
		}
	}
}

func TestOnlyTheLoaderTakesAnUnquotedComma(t *testing.T) {
	const text = `
model: custom
state: {I: {start: 0, rate: -1}}
events: {order: {when: I <= 0, do: [I += 2]}}
cycle: order
costs: {h: {per: time, amount: max(I, 0)}}`
	Must(scenarios.Read("test", strings.NewReader(text)))
	Refused(t, checkSchema(text), `"0)"`)
	if err := checkSchema(strings.Replace(text, "max(I, 0)", "'max(I, 0)'", 1)); err != nil {
		t.Error(err)
	}
}

func TestAVersionDirectiveIsAccepted(t *testing.T) {
	goyal := string(Must(scenarios.BuiltinText("goyal")))
	for _, head := range []string{"%YAML 1.2\n---\n", "# mine\r\n%YAML 1.1 # old\r\n---\r\n", "\ufeff%YAML 1.2\n%TAG ! tag:example.com,2000:\n---\n"} {
		Near(t, "demand", Must(scenarios.Read("test", strings.NewReader(head+goyal)))[0].Buyers[0].Demand, 1000, 0)
		_, err := scenarios.Read("test", strings.NewReader(head+"model: none"))
		Refused(t, err, fmt.Sprintf("test:%d:", strings.Count(head, "\n")+1))
	}
}
