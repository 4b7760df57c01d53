package pdf_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/report/internal/specimen"
	"github.com/exhibit/exhibit/report/pdf"
)

func write(t *testing.T, r *compute.Report, opt pdf.Options) (data []byte, warnings []string) {
	t.Helper()
	var out bytes.Buffer
	warnings, err := pdf.Write(&out, r, opt)
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), warnings
}

// read writes a report, checks where its words stand, and gives its pages.
func read(t *testing.T, r *compute.Report, opt pdf.Options) []string {
	t.Helper()
	data, _ := write(t, r, opt)
	filingtest.CheckPlacement(t, data)
	return filingtest.Pages(t, data)
}

func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in: %.1500s", phrase, text)
		}
	}
}

func TestPartsOfAFiling(t *testing.T) {
	pages := read(t, specimen.Report(t, specimen.Development(10, "All")), pdf.Options{})
	text := strings.Join(pages, " ")
	says(t, pages[0], "DRAFT", "Example Mutual", "To estimate unpaid claims.", "The board and its auditors", "were not audited")
	says(t, pages[1], "Summary of results", "78,532", "Contents", fmt.Sprintf("Audit trail %d", len(pages)))
	says(t, pages[2], "Exhibit 1, Sheets 1–2", "Valuation December 31, 2025", "Amounts in USD, thousands", "Tail 1.0125 default", fmt.Sprintf("Page 3 of %d", len(pages)))
	says(t, text, "(5) = (3) × (4)", "(6) = (5) − (3)", "Total 250,589 329,121 78,532", "Boxed figures were selected")
	says(t, pages[len(pages)-1], strings.Repeat("ab", 32), "exhibit 1.0.0", "A specimen for tests.")
	for _, absent := range []string{"Nothing here", "Never filled", "Segment"} {
		if strings.Contains(text, absent) {
			t.Errorf("%q is printed", absent)
		}
	}
}

func TestLargeTriangles(t *testing.T) {
	for _, paper := range []string{"letter", "a4"} {
		pages := read(t, specimen.Report(t, specimen.Development(40, "All"), specimen.Development(240, "All")), pdf.Options{Paper: paper})
		says(t, strings.Join(pages, " "), "Cumulative paid losses (continued)", "468 480", "The last 40 of 240 rows are shown.", "The 25 largest of 240 rows are shown, by Reserve.")
		if len(pages) > 20 {
			t.Errorf("%d pages", len(pages))
		}
	}
}

func TestManyGroups(t *testing.T) {
	var segments []string
	for i := range 300 {
		segments = append(segments, fmt.Sprint("Company ", i))
	}
	pages := read(t, specimen.Report(t, specimen.Development(5, segments...)), pdf.Options{})
	says(t, strings.Join(pages, " "), "Segment: Company 299", "only the leading 1 of 300 is shown. The workbook has the whole table.")
	if len(pages) > 6 {
		t.Errorf("%d pages", len(pages))
	}
}

func TestSummaryPageLosesNoWarning(t *testing.T) {
	var analyses []*compute.Analysis
	for i := range 15 {
		a := specimen.Development(3+i%4, "All")
		a.Warn("The data are thin.")
		for k := range 4 {
			a.Warn("Warning %d of analysis %d, which runs on for long enough to need a second line of the page, as real warnings often do.", k, i)
		}
		analyses = append(analyses, a)
	}
	analyses[14].WarnFirst("The model is in doubt.")
	pages := read(t, specimen.Report(t, analyses...), pdf.Options{})
	says(t, pages[1], "The model is in doubt.", "Exhibits 1–15 The data are thin.", "15 Development", "The warnings go on")
	front := strings.Join(pages[:slices.IndexFunc(pages, func(p string) bool { return strings.Contains(p, "EXHIBIT 1 ") })], " ")
	if n := len(regexp.MustCompile(`Warning \d of analysis`).FindAllString(front, -1)); n != 60 {
		t.Errorf("the front has %d of 60 warnings", n)
	}
}

