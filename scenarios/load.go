package scenarios

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.com/stocktake.git/internal/suggest"
	"example.com/stocktake.git/internal/textfile"
)

//go:embed builtin/*.yaml
var builtin embed.FS

// Builtins returns the names of the built-in scenario files, sorted.
func Builtins() []string {
	entries, _ := builtin.ReadDir("builtin") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".yaml")
	}
	slices.Sort(names)
	return names
}

// BuiltinText returns a built-in scenario file as it is written.
func BuiltinText(name string) ([]byte, error) {
	if !slices.Contains(Builtins(), name) {
		return nil, errors.New(suggest.Unknown("built-in scenario", name, Builtins()))
	}
	return builtin.ReadFile("builtin/" + name + ".yaml")
}

// Builtin returns the scenarios of a built-in file.
func Builtin(name string) ([]*Scenario, error) {
	text, err := BuiltinText(name)
	if err != nil {
		return nil, err
	}
	return parse(bytes.NewReader(text), origin{ref: name})
}

// Load returns the scenarios of the file at ref or, if there is no such file,
// of the built-in one of that name. Bad input gives an *[Error].
func Load(ref string) ([]*Scenario, error) {
	if info, err := os.Stat(ref); (err != nil || info.IsDir()) && slices.Contains(Builtins(), ref) {
		return Builtin(ref)
	}
	file, err := os.Open(ref)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, &Error{File: ref, Reason: fmt.Sprintf("no such file or built-in scenario%s", suggest.Hint(ref, Builtins()))}
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	return parse(file, origin{ref: ref, dir: filepath.Dir(ref)})
}

// Read is [Load] for YAML or JSON from a reader. name stands for it in results
// and errors.
func Read(name string, input io.Reader) ([]*Scenario, error) { return parse(input, origin{ref: name}) }

func parse(input io.Reader, from origin) ([]*Scenario, error) {
	text, err := io.ReadAll(textfile.NewReader(input, maxFileBytes))
	if err != nil {
		return nil, &Error{File: from.ref, Reason: err.Error()}
	}
	// Text pasted from a web page or a PDF is often spaced with no-break spaces.
	tree, fault := parseTree(joinSurrogates(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))))
	if fault != nil {
		fault.File = from.ref
		return nil, fault
	}
	if tree.kind != mapNode {
		return nil, &Error{from.ref, tree.line, "", "expected a scenario, with model, buyers and policy, and found " + tree.describe()}
	}
	from.scopes = new(sync.Map)
	name := filepath.Base(from.ref)
	if name == "-" {
		name = "stdin"
	}
	return expand(&Scenario{Name: strings.TrimSuffix(name, filepath.Ext(name)), origin: &from, tree: tree})
}

var jsonEscape = regexp.MustCompile(`(?i)\\\\|\\ud[89ab]..\\ud[c-f]..`)

// joinSurrogates spells out the one kind of JSON escape that YAML lacks.
func joinSurrogates(text []byte) []byte {
	if !json.Valid(text) {
		return text
	}
	return jsonEscape.ReplaceAllFunc(text, func(escape []byte) []byte {
		var character string
		if len(escape) == 2 || json.Unmarshal(slices.Concat([]byte(`"`), escape, []byte(`"`)), &character) != nil {
			return escape
		}
		return []byte(character)
	})
}
