package scenarios_test

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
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

func TestTheSchemaAgreesWithTheLoader(t *testing.T) {
	var schema jsonschema.Schema
	if err := json.Unmarshal(scenarios.Schema(), &schema); err != nil {
		t.Fatal(err)
	}
	resolved := Must(schema.Resolve(nil))
	check := func(text string) error {
		var value any
		if err := yaml.Unmarshal([]byte(text), &value); err != nil {
			return err
		}
		return resolved.Validate(asJSON(value))
	}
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
		if err := check(text); err != nil {
			t.Errorf("%.60q: %v", text, err)
		}
		inputs, _, _ := strings.Cut(text, "\ntables:")
		inputs, _, _ = strings.Cut(inputs, "\ncases:")
		for _, at := range key.FindAllStringIndex(inputs, 3) {
			// A custom policy's keys are the user's own.
			if check(text[:at[0]]+"x"+text[at[0]:]) == nil && (text[at[0]:at[1]] != "solve:" || !strings.Contains(text, "model: custom")) {
				t.Errorf("%.60q: a mistyped %s passes", text, text[at[0]:at[1]])
			}
		}
	}
	for _, wrong := range []string{"model: none", "{model: pricing, policy: {solve: joint}}", "{model: geometric, policy: {early: 1.5}}", "{model: order-up-to, buyers: [{demand: -1}]}"} {
		if check(wrong) == nil {
			t.Errorf("%s passes", wrong)
		}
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
