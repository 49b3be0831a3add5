//go:build !wasm

package history_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/stocktake.git/internal/history/xlsx/xlsxtest"
)

func goCommand(t *testing.T, env []string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "go", args...)
	command.Env = append(os.Environ(), env...)
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

func TestWebAssemblyLinksNoWorkbookReader(t *testing.T) {
	const module = "example.com/stocktake.git"
	for _, system := range []string{"js", "wasip1"} {
		env := []string{"GOARCH=wasm", "GOOS=" + system}
		linked := strings.Fields(goCommand(t, env, "list", "-deps", module+"/validation"))
		if !slices.Contains(linked, module+"/internal/history") {
			t.Errorf("%s does not read histories at all", system)
		}
		for _, name := range linked {
			if name == "net/http" || strings.Contains(name, "excelize") || strings.HasSuffix(name, "/xlsx") {
				t.Errorf("%s links %s", system, name)
			}
		}
	}
}

// The program is built apart, since a test's own imports could supply what it lacks.
func TestImportingScenariosIsEnoughToReadAWorkbook(t *testing.T) {
	const scenario = `{model: order-up-to, policy: {review: 1, level: 9},
  buyers: [{demand_history: sales.xlsx, order_cost: 1, holding_cost: 1}]}`
	dir := t.TempDir()
	for name, data := range map[string][]byte{
		"sales.xlsx": xlsxtest.Book{Rows: xlsxtest.Grid("week|sales;1|3;2|5;4|4")}.Bytes(),
		"shop.yaml":  []byte(scenario),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got := goCommand(t, nil, "run", "./testdata/load", filepath.Join(dir, "shop.yaml")); got != "[3 5 0 4]\n" {
		t.Error(got)
	}
}
