package filingtest

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Pages gives the text of each page of a PDF, with runs of spaces as one.
func Pages(t *testing.T, pdf []byte) []string {
	t.Helper()
	text := run(t, "pdftotext", "-layout", "-enc", "UTF-8", save(t, filepath.Join(t.TempDir(), "report.pdf"), pdf), "-")
	pages := strings.Split(strings.TrimSuffix(text, "\f"), "\f")
	for i, page := range pages {
		pages[i] = strings.Join(strings.Fields(page), " ")
	}
	return pages
}

// CheckStructure fails a test on any error or warning of qpdf --check.
func CheckStructure(t *testing.T, pdf []byte) {
	t.Helper()
	run(t, "qpdf", "--check", save(t, filepath.Join(t.TempDir(), "report.pdf"), pdf))
}

var boxes = regexp.MustCompile(`<page width="(.*?)" height="(.*?)">|<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>`)

// CheckPlacement fails a test for words that overlap or stand in a margin.
func CheckPlacement(t *testing.T, pdf []byte) {
	t.Helper()
	const sideMargin, endMargin, touch = 50, 24, 0.6 // in points
	type word struct {
		text                     string
		left, top, right, bottom float64
	}
	number := func(s string) float64 {
		x, _ := strconv.ParseFloat(s, 64) // Poppler writes plain decimals
		return x
	}
	var width, height float64
	var words []word
	page := 0
	text := run(t, "pdftotext", "-bbox", "-nodiag", "-enc", "UTF-8", save(t, filepath.Join(t.TempDir(), "report.pdf"), pdf), "-")
	for _, m := range boxes.FindAllStringSubmatch(text, -1) {
		if m[1] != "" {
			page, width, height, words = page+1, number(m[1]), number(m[2]), nil
			continue
		}
		w := word{m[7], number(m[3]), number(m[4]), number(m[5]), number(m[6])}
		if w.left < sideMargin || w.right > width-sideMargin || w.top < endMargin || w.bottom > height-endMargin {
			t.Errorf("page %d: %q is in the margin", page, w.text)
		}
		for _, other := range words {
			// A word's box is taller than its letters.
			if min(w.right, other.right)-max(w.left, other.left) > touch && min(w.bottom, other.bottom)-max(w.top, other.top) > 2 {
				t.Errorf("page %d: %q overlaps %q", page, w.text, other.text)
			}
		}
		words = append(words, w)
	}
}
