//go:build unix

package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "example.com/stocktake.git/internal/testkit"
)

var longSweep = []string{"sweep", "goyal", "--vary", "vendor.setup_cost=1:9e6", "--format", "csv"}

func start(t *testing.T, command *exec.Cmd) *bytes.Buffer {
	t.Helper()
	var stderr bytes.Buffer
	if command.Stderr = &stderr; command.Start() != nil {
		t.Fatal("the command did not start")
	}
	return &stderr
}

func TestCtrlCLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.csv")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "stocktake", append(longSweep, "--out", path)...)
	stderr := start(t, command)
	for writing := false; !writing; time.Sleep(10 * time.Millisecond) {
		for _, temporary := range Must(filepath.Glob(filepath.Join(dir, ".*.tmp"))) {
			info, err := os.Stat(temporary)
			writing = err == nil && info.Size() > 0
		}
	}
	_ = command.Process.Signal(os.Interrupt) // the status below shows whether it arrived
	if got := statusOf(command.Wait()); got != exitInterrupted || stderr.String() != "stocktake: interrupted\n" {
		t.Errorf("status %d: %s", got, stderr)
	}
	if string(Must(os.ReadFile(path))) != "old" || len(Must(os.ReadDir(dir))) != 1 {
		t.Errorf("left behind: %v", Must(os.ReadDir(dir)))
	}
}

func TestCtrlCEndsAWaitForInput(t *testing.T) {
	command := exec.CommandContext(t.Context(), "stocktake", "validate", "-")
	input := Must(command.StdinPipe())
	stderr := start(t, command)
	Must(io.WriteString(input, strings.Repeat("#\n", 1<<20))) // this returns once the command is reading
	_ = command.Process.Signal(os.Interrupt)                  // the status below shows whether it arrived
	if got := statusOf(command.Wait()); got != exitInterrupted {
		t.Errorf("status %d: %s", got, stderr)
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	command := exec.CommandContext(t.Context(), "stocktake", longSweep...)
	output := Must(command.StdoutPipe())
	stderr := start(t, command)
	Must(output.Read(make([]byte, 1)))
	_ = output.Close() // it was only read
	if err := command.Wait(); err == nil || stderr.Len() > 0 {
		t.Errorf("%v: %s", err, stderr)
	}
}

func TestAFileThatCannotGrowIsNotLeft(t *testing.T) {
	dir := t.TempDir()
	command := exec.CommandContext(t.Context(), "sh", append([]string{"-c", `ulimit -f 8; exec stocktake "$@" --out out.csv`, "sh"}, longSweep...)...)
	command.Dir = dir
	stderr := start(t, command)
	if got := statusOf(command.Wait()); got != exitError || !strings.Contains(stderr.String(), "cannot write out.csv") || len(Must(os.ReadDir(dir))) > 0 {
		t.Errorf("status %d, files %v: %s", got, Must(os.ReadDir(dir)), stderr)
	}
}
