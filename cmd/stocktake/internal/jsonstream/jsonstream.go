// Package jsonstream writes a JSON object member by member, with each entry of
// a list on a line of its own, so that no list has to fit in memory.
package jsonstream

import (
	"bytes"
	"encoding/json"
	"io"
	"iter"
)

// Object is an object being written. It keeps the first error.
type Object struct {
	w         io.Writer
	separator string
	err       error
}

// New starts an object.
func New(w io.Writer) *Object { return &Object{w: w, separator: "{"} }

func (o *Object) write(before string, text []byte) {
	if o.err == nil {
		_, o.err = io.WriteString(o.w, before)
	}
	if o.err == nil {
		_, o.err = o.w.Write(text)
	}
}

func encode[T any](o *Object, value T) []byte {
	text, err := json.Marshal(value)
	if o.err == nil {
		o.err = err
	}
	return text
}

// Members writes the members of a struct that has at least one.
func Members[T any](o *Object, value T) {
	o.write(o.separator, bytes.TrimSuffix(bytes.TrimPrefix(encode(o, value), []byte("{")), []byte("}")))
	o.separator = ",\n"
}

// List writes a member that is a list. Each entry's text is copied to also.
func List[T any](o *Object, name string, entries iter.Seq[T], also io.Writer) {
	o.write(o.separator, encode(o, name))
	o.write(":[", nil)
	separator := "\n"
	for entry := range entries {
		text := encode(o, entry)
		if o.write(separator, text); o.err == nil {
			_, o.err = also.Write(text)
		}
		if separator = ",\n"; o.err != nil {
			break
		}
	}
	o.write("]", nil)
	o.separator = ",\n"
}

// Close ends the object, and returns the first error.
func (o *Object) Close() error {
	o.write("}\n", nil)
	return o.err
}
