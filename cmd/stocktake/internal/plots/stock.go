package plots

import (
	"errors"
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// path is a stock's outline.
type path struct {
	name              string
	levels, shipments plotter.XYs
}

func (p *path) add(time, before, after float64, shipped bool) {
	for _, level := range []float64{before, after} {
		next := plotter.XY{X: time, Y: level}
		if n := len(p.levels); n > 0 {
			last := p.levels[n-1]
			if last == next {
				continue
			}
			// The two colours meet where the stock crosses zero.
			if last.Y*level < 0 {
				p.levels = append(p.levels, plotter.XY{X: last.X + (time-last.X)*last.Y/(last.Y-level)})
			}
		}
		p.levels = append(p.levels, next)
	}
	if shipped {
		p.shipments = append(p.shipments, plotter.XY{X: time, Y: max(before, after)})
	}
}

// side returns the outline of the stock above zero, or below it.
func (p *path) side(sign float64) (outline plotter.XYs, seen bool) {
	outline = plotter.XYs{{X: p.levels[0].X}}
	for _, point := range p.levels {
		seen = seen || sign*point.Y > 0
		outline = append(outline, plotter.XY{X: point.X, Y: sign * max(0, sign*point.Y)})
	}
	return append(outline, plotter.XY{X: p.levels[len(p.levels)-1].X}), seen
}

// Stock is one named stock over time.
type Stock struct {
	Name  string
	Moves []Move
}

// Move is a stock just before and just after an instant.
type Move struct {
	Time, Before, After float64
	Shipped             bool
}

// Stocks draws a panel for each of the first MaxPanels stocks.
func Stocks(caption string, stocks []Stock) (*Figure, error) {
	if len(stocks) == 0 {
		return nil, errors.New("this model has no stocks to draw")
	}
	paths, end := make([]path, min(len(stocks), MaxPanels)), 0.0
	for i := range paths {
		paths[i].name = stocks[i].Name
		for _, m := range stocks[i].Moves {
			paths[i].add(m.Time, m.Before, m.After, m.Shipped)
			end = max(end, m.Time)
		}
	}
	f := &Figure{Caption: caption, panelHeight: max(4, 8/vg.Length(len(paths))) * vg.Centimeter}
	if len(stocks) > len(paths) {
		f.Caption += fmt.Sprintf(" It shows the first %d of %d stocks.", len(paths), len(stocks))
	}
	onHand, backlog := faint(palette[0]), palette[3]
	mark := draw.GlyphStyle{Color: color.Black, Radius: 2.5, Shape: draw.PyramidGlyph{}}
	f.keys = []key{{"on hand", []plot.Thumbnailer{swatch(onHand)}}, {"shipment", []plot.Thumbnailer{&plotter.Scatter{GlyphStyle: mark}}}}
	anyBacklog := false
	for _, party := range paths {
		p := f.addPanel("", "", party.name+" (units)")
		above, _ := party.side(1)
		below, short := party.side(-1)
		if p.Add(area(above, onHand)); short {
			p.Add(area(below, backlog))
			anyBacklog = true
		}
		p.Add(line(party.levels, palette[0]), &plotter.Scatter{XYs: party.shipments, GlyphStyle: mark})
		p.X.Min, p.X.Max = 0, end
	}
	if anyBacklog {
		f.keys = append(f.keys, key{"short", []plot.Thumbnailer{swatch(backlog)}})
	}
	f.panels[len(f.panels)-1].X.Label.Text = "time"
	return f, nil
}
