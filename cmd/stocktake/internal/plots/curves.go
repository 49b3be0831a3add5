package plots

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is curves over one pair of axes.
type Panel struct {
	Title, X, Y string
	// Categories, if set, name the places 0, 1, 2… on the x axis.
	Categories []string
	Series     []Series
}

// Series is one curve. Its name and its place in the panel must be the same in
// every panel of a figure.
type Series struct {
	Name   string
	Points []Point
	// Marked rings each point, so that it stands out from the curves that it lies on.
	Marked bool
}

// Point is a value with its interval. A Y of NaN breaks the curve.
type Point struct{ X, Y, HalfWidth float64 }

var (
	shapes = [MaxSeries]draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}}
	dashes = [MaxSeries][]vg.Length{nil, {6, 2}, {2, 2}, {6, 2, 2, 2}, {9, 4}, {1, 3}}
)

// Curves draws the first MaxPanels panels that have a point, with a band for
// each 95% interval.
func Curves(caption string, panels []Panel) (*Figure, error) {
	f := &Figure{Caption: caption}
	banded := false
	for _, panel := range panels {
		hasValue := func(s Series) bool {
			return slices.ContainsFunc(s.Points, func(p Point) bool { return !math.IsNaN(p.Y) })
		}
		if len(f.panels) == MaxPanels || !slices.ContainsFunc(panel.Series, hasValue) {
			continue
		}
		p := f.addPanel(panel.Title, panel.X, panel.Y)
		var layers drawing
		for i, series := range panel.Series[:min(len(panel.Series), MaxSeries)] {
			if marks := layers.add(i, series); series.Name != "" && i == len(f.keys) {
				f.keys = append(f.keys, key{label(series.Name), marks})
			}
		}
		p.Add(slices.Concat(layers.bands, layers.curves)...)
		banded = banded || layers.bands != nil
		if panel.Categories != nil {
			var ticks plot.ConstantTicks
			for i, name := range panel.Categories {
				ticks = append(ticks, plot.Tick{Value: float64(i), Label: label(name)})
			}
			p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(len(ticks))-0.5
		}
		// A flat curve would otherwise be stretched until its rounding showed.
		margin := 0.04 * (p.Y.Max - p.Y.Min)
		if size := math.Abs(p.Y.Max); margin < 1e-8*size {
			margin = 0.01 * size
		}
		p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	}
	if len(f.panels) == 0 {
		return nil, errors.New("there is no result to draw")
	}
	if banded {
		f.keys = append(f.keys, key{"95% interval", []plot.Thumbnailer{swatch(faint(palette[0]))}})
	}
	f.panelHeight = max(4.5, 9/vg.Length(len(f.panels))) * vg.Centimeter
	return f, nil
}

// drawing keeps the bands apart, so that none hides another series' curve.
type drawing struct{ bands, curves []plot.Plotter }

// add draws a series, and returns its marks for the legend.
func (d *drawing) add(number int, series Series) []plot.Thumbnailer {
	points := series.Points
	banded := slices.ContainsFunc(points, func(p Point) bool { return p.HalfWidth > 0 })
	points = slices.SortedStableFunc(slices.Values(points), func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	ink := palette[number]
	stroke := draw.LineStyle{Color: ink, Width: 1.2, Dashes: dashes[number]}
	glyph := draw.GlyphStyle{Color: ink, Radius: 2, Shape: shapes[number]}
	if series.Marked {
		glyph.Radius, glyph.Shape = 6, draw.RingGlyph{}
	}
	var middle, upper, lower plotter.XYs
	for _, point := range append(points, Point{Y: math.NaN()}) {
		if !math.IsNaN(point.Y) {
			middle = append(middle, plotter.XY{X: point.X, Y: point.Y})
			upper = append(upper, plotter.XY{X: point.X, Y: point.Y + point.HalfWidth})
			lower = append(lower, plotter.XY{X: point.X, Y: point.Y - point.HalfWidth})
			continue
		}
		if middle == nil {
			continue
		}
		if slices.Reverse(lower); banded {
			// The outline shows where a band runs under another.
			outline := slices.Concat(upper, lower, upper[:1])
			d.bands = append(d.bands, area(outline, faint(ink)))
			d.curves = append(d.curves, &plotter.Line{XYs: outline, LineStyle: draw.LineStyle{Color: ink, Width: 0.2}})
		}
		d.curves = append(d.curves, &plotter.Line{XYs: middle, LineStyle: stroke})
		if len(middle) == 1 || len(points) <= 40 {
			d.curves = append(d.curves, &plotter.Scatter{XYs: middle, GlyphStyle: glyph})
		}
		middle, upper, lower = nil, nil, nil
	}
	return []plot.Thumbnailer{&plotter.Line{LineStyle: stroke}, &plotter.Scatter{GlyphStyle: glyph}}
}
