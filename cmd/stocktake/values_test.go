package main

import (
	"reflect"
	"slices"
	"testing"

	"github.com/alecthomas/kong"

	. "example.com/stocktake.git/internal/testkit"
)

func TestEveryFlagIsStrict(t *testing.T) {
	parser := kong.Must(&commandLine{}, strictValues()...)
	for _, command := range parser.Model.Children {
		for _, flag := range slices.DeleteFunc(slices.Clone(command.Flags), (*kong.Flag).IsBool) {
			parse := func(args ...string) error {
				return Must(kong.Trace(parser, append([]string{command.Name, "--" + flag.Name}, args...))).Error
			}
			for _, rest := range [][]string{nil, {"--format", "csv"}, {"--format=csv"}, {"-h"}, {"--"}} {
				Refused(t, parse(rest...), "--"+flag.Name+": missing value")
			}
			kind := flag.Target.Type()
			if kind.Kind() == reflect.Pointer {
				kind = kind.Elem()
			}
			if zero := reflect.Zero(kind); flag.Enum != "" || !zero.CanInt() && !zero.CanUint() && !zero.CanFloat() {
				continue
			}
			for _, text := range []string{"0x", "0b2", "_1", "1__0", "1,000", "NaN", "Inf", "-Inf", "1e999", ""} {
				Refused(t, parse(text), "--"+flag.Name, "decimal")
			}
			accepted := []string{"09", "1_000", "0x10", "0b1", "0o7"}
			if reflect.Zero(kind).CanFloat() {
				accepted = []string{"09", "1_000", "0x1p4", "1e3"}
			}
			for _, text := range accepted {
				if err := parse(text); err != nil {
					t.Error(err)
				}
			}
		}
	}
}
