package filingtest_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/report/pdf"
)

func TestTheQuarterlyReviewIsShort(t *testing.T) {
	t.Parallel()
	i := slices.IndexFunc(all(t), func(f filing) bool { return f.name == "quarterly-review.xlsx" })
	pages := filingtest.Pages(t, all(t)[i].pdf)
	if len(pages) > 40 {
		t.Errorf("it takes %d pages", len(pages))
	}
	for _, want := range []string{"246,417", "Commercial auto", "5,477", "(4,722)"} {
		if !strings.Contains(pages[1], want) {
			t.Errorf("the first page lacks %q", want)
		}
	}
	together := 0
	for _, page := range pages[3:] {
		if strings.Contains(page, "Cumulative paid losses") &&
			strings.Contains(page, "Averages and selected factors of paid") {
			together++
		}
	}
	if together != 3 {
		t.Errorf("%d of three lines have their paid triangle and its selections on one page", together)
	}
}

func TestMemorandumSignaturesAndDetail(t *testing.T) {
	t.Parallel()
	const memorandum = "\nMemorandum\nHeading,Text\n" +
		"Conclusion,We select an ultimate of {{reserve-review.summary.ultimate}}.\n" +
		",And {{reserve-review.summary.nothing}}.\n" +
		"\n,Note that a paragraph may follow an empty row.\n\nPurpose,To advise the board of the unpaid losses.\n"
	length := map[string]int{}
	for _, detail := range []string{"summary", "standard", "full", "see below"} {
		f := mustFile(t, "motor.csv", []byte("Prepared by,The actuary\nDetail,"+detail+"\n"+motor+memorandum))
		pages := filingtest.Pages(t, f.pdf)
		length[detail] = len(pages)
		ultimate := f.report.Analyses[0].Item("ultimate").Print(0)
		for _, want := range []string{
			"We select an ultimate of " + ultimate, "follow an empty row", "The actuary", "Prepared by",
		} {
			if !strings.Contains(pages[2], want) {
				t.Errorf("%s: the page after the first lacks %q", detail, want)
			}
		}
		if len(f.report.Memorandum) != 3 || f.report.Identity.Purpose == "" {
			t.Errorf("%s: the memorandum is %v, and the purpose %q", detail, f.report.Memorandum,
				f.report.Identity.Purpose)
		}
		if unread := strings.Join(f.report.Unread, " "); strings.Contains(unread, "Detail") != (detail == "see below") {
			t.Errorf("%s: unread: %s", detail, unread)
		}
		warnings, err := pdf.Write(&bytes.Buffer{}, f.report, pdf.Options{})
		if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "summary.nothing") {
			t.Errorf("%s: %q, %v", detail, warnings, err)
		}
	}
	if length["summary"] >= length["standard"] || length["standard"] >= length["full"] ||
		length["see below"] != length["standard"] {
		t.Errorf("pages: %v", length)
	}
}
