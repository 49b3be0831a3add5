package scenarios_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
)

func ExampleScenario_With() {
	all, _ := scenarios.Load("goyal")
	busier, _ := all[0].With(scenarios.Set("buyer.1.demand", 1200))
	fmt.Println(all[0].Buyers[0].Demand, busier.Buyers[0].Demand)

	_, err := all[0].With(scenarios.Set("policy.late", 2.5))
	fmt.Println(err)
	// Output:
	// 1000 1200
	// goyal: policy.late: 2.5 is not allowed; expected a whole number from 0 to 10000000
}

const good = `model: consignment
vendor: {production_rate: 3200, setup_cost: 400, shipment_cost: 25, holding_cost: 4}
buyers:
  - {demand: 1000, order_cost: 25, holding_cost: 5}
policy: {solve: joint, early: 1, late: 3}
title: Café
`

func read(text string) ([]*scenarios.Scenario, error) {
	return scenarios.Read("f.yaml", strings.NewReader(text))
}

func TestBadInputIsLocated(t *testing.T) {
	for _, c := range [][3]string{
		{"order_cost", "order_cots", `f.yaml:4: buyer.1.order_cots: unknown key "order_cots" (did you mean "order_cost"?); allowed: demand,`},
		{"setup_cost: 400, ", "", "f.yaml:2: vendor.setup_cost: missing key; expected a number, 0 or more"},
		{"title: Café", "model: pricing", "f.yaml:6: model: duplicate key: it is already set on line 1"},
		{"1000", ".nan", `f.yaml:4: buyer.1.demand: ".nan" is not a finite number`},
		{"1000", "-5", "f.yaml:4: buyer.1.demand: -5 is not allowed; expected a number above 0"},
		{"1000", "1e300", "out of range"},
		{"1000", "0x10", "not a finite number"},
		{"1000", "1,000", "no thousands separator"},
		{"late: 3", "late: 2.5", "f.yaml:5: policy.late: 2.5 is not allowed; expected a whole number"},
		{"late: 3", "late: 1e12", "from 0 to 10000000"},
		{"late: 3", "late_size: 3", "solve: joint finds this value"},
		{"solve: joint, ", "", "policy.early_size: missing key"},
		{"joint", "jiont", `did you mean "joint"`},
		{"consignment", "eoq", "f.yaml:1: model: unknown value"},
		{"  - {", "\t- {", "not tabs"},
		{"title: Café", "format: 2", "this version of stocktake reads format 1"},
		{"title: Café", "---\nmodel: pricing", "one document"},
		{"title: Café", "claims: [{quantity: total.cost}]", "needs a value or a formula"},
		{"title: Café", "claims: [{quantity: total.cost, formula: 2*x}]", `f.yaml:6: claims.1.formula: column 3: unknown symbol "x"`},
		{"title: Café", "symbols: {a: b + 1, b: 2*a}", "defined by itself"},
		{"title: Café", "ranges: {policy.late: [1, 2.5]}", "ranges.policy.late"},
		{"title: Café", "ranges: {buyer.1.demand: [9, 1]}", "low at most high"},
		{"title: Café", "ranges: {buyer.2.demand: [1, 9]}", "no entry"},
		{"title: Café", "cases: [{name: a}, {name: a}]", "two cases have this name"},
		{"title: Café", "tables: [{inputs: [policy.late], claims: [total.cost], rows: [[1]]}]", "expected a list of 2 cells"},
		{"title: Café", "title: " + strings.Repeat("[", 30) + strings.Repeat("]", 30), "at most 20 deep"},
		{"title: Café", "title: " + strings.Repeat("x", 9<<20), "limit of 8 MB"},
		{good, "", "expected a scenario"},
	} {
		_, err := read(strings.Replace(good, c[0], c[1], 1))
		if Refused(t, err, c[2]); !errors.As(err, new(*scenarios.Error)) {
			t.Errorf("%v is not a *scenarios.Error", err)
		}
	}
}

