package formula

import (
	"fmt"
	"slices"
	"strings"
)

// PerBuyer reports whether a path stands for each buyer in turn.
func PerBuyer(path string) bool {
	section, rest, _ := strings.Cut(path+".", ".")
	if slices.Contains([]string{"buyer", "buyers", "stage", "stages"}, section) {
		return strings.Contains("."+rest, ".i.")
	}
	// Straight after any other section stands a name, as in parameter.i.
	return strings.Contains(rest, ".i.")
}

// ForBuyer puts a buyer's number in place of the i of a path.
func ForBuyer(path string, number int) string {
	return strings.TrimSuffix(strings.Replace(path+".", ".i.", fmt.Sprintf(".%d.", number), 1), ".")
}
