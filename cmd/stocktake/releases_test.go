package main

// Every scenario that a release shipped must keep the exit status that its validate gave. testdata/releases has an
// archive for each release.
//
// Validating them all in full takes minutes, so that is done only with -full-releases. By default each formula is
// tried at a few points, and with no probes, which never change a status. A file that needs its full run is given a
// token one, which shows only that all its claims can still be evaluated.

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	. "example.com/stocktake.git/internal/testkit"
	"example.com/stocktake.git/scenarios"
	"example.com/stocktake.git/validation"
)

var fullReleases = flag.Bool("full-releases", false, "validate the scenarios of earlier releases in full")

// releasedFile is a scenario file as a release shipped it.
type releasedFile struct {
	release, name string
	text          []byte
	status        int
	long          bool // only a full run reaches the status
}

// releasedFiles lists each file once, under the first release that had it with that text and status.
func releasedFiles(t *testing.T) (files []releasedFile) {
	t.Helper()
	latest := map[string]releasedFile{}
	for _, path := range Must(filepath.Glob("testdata/releases/*.txtar")) {
		archive := Must(txtar.ParseFile(path))
		stored := map[string][]byte{}
		for _, file := range archive.Files {
			stored[file.Name] = file.Data
		}
		for line := range strings.Lines(string(archive.Comment)) {
			words := strings.Fields(line)
			if len(words) == 0 || words[0] == "#" {
				continue
			}
			file := releasedFile{
				release: strings.TrimSuffix(filepath.Base(path), ".txtar"),
				name:    words[1],
				text:    stored[words[1]],
				status:  Must(strconv.Atoi(words[0])),
				long:    words[len(words)-1] == "long",
			}
			delete(stored, file.name)
			if file.text == nil {
				earlier, found := latest[file.name]
				if !found {
					t.Fatalf("%s lists %s, which is not stored", path, file.name)
				}
				if earlier.status == file.status {
					continue
				}
				file.text = earlier.text
			}
			latest[file.name] = file
			files = append(files, file)
		}
		for name := range stored {
			t.Errorf("%s gives no status for %s", path, name)
		}
	}
	if len(files) == 0 {
		t.Fatal("no release is stored")
	}
	return files
}

func TestReleasedScenariosKeepTheirStatus(t *testing.T) {
	for _, file := range releasedFiles(t) {
		t.Run(file.release+"/"+file.name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), file.name)
			if err := os.WriteFile(path, file.text, 0o600); err != nil {
				t.Fatal(err)
			}
			var status int
			switch {
			case *fullReleases:
				status = run(t.Context(), []string{"validate", path}, nil, io.Discard, t.Output())
			case file.long:
				validateWithinRanges(t, path, validation.Options{Points: 2, Replications: 2, Precision: 0.05})
				return
			default:
				status = statusOfReport(validateWithinRanges(t, path, validation.Options{Points: 8}))
			}
			if status != file.status {
				t.Errorf("exit status %d, want %d", status, file.status)
			}
		})
	}
}

func validateWithinRanges(t *testing.T, path string, options validation.Options) *validation.Report {
	t.Helper()
	all, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	options.Seed = 1 // as in the command
	options.WithinRanges = true
	report, err := validation.Validate(t.Context(), all, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func statusOfReport(report *validation.Report) int {
	switch {
	case report.Count(validation.Differs) > 0:
		return exitDiffers
	case report.Count(validation.Inconclusive) > 0:
		return exitInconclusive
	}
	return exitOK
}
