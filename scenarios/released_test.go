package scenarios_test

import (
	"os"
	"os/exec"
	"testing"

	. "example.com/stocktake.git/internal/testkit"
)

func TestAProgramOfTheSecondReleaseStillWorks(t *testing.T) {
	got, err := exec.CommandContext(t.Context(), "go", "run", "./testdata/release-2").CombinedOutput()
	want := Must(os.ReadFile("testdata/release-2/output.txt"))
	if err != nil || string(got) != string(want) {
		t.Errorf("%v: it printed\n%s\nwant\n%s", err, got, want)
	}
}
