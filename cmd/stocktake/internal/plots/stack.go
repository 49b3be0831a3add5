package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// maxBars keeps a figure readable.
const maxBars = 30

// Part is one party's share of each bar.
type Part struct {
	Name   string
	Values []float64
}

// Stack draws a bar for each name, the first on top, split into at most
// MaxSeries parts.
func Stack(caption, axis string, names []string, parts []Part) *Figure {
	names = names[:min(len(names), maxBars)]
	f := &Figure{Caption: caption, panelHeight: (1.5 + 0.7*vg.Length(len(names))) * vg.Centimeter}
	p := f.addPanel("", axis, "")
	var ticks plot.ConstantTicks
	for bar, name := range names {
		y := -float64(bar)
		ticks = append(ticks, plot.Tick{Value: y, Label: label(name)})
		var gains, losses float64
		for i, part := range parts {
			from := &gains
			if part.Values[bar] < 0 {
				from = &losses
			}
			left, right := *from, *from+part.Values[bar]
			box := area(plotter.XYs{{X: left, Y: y - 0.35}, {X: right, Y: y - 0.35}, {X: right, Y: y + 0.35}, {X: left, Y: y + 0.35}}, palette[i])
			box.LineStyle.Color, box.Width = color.White, 0.7
			p.Add(box)
			*from = right
		}
	}
	for i, part := range parts {
		f.keys = append(f.keys, key{label(part.Name), []plot.Thumbnailer{swatch(palette[i])}})
	}
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = ticks, 0, 0
	return f
}
