// Package pdf sets a report in type: cover, summary, contents, exhibits and audit trail.
package pdf

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/jung-kurt/gofpdf"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
)

// Options steer Write. The zero value is ready to use.
type Options struct {
	Paper string // "letter" (the default) or "a4"
	Font  []byte // a TrueType font for scripts other than Latin, Greek and Cyrillic
}

// Write writes the report as a PDF, the same bytes for the same report. The
// warnings name characters that no font has, and faulty placeholders in the memorandum; the PDF says so too.
func Write(w io.Writer, r *compute.Report, opt Options) (warnings []string, err error) {
	return WriteContext(context.Background(), w, r, opt)
}

// WriteContext is Write, stopping with the context's error once that is done.
func WriteContext(ctx context.Context, w io.Writer, r *compute.Report, opt Options) (warnings []string, err error) {
	d, err := newDocument(r, opt)
	if err != nil {
		return nil, err
	}
	if err := d.compose(ctx); err != nil {
		return nil, err
	}
	if err := d.paint(ctx); err != nil {
		return nil, err
	}
	if err := d.out.Output(w); err != nil {
		return nil, fmt.Errorf("writing the PDF: %w", err)
	}
	warnings = d.Misquoted
	if missing := d.missingWarning(); missing != "" {
		warnings = append(warnings, missing)
	}
	return warnings, nil
}

func newDocument(r *compute.Report, opt Options) (*document, error) {
	d := &document{
		Document:    layout.New(r),
		paper:       gofpdf.SizeType{Wd: 612, Ht: 792},
		starts:      map[*layout.Exhibit]*landing{},
		largestType: tableSizes[0],
	}
	switch strings.ToLower(opt.Paper) {
	case "", "letter":
	case "a4":
		d.paper = gofpdf.SizeType{Wd: 595.28, Ht: 841.89}
	default:
		return nil, fmt.Errorf("the paper %q is not known; use letter or a4", opt.Paper)
	}
	out := gofpdf.NewCustom(&gofpdf.InitType{UnitStr: "pt", Size: d.paper})
	out.SetAutoPageBreak(false, 0)
	out.SetCatalogSort(true)
	// A fixed date keeps the bytes the same from run to run.
	out.SetCreationDate(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC))
	out.SetModificationDate(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC))
	out.SetTitle(basicPlane(r.Title), true)
	out.SetCreator(basicPlane("exhibit "+r.Version), true)
	if r.Identity.Company != "" {
		out.SetAuthor(basicPlane(r.Identity.Company), true)
	}
	var err error
	d.pen, err = newPen(out, opt.Font)
	return d, err
}

// compose lays out every page. The front comes last, since it lists the rest.
func (d *document) compose(ctx context.Context) error {
	exhibits, appendix := d.Parts()
	if d.Detail > compute.BriefDetail {
		exhibits = append(exhibits, appendix...)
	}
	for _, e := range exhibits {
		if err := ctx.Err(); err != nil {
			return err
		}
		d.exhibit(e)
		for _, tab := range e.PrintedTabs() {
			d.tabSection(tab)
		}
	}
	d.audit()
	body, auditEnd := d.pages, d.y
	d.pages = nil
	if err := d.cover(); err != nil {
		return err
	}
	d.front()
	front := d.pages
	d.pages, d.page, d.y, d.section = body, body[len(body)-1], auditEnd, body[len(body)-1].section
	if missing := d.missingWarning(); missing != "" {
		d.heading("Missing characters", 2*prose.leading())
		d.paragraph(missing, prose)
	}
	d.pages = slices.Concat(front, d.pages)
	return nil
}
