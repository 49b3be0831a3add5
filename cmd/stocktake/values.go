package main

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/alecthomas/kong"
)

// strictValues makes every number finite, and a missing value an error. It goes
// by type, so that a new flag needs nothing.
func strictValues() []kong.Option {
	options := []kong.Option{kong.WithHyphenPrefixedParameters(true), kong.PostBuild(requireValues)}
	register := func(mapper kong.Mapper, kinds ...reflect.Kind) {
		for _, kind := range kinds {
			options = append(options, kong.KindMapper(kind, mapper))
		}
	}
	register(number(parseInt, reflect.Value.SetInt),
		reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64)
	register(number(parseUint, reflect.Value.SetUint),
		reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64)
	register(number(parseFloat, reflect.Value.SetFloat), reflect.Float32, reflect.Float64)
	return options
}

func number[T any](parse func(text string, bits int) (T, error), set func(reflect.Value, T)) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		token, err := ctx.Scan.PopValue("number")
		if err != nil {
			return err
		}
		x, err := parse(token.String(), target.Type().Bits())
		if err == nil {
			set(target, x)
		}
		return err
	}
}

// requireValues wraps the mapper of each flag that takes a value.
func requireValues(parser *kong.Kong) error {
	// The visit fills this before any mapper runs.
	reserved := map[string]bool{"--": true}
	isFlag := func(word string) bool {
		name, _, _ := strings.Cut(word, "=")
		return reserved[name]
	}
	return kong.Visit(parser.Model, func(node kong.Visitable, next kong.Next) error {
		flag, ok := node.(*kong.Flag)
		if !ok {
			return next(nil)
		}
		reserved["--"+flag.Name] = true
		if flag.Short != 0 {
			reserved["-"+string(flag.Short)] = true
		}
		if !flag.IsBool() && !flag.IsCounter() {
			flag.Mapper = required(flag.Mapper, isFlag)
		}
		return next(nil)
	})
}

// required keeps a mapper from taking the next flag, or the end of the line, as its value.
func required(mapper kong.Mapper, isFlag func(word string) bool) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		switch next := ctx.Scan.Peek(); {
		case next.IsEOL():
			return errors.New("missing value")
		case next.Type == kong.UntypedToken && isFlag(next.String()):
			return fmt.Errorf("missing value before %[1]s; if that is the value, write --%[2]s=%[1]s", next, ctx.Value.Name)
		}
		return mapper.Decode(ctx, target)
	}
}
