package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// expandPatterns does for file arguments what a POSIX shell would have done, as
// those of Windows do not. A name that exists is no pattern.
func expandPatterns(arguments []string) (names []string, err error) {
	for _, argument := range arguments {
		if _, err := os.Lstat(argument); err == nil || !strings.ContainsAny(argument, "*?[") {
			names = append(names, argument)
			continue
		}
		matches, err := filepath.Glob(strings.ReplaceAll(argument, "[!", "[^"))
		if err != nil {
			return nil, fmt.Errorf("%s: no such file, and a %w", argument, err)
		}
		matches = slices.DeleteFunc(matches, func(match string) bool { return hiddenFrom(argument, match) })
		if len(matches) == 0 {
			return nil, fmt.Errorf("%s: no file matches this pattern", argument)
		}
		names = append(names, matches...)
	}
	return names, nil
}

// hiddenFrom reports whether a wildcard stood for a leading dot, such as that of
// the temporary file that a killed run leaves.
func hiddenFrom(pattern, match string) bool {
	for ; match != filepath.Dir(match); pattern, match = filepath.Dir(pattern), filepath.Dir(match) {
		if strings.HasPrefix(filepath.Base(match), ".") && !strings.HasPrefix(filepath.Base(pattern), ".") {
			return true
		}
	}
	return false
}
