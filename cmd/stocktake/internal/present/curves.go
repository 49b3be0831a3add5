package present

import (
	"fmt"
	"math"
	"slices"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/sweep"
)

// maxCurvePoints bounds a curve: past it, every other point is dropped.
const maxCurvePoints = 1000

// curves gathers a sweep's plot in constant memory. The axis with the most
// values runs across, and each combination of the others is a curve.
type curves struct {
	layout     sweep.Layout
	across     int
	columns    []string
	series     []*curve
	categories []string
	omitted    bool
}

type curve struct {
	name         string
	seen, stride int
	points       [][]plots.Point // for each column
}

func newCurves(layout sweep.Layout) curves {
	c := curves{layout: layout, columns: shownColumns(layout)}
	for i, axis := range layout.Axes {
		if axis.Size >= layout.Axes[c.across].Size {
			c.across = i
		}
	}
	if len(c.columns) > plots.MaxPanels {
		c.columns = slices.DeleteFunc(c.columns, isDecision)
	}
	c.columns = c.columns[:min(len(c.columns), plots.MaxPanels)]
	return c
}

func (c *curves) add(g group) {
	point := g[0].Point
	name := slices.Delete(slices.Clone(point), c.across, c.across+1).String()
	at := slices.IndexFunc(c.series, func(s *curve) bool { return s.name == name })
	if at < 0 {
		if len(c.series) == plots.MaxSeries {
			c.omitted = true
			return
		}
		at, c.series = len(c.series), append(c.series, &curve{name: name, stride: 1, points: make([][]plots.Point, len(c.columns))})
	}
	s := c.series[at]
	if s.seen++; (s.seen-1)%s.stride != 0 {
		return
	}
	x, isNumber := numberIn(point[c.across].Value)
	if !isNumber || c.categories != nil {
		if !slices.Contains(c.categories, point[c.across].Value) && len(c.categories) < maxCurvePoints {
			c.categories = append(c.categories, point[c.across].Value)
		}
		x = float64(slices.Index(c.categories, point[c.across].Value))
	}
	for i, column := range c.columns {
		y := g.cell(column)
		if !y.IsNumber {
			y.Value = math.NaN()
		}
		s.points[i] = append(s.points[i], plots.Point{X: x, Y: y.Value, HalfWidth: y.HalfWidth})
	}
	if s.seen > s.stride*maxCurvePoints {
		s.thin()
	}
}

func (s *curve) thin() {
	s.stride *= 2
	for i, points := range s.points {
		kept := points[:0]
		for j := 0; j < len(points); j += 2 {
			kept = append(kept, points[j])
		}
		s.points[i] = kept
	}
}

func (c *curves) figure() (*plots.Figure, error) {
	panels := make([]plots.Panel, len(c.columns))
	for i, column := range c.columns {
		panels[i] = plots.Panel{X: c.layout.Axes[c.across].Key, Y: column, Categories: c.categories}
		for _, s := range c.series {
			panels[i].Series = append(panels[i].Series, plots.Series{Name: s.name, Points: s.points[i]})
		}
	}
	caption := "The sweep of " + c.layout.Scenario + "."
	if c.omitted {
		caption += fmt.Sprintf(" Only the first %d curves are drawn.", plots.MaxSeries)
	}
	return plots.Curves(caption, panels)
}
