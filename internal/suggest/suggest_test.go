package suggest_test

import (
	"testing"

	"example.com/stocktake.git/internal/suggest"
)

func TestNearnessCountsCharactersAndNotBytes(t *testing.T) {
	for typed, want := range map[string]string{"notwork": ` (did you mean "network"?)`, "ｎｅｔｗｏｒｋ": "", "модель": ""} {
		if got := suggest.Hint(typed, []string{"custom", "network"}); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