func TestAnAliasBombIsRefused(t *testing.T) {
	text := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 9; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 30))
	}
	_, err := read(text)
	Refused(t, err, "aliases expanded")
	_, err = read("a: &a [*a]")
	Refused(t, err, "deep")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := Must(read(good))[0]
	for name, text := range map[string]string{
		"BOM":            "\ufeff" + good,
		"CRLF":           strings.ReplaceAll(good, "\n", "\r\n"),
		"UTF-16":         Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(good)),
		"UTF-16, no BOM": Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(good)),
		"Windows-1252":   Must(charmap.Windows1252.NewEncoder().String(good)),
		"no-break space": strings.ReplaceAll(good, " ", "\u00a0"),
		"capitals":       strings.NewReplacer("joint", "Joint", "consignment", "CONSIGNMENT").Replace(good),
		"leading zero":   strings.Replace(good, "25", "025", 1),
		"JSON": `{"title": "Café", "model": "consignment", "policy": {"solve": "joint", "early": 1, "late": 3},
	"vendor": {"production_rate": 3.2e3, "setup_cost": 400, "shipment_cost": 25, "holding_cost": 4},
	"buyers": [{"demand": 1000, "order_cost": 25, "holding_cost": 5}]}`,
	} {
		all, err := read(text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := all[0]; got.Title != want.Title || *got.Vendor != *want.Vendor || !reflect.DeepEqual(got.Buyers, want.Buyers) || !reflect.DeepEqual(got.Policy, want.Policy) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestJSONEscapes(t *testing.T) {
	s := Must(read(`{"model": "bargaining", "title": "\u00e9 \ud83d\udce6 \\ud83d\\udce6 \/",
		"policy": {"buyer_own_cost": 1, "buyer_other_cost": 2, "vendor_own_cost": 1, "vendor_other_cost": 2}}`))[0]
	if s.Title != `é 📦 \ud83d\udce6 /` {
		t.Error(s.Title)
	}
}

func TestSettings(t *testing.T) {
	s := Must(scenarios.Builtin("zavanella-cases"))[3]
	changed := Must(s.With(scenarios.Set("buyer.i.holding_cost", 9), scenarios.Set("T", 2), scenarios.Setting{Key: "policy.shipments", Value: "[4, 5]"}))
	if got := fmt.Sprint(changed.Buyers[0].HoldingCost, changed.Buyers[1].HoldingCost, *changed.Policy.Cycle, changed.Policy.Shipments); got != "9 9 2 [4 5]" {
		t.Error(got)
	}
	if len(changed.Ranges) != len(s.Ranges)-5 || s.Buyers[0].HoldingCost != 4 {
		t.Errorf("the inputs that were set should leave the ranges, and the original stay as it was: %+v", changed.Ranges)
	}
	_, err := s.With(scenarios.Set("vendr.setup_cost", 1))
	Refused(t, err, `did you mean "vendor"`)
}

func TestAHistoryIsFoundBesideItsScenario(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"sales.csv": "date,bolts,nuts\n2024-01-01,3,1\n2024-01-02,5,0\n2024-01-04,4,2\n",
		"s.yaml":    "{model: order-up-to, policy: {review: 1, level: 9}, buyers: [{demand_history: {file: sales.csv, item: bolts}, order_cost: 1, holding_cost: 1}]}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s := Must(scenarios.Load(filepath.Join(dir, "s.yaml")))[0]
	if got := fmt.Sprint(s.Buyers[0].History); got != "[3 5 0 4]" {
		t.Error(got)
	}
	_, err := s.With(scenarios.Setting{Key: "buyer.1.demand_history.item", Value: "bolt"})
	Refused(t, err, `did you mean "bolts"`)
}

func FuzzRead(f *testing.F) {
	for _, name := range scenarios.Builtins() {
		if text := Must(scenarios.BuiltinText(name)); len(text) < 3000 {
			f.Add(text)
		}
	}
	f.Add([]byte(strings.Replace(good, "consignment", "schedule", 1) + "symbols: {n: 2}\npolicy: {shipments: [{at: j, size: 2*n, repeat: n}], opening: [n]}"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if bytes.Contains(text, []byte("demand_history")) {
			t.Skip("this would read other files")
		}
		all, err := scenarios.Read("f", bytes.NewReader(text))
		if err != nil && !errors.As(err, new(*scenarios.Error)) {
			t.Fatalf("%v is not a *scenarios.Error", err)
		}
		for _, s := range all {
			if _, err := s.With(); err != nil {
				t.Fatalf("a scenario that was read cannot be copied: %v", err)
			}
		}
	})
}