func TestLongTableRepeatsItsHeader(t *testing.T) {
	a := specimen.Analysis("long", "Long")
	columns := []compute.Column{{ID: "year", Label: "Policy year", Key: true, Type: compute.Year}}
	for c := range 30 {
		columns = append(columns, compute.Column{ID: fmt.Sprint("c", c), Label: fmt.Sprint("Amount number ", c), Type: compute.Amount})
	}
	table := a.Table("long", "Flows", columns...)
	for r := range 120 {
		table.Add(append([]compute.Value{compute.Int(1900 + r)}, slices.Repeat(compute.Nums(-1234567), 30)...)...)
	}
	cells := 0
	for _, page := range read(t, specimen.Report(t, a), pdf.Options{}) {
		if n := strings.Count(page, "(1,234,567)"); n > 0 {
			cells += n
			says(t, page, "Flows", "Policy", "(1)")
		}
	}
	if cells != 120*30 {
		t.Errorf("%d cells are printed", cells)
	}
}

func TestCharts(t *testing.T) {
	r := specimen.Report(t, specimen.Charts())
	text := strings.Join(read(t, r, pdf.Options{}), " ")
	for _, c := range r.Analyses[0].Charts {
		if drawn := strings.Contains(text, c.Title); drawn == (c.Title == "Nothing to draw") {
			t.Errorf("%s: drawn is %t", c.Title, drawn)
		}
	}
	says(t, text, "Loss (log scale)", "1 in 100", "99th percentile", "5% to 95%", "The points are thinned", "The axis does not start at zero.")
	if data, _ := write(t, r, pdf.Options{}); len(data) > 500_000 || bytes.Contains(data, []byte("/Subtype /Image")) {
		t.Errorf("the charts take %d bytes, or are pictures", len(data))
	}
}

func TestOddText(t *testing.T) {
	data, warnings := write(t, specimen.Odd(t), pdf.Options{})
	if len(warnings) != 1 {
		t.Fatalf("warnings: %q", warnings)
	}
	says(t, warnings[0], "U+6C7D", "U+1F32A")
	if again, _ := write(t, specimen.Odd(t), pdf.Options{}); !bytes.Equal(data, again) {
		t.Error("two runs differ")
	}
	says(t, strings.Join(filingtest.Pages(t, data), " "), "=1+1", "A/B:C*", "Ωμέγα Жизнь", "U+6C7D")
	filingtest.CheckPlacement(t, data)
	filingtest.CheckStructure(t, data)
}

func TestConfiguredFont(t *testing.T) {
	r := specimen.Report(t)
	r.Title = "Gopher \uF800" // only the Go fonts have this character
	if _, warnings := write(t, r, pdf.Options{}); len(warnings) != 1 {
		t.Errorf("with no font: %q", warnings)
	}
	if _, warnings := write(t, r, pdf.Options{Font: goregular.TTF}); len(warnings) != 0 {
		t.Errorf("with the font: %q", warnings)
	}
	for _, bad := range [][]byte{[]byte("no font"), goregular.TTF[:4000]} {
		if _, err := pdf.Write(io.Discard, r, pdf.Options{Font: bad}); err == nil || !strings.Contains(err.Error(), ".ttf") {
			t.Errorf("a bad font gives %v", err)
		}
	}
}

func TestLogo(t *testing.T) {
	var logo bytes.Buffer
	if err := png.Encode(&logo, image.NewNRGBA64(image.Rect(0, 0, 30, 10))); err != nil {
		t.Fatal(err)
	}
	r := specimen.Report(t)
	r.Identity.Logo, r.Identity.LogoImage = "logo.png", logo.Bytes()
	if data, _ := write(t, r, pdf.Options{}); !bytes.Contains(data, []byte("/Subtype /Image")) {
		t.Error("the cover has no logo")
	}
	r.Identity.LogoImage = logo.Bytes()[:40]
	if _, err := pdf.Write(io.Discard, r, pdf.Options{}); err == nil || !strings.Contains(err.Error(), "logo.png") {
		t.Errorf("a damaged logo gives %v", err)
	}
}

func BenchmarkWrite(b *testing.B) {
	r := specimen.Report(b, slices.Repeat([]*compute.Analysis{specimen.Development(10, "All")}, 7)...)
	for b.Loop() {
		if _, err := pdf.Write(io.Discard, r, pdf.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestWritingCanBeCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := pdf.WriteContext(ctx, io.Discard, specimen.Report(t, specimen.Charts()), pdf.Options{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
