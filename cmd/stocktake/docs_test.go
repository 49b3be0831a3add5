package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

var (
	fenced   = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	fileName = regexp.MustCompile(`^# (\S+\.yaml)\n`)
	status   = regexp.MustCompile(`# exits (\d)`)
	link     = regexp.MustCompile(`\]\(([^)#]+)[^)]*\)`)
)

// A yaml block that starts with its name is saved, an sh block is run, and each
// line of a text block must be in what the last sh block printed. Console blocks
// are the ones that .ci/run or a script test takes care of.
func TestTheManualsCommands(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands need a POSIX shell")
	}
	for _, page := range append(Must(filepath.Glob("../../docs/*.md")), "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			followPage(t, page)
		})
	}
}

func followPage(t *testing.T, page string) {
	t.Helper()
	text, dir, output := string(Must(os.ReadFile(page))), t.TempDir(), ""
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	for _, target := range link.FindAllStringSubmatch(text, -1) {
		if _, err := os.Stat(filepath.Join(filepath.Dir(page), target[1])); err != nil {
			t.Error(err)
		}
	}
	for _, block := range fenced.FindAllStringSubmatch(text, -1) {
		switch kind, body := block[1], block[2]; {
		case kind == "yaml" && fileName.MatchString(body):
			if err := os.WriteFile(filepath.Join(dir, fileName.FindStringSubmatch(body)[1]), []byte(body), 0o600); err != nil {
				t.Fatal(err)
			}
		case kind == "sh":
			output = runBlock(t, dir, body)
		case kind == "text":
			for line := range strings.Lines(body) {
				if line = strings.TrimSpace(line); line != "…" && !strings.Contains(output, line) {
					t.Errorf("the line %q is not in:\n%s", line, output)
				}
			}
		}
	}
}

func runBlock(t *testing.T, dir, script string) string {
	t.Helper()
	want := 0
	if stated := status.FindStringSubmatch(script); stated != nil {
		want = Must(strconv.Atoi(stated[1]))
	}
	command := exec.CommandContext(t.Context(), "sh", "-ec", strings.ReplaceAll(script, "go run ./cmd/stocktake", "stocktake"))
	command.Dir = dir
	output, err := command.CombinedOutput()
	if statusOf(err) != want {
		t.Errorf("%s\nexit status %d, want %d:\n%s", script, statusOf(err), want, output)
	}
	return string(output)
}
