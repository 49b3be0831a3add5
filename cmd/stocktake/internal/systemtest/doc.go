// Package systemtest opens the command's output in the programs that it is meant
// for. Its tests need Chromium and pdflatex, and run with -tags system.
package systemtest
