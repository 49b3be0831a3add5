package main

import (
	"errors"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"stocktake": main}) }

func TestScripts(t *testing.T) {
	setup := func(env *testscript.Env) error {
		examples, err := filepath.Abs("../../examples")
		env.Setenv("EXAMPLES", examples)
		return err
	}
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: setup, RequireExplicitExec: true, Condition: builtWith, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits STATUS ARG… runs stocktake, and wants that status.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if got := strconv.Itoa(statusOf(ts.Exec("stocktake", args[1:]...))); got != args[0] {
				ts.Fatalf("exit status %s, want %s", got, args[0])
			}
			if strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
				ts.Fatalf("a stack trace")
			}
		},
		// fits [LINES] wants the last output within 100 columns, and so many lines.
		"fits": func(ts *testscript.TestScript, _ bool, args []string) {
			lines := strings.Split(ts.ReadFile("stdout"), "\n")
			for _, line := range lines {
				if runewidth.StringWidth(line) > 100 {
					ts.Fatalf("too wide: %s", line)
				}
			}
			if most, _ := strconv.Atoi(strings.Join(args, "")); most > 0 && len(lines) > most {
				ts.Fatalf("%d lines", len(lines))
			}
		},
	}})
}

// builtWith reports whether the test was built with a flag, such as race.
func builtWith(flag string) (bool, error) {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-" + flag, Value: "true"}), nil
}

func statusOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}
