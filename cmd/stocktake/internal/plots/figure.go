// Package plots draws stocks, curves and stacked costs as SVG, PNG or PDF.
package plots

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	figureWidth = 17 * vg.Centimeter
	legendLine  = 14 // points
)

// Limits on a figure.
const (
	MaxPanels = 6
	MaxSeries = 6 // curves or parts in a panel
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = [MaxSeries]color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xd5, 0x5e, 0x00, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

// faint mixes a colour with white. The PDF canvas has no transparency.
func faint(c color.NRGBA) color.NRGBA {
	mix := func(channel uint8) uint8 { return 0xff - (0xff-channel)/3 }
	return color.NRGBA{mix(c.R), mix(c.G), mix(c.B), 0xff}
}

// Figure is panels, one above the other, under one legend.
type Figure struct {
	Caption     string
	panels      []*plot.Plot
	panelHeight vg.Length
	keys        []key
}

// key is one entry of a legend.
type key struct {
	name  string
	marks []plot.Thumbnailer
}

// label keeps a user's name on one short line.
func label(name string) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, norm.NFC.String(name)))
	if len(runes) > 48 {
		return string(runes[:47]) + "…"
	}
	return string(runes)
}

func sans(size vg.Length, styles ...*text.Style) {
	for _, style := range styles {
		style.Font.Variant, style.Font.Size = "Sans", size
	}
}

func (f *Figure) addPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = label(title), label(x), label(y)
	sans(11, &p.Title.TextStyle)
	sans(10, &p.X.Label.TextStyle, &p.Y.Label.TextStyle)
	sans(9, &p.X.Tick.Label, &p.Y.Tick.Label)
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks{}, roundTicks{}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe8}, color.Gray{Y: 0xe8}
	p.Add(grid)
	f.panels = append(f.panels, p)
	return p
}

// roundTicks marks an axis at multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	power := math.Pow10(int(math.Floor(math.Log10((high - low) / 6))))
	step := power
	for _, factor := range []float64{2, 5, 10} {
		if (high-low)/step > 7 {
			step = factor * power
		}
	}
	for i := range 9 {
		if x := (math.Ceil(low/step) + float64(i)) * step; x <= high {
			ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x+0, 'g', 10, 64)})
		}
	}
	return ticks
}

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (string, error) {
	switch format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); format {
	case "svg", "png", "pdf":
		return format, nil
	}
	return "", fmt.Errorf("%s: a plot's name must end in .svg, .png or .pdf", path)
}

// legendColumns is how many keys stand side by side.
func (f *Figure) legendColumns() int {
	longest := 0
	for _, k := range f.keys {
		longest = max(longest, len(k.name))
	}
	return max(1, min(len(f.keys), 84/(longest+8)))
}

func (f *Figure) legendHeight() vg.Length {
	columns := f.legendColumns()
	return vg.Length((len(f.keys) + columns - 1) / columns * legendLine)
}

func (f *Figure) height() vg.Length {
	return f.legendHeight() + f.panelHeight*vg.Length(len(f.panels)) + vg.Centimeter
}

func (f *Figure) draw(canvas vg.Canvas) {
	columns := f.legendColumns()
	whole := draw.NewCanvas(canvas, figureWidth, f.height())
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	whole = draw.Crop(whole, 6, -12, 6, -6)

	for i, k := range f.keys {
		legend := plot.NewLegend()
		sans(9, &legend.TextStyle)
		legend.Top, legend.Left = true, true
		legend.XOffs = 44 + vg.Length(i%columns)*(figureWidth-62)/vg.Length(columns)
		legend.YOffs = -vg.Length(i / columns * legendLine)
		legend.Add(k.name, k.marks...)
		legend.Draw(whole)
	}
	grid := make([][]*plot.Plot, len(f.panels))
	for i, p := range f.panels {
		grid[i] = []*plot.Plot{p}
	}
	for i, row := range plot.Align(grid, draw.Tiles{Rows: len(grid), Cols: 1, PadY: 8}, draw.Crop(whole, 0, 0, 0, -f.legendHeight()-4)) {
		f.panels[i].Draw(row[0])
	}
}

// Write draws the figure in a format that FormatOf returned.
func (f *Figure) Write(w io.Writer, format string) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, f.height()), vgimg.UseDPI(150))}
	case "pdf":
		canvas = newPDF(figureWidth, f.height())
	default:
		return f.writeSVG(w)
	}
	f.draw(&ownFont{Canvas: canvas})
	_, err := canvas.WriteTo(w)
	return err
}

func (f *Figure) writeSVG(w io.Writer) error {
	canvas := vgsvg.New(figureWidth, f.height())
	f.draw(readersFonts{canvas})
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Readers without the font get one with the same widths.
	_, err := io.WriteString(w, strings.ReplaceAll(svg.String(), "font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;"))
	return err
}

var standalone = regexp.MustCompile(`(?s)^.*?<svg|\s+xmlns(:xlink)?="[^"]*"`)

// Inline returns the figure as an svg element for a web page.
func (f *Figure) Inline() (string, error) {
	var svg strings.Builder
	if err := f.Write(&svg, "svg"); err != nil {
		return "", err
	}
	opening, rest, _ := strings.Cut(svg.String(), "<g")
	return `<svg role="img"` + standalone.ReplaceAllString(opening, "") + "<g" + rest, nil
}

// swatch is a legend's patch of colour.
type swatch color.NRGBA

func (s swatch) Thumbnail(c *draw.Canvas) {
	c.SetColor(color.NRGBA(s))
	c.Fill(c.Path())
}

func area(points plotter.XYs, fill color.Color) *plotter.Polygon {
	return &plotter.Polygon{XYs: []plotter.XYs{points}, Color: fill}
}

func line(points plotter.XYs, ink color.Color) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: ink, Width: 1.2}}
}
