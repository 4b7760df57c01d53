package pdf

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/exhibit/exhibit/templates/theme"
)

// canvas lets gonum/plot draw on the page. Its Y runs up from the page's top edge, so it is negative.
type canvas struct {
	*pen
	canvasState
	saved []canvasState
}

type canvasState struct {
	// A point is scaled, turned, and then moved to the origin.
	origin, scale vg.Point
	angle         float64
	color         theme.Color
	lineWidth     float64
	dashes        []float64
}

func newCanvas(p *pen) *canvas {
	return &canvas{pen: p, canvasState: canvasState{scale: vg.Point{X: 1, Y: 1}, lineWidth: 1}}
}

func (c *canvas) onPage(p vg.Point) (x, y float64) {
	sin, cos := math.Sincos(c.angle)
	x, y = float64(p.X*c.scale.X), float64(p.Y*c.scale.Y)
	return float64(c.origin.X) + x*cos - y*sin, -(float64(c.origin.Y) + x*sin + y*cos)
}

func (c *canvas) SetLineWidth(w vg.Length) { c.lineWidth = float64(w) }

func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.dashes = nil
	for _, length := range pattern {
		c.dashes = append(c.dashes, float64(length))
	}
}

func (c *canvas) SetColor(to color.Color) {
	if c.color = theme.Ink; to != nil {
		r, g, b, _ := to.RGBA()
		c.color = theme.Color(r>>8<<16 | g>>8<<8 | b>>8)
	}
}

func (c *canvas) Rotate(radians float64) { c.angle += radians }

func (c *canvas) Translate(p vg.Point) {
	x, y := c.onPage(p)
	c.origin = vg.Point{X: vg.Length(x), Y: vg.Length(-y)}
}

func (c *canvas) Scale(x, y float64) {
	c.scale = vg.Point{X: c.scale.X * vg.Length(x), Y: c.scale.Y * vg.Length(y)}
}

func (c *canvas) Push() { c.saved = append(c.saved, c.canvasState) }

func (c *canvas) Pop() { c.canvasState, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

func (c *canvas) Stroke(path vg.Path) {
	if c.lineWidth <= 0 || len(path) == 0 {
		return
	}
	c.out.SetDrawColor(c.color.Split())
	c.out.SetLineWidth(c.lineWidth)
	if c.dashes != nil {
		c.out.SetDashPattern(c.dashes, 0)
		defer c.out.SetDashPattern(nil, 0)
	}
	c.trace(path, "D")
}

func (c *canvas) Fill(path vg.Path) {
	if len(path) > 0 {
		c.out.SetFillColor(c.color.Split())
		c.trace(path, "F")
	}
}

// trace draws a path of straight lines, the only kind that the charts have.
func (c *canvas) trace(path vg.Path, how string) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.out.MoveTo(c.onPage(part.Pos))
		case vg.CloseComp:
			c.out.ClosePath()
		default:
			c.out.LineTo(c.onPage(part.Pos))
		}
	}
	c.out.DrawPath(how)
}

func (c *canvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := c.onPage(at)
	if c.angle != 0 {
		c.use(c.faces[regular], float64(face.Font.Size))
		c.out.TransformBegin()
		c.out.TransformRotate(c.angle*180/math.Pi, x, y)
		defer func() {
			c.out.TransformEnd()
			c.face = nil // the font set within the transform has ended with it
		}()
	}
	c.print(x, y, text, style{regular, float64(face.Font.Size), c.color})
}

// DrawImage draws nothing: charts are all vectors.
func (c *canvas) DrawImage(vg.Rectangle, image.Image) {}
