package present

import (
	"io"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/jsonstream"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/validation"
)

// Listing is one built-in scenario file.
type Listing struct {
	Name  string `json:"scenario"`
	Model string `json:"model"`
	Cases int    `json:"cases"`
	Title string `json:"title"`
	Paper string `json:"paper"`
}

// List shows the built-in scenarios.
func List(files []Listing) *View {
	empty := validation.NewReport(validation.Options{})
	v := reportView("Built-in scenarios", empty)
	v.data = func() render.Table {
		return compact(files,
			text("name", func(l Listing) string { return l.Name }),
			text("model", func(l Listing) string { return l.Model }),
			numeric("cases", render.Even, func(l Listing) *float64 { return new(float64(l.Cases)) }),
			text("title", func(l Listing) string { return l.Title }),
		)
	}
	v.lay = func(page *render.Page) { page.Table(v.data()) }
	v.json = func(w io.Writer) error {
		object := jsonstream.New(w)
		jsonstream.Members(object, empty.Header)
		jsonstream.List(object, "rows", slices.Values(files), io.Discard)
		jsonstream.List(object, "notes", slices.Values(empty.Notes), io.Discard)
		return object.Close()
	}
	v.closing = "stocktake show NAME prints one as a file to start from."
	return v
}
