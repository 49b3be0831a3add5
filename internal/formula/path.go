package formula

// A path such as buyer.1.demand names a number of a scenario. With i in place of
// a buyer's number, it names that number for each buyer in turn.

import (
	"strconv"
	"strings"
)

// PerBuyer reports whether a path stands for each buyer in turn.
func PerBuyer(path string) bool { return buyerIndex(path) >= 0 }

// ForBuyer puts a buyer's number in place of the i of a path. It leaves a path
// that is not [PerBuyer] as it is.
func ForBuyer(path string, number int) string {
	at := buyerIndex(path)
	if at < 0 {
		return path
	}
	return path[:at] + strconv.Itoa(number) + path[at+1:]
}

// buyerIndex returns the offset of the first i that stands for a buyer's number, or -1.
func buyerIndex(path string) int {
	section, rest, _ := strings.Cut(path, ".")
	switch section {
	case "buyer", "buyers", "stage", "stages":
	default:
		// Straight after any other section stands a name, as in parameter.i.
		_, rest, _ = strings.Cut(rest, ".")
	}
	for rest != "" {
		segment, after, _ := strings.Cut(rest, ".")
		if segment == "i" {
			return len(path) - len(rest)
		}
		rest = after
	}
	return -1
}
