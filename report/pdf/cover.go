package pdf

import (
	"bytes"
	"fmt"
	"image"
	imagedraw "image/draw"
	_ "image/jpeg" // for logos
	"image/png"

	"github.com/jung-kurt/gofpdf"

	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

func (d *document) cover() error {
	d.section = section{"Cover", "", d.Basis()}
	d.newPage(false)
	d.land("", "Cover", 0)
	d.box(0, 0, d.paper.Wd, 14, theme.Accent)
	if err := d.logo(); err != nil {
		return err
	}
	if d.Identity.Draft {
		mark := style{bold, 14, theme.Accent}
		w := d.width("DRAFT", mark) + 20
		d.frame(left+d.across()-w, top, w, 26)
		d.text(left+d.across()-w+10, top+4, "DRAFT", mark)
	}
	d.y = 205
	if company := d.Identity.Company; company != "" {
		st := style{regular, 15, theme.Muted}
		d.y += d.lines(left, d.y, d.wrapTo(company, st, d.across(), 3), st) + 6
	}
	st := style{bold, 28, theme.Accent}
	for st.size > 14 && len(d.wrap(d.Title, st, d.across())) > 3 {
		st.size -= 2
	}
	d.y += d.lines(left, d.y, d.wrapTo(d.Title, st, d.across(), 8), st) + 4
	sub := style{regular, 12, theme.Ink}
	d.y += d.lines(left, d.y, d.wrapTo(d.scope(), sub, d.across(), 2), sub) + 16
	d.rule(left, d.y, 64, 2, theme.Accent)

	const indent = 130
	facts, height := d.Particulars(), 0.0
	for _, f := range facts {
		height += heightOf(d.wrap(f.Text, prose, d.across()-indent), prose) + 13
	}
	d.y += max(28, d.room()-height-20)
	for _, f := range facts {
		d.need(3 * prose.leading())
		d.rule(left, d.y, d.across(), 0.4, theme.Rule)
		d.y += 6
		d.text(left, d.y+1, f.Label, style{bold, 8.5, theme.Muted})
		d.hanging("", indent, f.Text, prose)
		d.y += 7
	}
	return nil
}

// scope says in a line what the report holds.
func (d *document) scope() string {
	switch len(d.Exhibits) {
	case 0:
		return "Actuarial exhibits"
	case 1:
		return "Actuarial exhibit: " + d.Exhibits[0].Method.Title
	}
	return layout.Count(len(d.Exhibits)) + " actuarial exhibits"
}

func (d *document) logo() error {
	const mostPixels = 40_000_000
	data := d.Identity.LogoImage
	if len(data) == 0 {
		return nil
	}
	refusal := fmt.Errorf("the logo %s cannot be read; use a PNG or JPEG picture of under 40 million pixels", d.Identity.Logo)
	size, kind, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil || size.Width*size.Height == 0 || size.Width*size.Height > mostPixels {
		return refusal
	}
	if kind != "jpeg" {
		// gofpdf takes no interlaced or 16-bit PNG, so each is redrawn on white.
		picture, _, err := image.Decode(bytes.NewReader(data))
		if err != nil {
			return refusal
		}
		flat := image.NewRGBA(picture.Bounds())
		imagedraw.Draw(flat, flat.Rect, image.White, image.Point{}, imagedraw.Src)
		imagedraw.Draw(flat, flat.Rect, picture, flat.Rect.Min, imagedraw.Over)
		var encoded bytes.Buffer
		if err := png.Encode(&encoded, flat); err != nil {
			return refusal
		}
		data, kind = encoded.Bytes(), "png"
	}
	options := gofpdf.ImageOptions{ImageType: kind}
	if d.out.RegisterImageOptionsReader("logo", options, bytes.NewReader(data)); d.out.Err() {
		return refusal
	}
	w, h := float64(size.Width), float64(size.Height)
	scale := min(190/w, 64/h)
	d.draw(func() { d.out.ImageOptions("logo", left, top, w*scale, h*scale, false, options, 0, "") })
	return nil
}
