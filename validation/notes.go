package validation

import (
	"fmt"
	"strings"
)

// noteSet gathers notes, and says each once for all the scenarios that share it.
type noteSet struct {
	texts []string            // in the order met
	names map[string][]string // the scenarios of each text
}

func (n *noteSet) add(scenario string, notes []string) {
	for _, text := range notes {
		if n.names == nil {
			n.names = map[string][]string{}
		}
		names := n.names[text]
		if names == nil {
			n.texts = append(n.texts, text)
		}
		if names == nil || names[len(names)-1] != scenario {
			n.names[text] = append(names, scenario)
		}
	}
}

// lines puts the names of its scenarios before each note, unless all of them share it.
func (n *noteSet) lines(scenarioCount int) []string {
	lines := []string{}
	for _, text := range n.texts {
		if names := n.names[text]; len(names) != scenarioCount {
			text = listBriefly(names, " and ") + ": " + text
		}
		lines = append(lines, text)
	}
	return lines
}

// maxListed is the most entries of a list in a note.
const maxListed = 3

// listBriefly joins names with commas. In a long list, the last entry counts the rest, and follows conjunction.
func listBriefly(names []string, conjunction string) string {
	if len(names) <= maxListed {
		return strings.Join(names, ", ")
	}
	shown := names[:maxListed-1]
	return fmt.Sprintf("%s%s%d more", strings.Join(shown, ", "), conjunction, len(names)-len(shown))
}
