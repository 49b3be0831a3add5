package plots

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's, which writes UTF-8 as if it were Windows-1252.
// It draws what figures have: opaque lines, arcs and text in one face.
// fpdf measures y down from the top of the page, and vg up from the bottom.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	pen           pen
	saved         []pen
}

type pen struct {
	ink    color.NRGBA
	width  vg.Length
	dashes []float64
	phase  float64
}

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	// fpdf may write into the font's bytes as it takes a subset.
	doc.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
	doc.AddPage()
	c := &pdfCanvas{doc: doc, width: width, height: height}
	vg.Initialize(c)
	return c
}

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(width vg.Length)    { c.pen.width = width }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.pen.dashes, c.pen.phase = nil, offset.Points()
	for _, length := range pattern {
		c.pen.dashes = append(c.pen.dashes, length.Points())
	}
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	c.pen.ink, _ = color.NRGBAModel.Convert(ink).(color.NRGBA)
}

func (c *pdfCanvas) Rotate(angle float64) {
	c.doc.TransformRotate(angle*180/math.Pi, 0, c.height.Points())
}
func (c *pdfCanvas) Translate(by vg.Point) { c.doc.TransformTranslate(by.X.Points(), -by.Y.Points()) }
func (c *pdfCanvas) Scale(x, y float64)    { c.doc.TransformScale(100*x, 100*y, 0, c.height.Points()) }

func (c *pdfCanvas) Push() {
	c.saved = append(c.saved, c.pen)
	c.doc.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1]
	c.doc.TransformEnd()
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.doc.SetDrawColor(c.ink())
		c.doc.SetLineWidth(c.pen.width.Points())
		c.doc.SetDashPattern(c.pen.dashes, c.pen.phase)
		c.paint(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.doc.SetFillColor(c.ink())
	c.paint(path, "F")
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFont("sans", "", face.Font.Size.Points())
	c.doc.SetFillColor(c.ink())
	c.doc.SetTextColor(c.ink())
	x, y := c.place(at)
	c.doc.Text(x, y, text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a PDF plot cannot hold an image")
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}

func (c *pdfCanvas) ink() (r, g, b int) { return int(c.pen.ink.R), int(c.pen.ink.G), int(c.pen.ink.B) }

func (c *pdfCanvas) place(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) paint(path vg.Path, style string) {
	for _, part := range path {
		switch x, y := c.place(part.Pos); part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.ArcComp:
			radius := part.Radius.Points()
			c.doc.ArcTo(x, y, radius, radius, 0, part.Start*180/math.Pi, (part.Start+part.Angle)*180/math.Pi)
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("a PDF plot cannot hold a Bézier curve")
		}
	}
	c.doc.DrawPath(style)
}
