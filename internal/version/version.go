// Package version names this release.
package version

// Number is recorded in every result.
const Number = "0.1.0"
