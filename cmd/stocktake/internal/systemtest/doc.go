// Package systemtest opens the command's output in the programs that it is meant
// for. Its tests need Chromium, TeX Live and Poppler, and run with -tags system.
package systemtest
