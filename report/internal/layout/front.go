package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/placeholder"
)

// Fact is a label with some words.
type Fact struct{ Label, Text string }

// Particulars gives what the cover says below the title.
func (d *Document) Particulars() []Fact {
	id := d.Identity
	return slices.DeleteFunc([]Fact{
		{"Valuation", d.valuation()},
		{"Currency", id.Currency},
		{"Units", id.Units},
		{"Purpose", id.Purpose},
		{"Intended users", id.IntendedUsers},
		{"Data", d.Input},
		{"Reliances and limitations", id.Reliances},
	}, func(f Fact) bool { return f.Text == "" })
}

func (d *Document) quoteInMemorandum() {
	for _, p := range d.Memorandum {
		heading, headingErr := placeholder.Print(d.Report, p.Heading)
		text, err := placeholder.Print(d.Report, p.Text)
		d.Passages = append(d.Passages, Fact{Label: heading, Text: text})
		if err = cmp.Or(headingErr, err); err != nil {
			d.Misquoted = append(d.Misquoted,
				fmt.Sprintf("The memorandum (%s) is printed as typed where it says %v.", p.At, err))
		}
	}
}

// Signers gives those who are to sign the report, by their part in it.
func (d *Document) Signers() []Fact {
	return slices.DeleteFunc([]Fact{
		{Label: "Prepared by", Text: d.Identity.PreparedBy},
		{Label: "Reviewed by", Text: d.Identity.ReviewedBy},
	}, func(f Fact) bool { return f.Text == "" })
}

// OtherDate gives the exhibit's valuation where it is not that of the analysis that leads the report.
func (e *Exhibit) OtherDate() string {
	if e.Valuation == "" || e.Valuation == e.doc.Analyses[0].Valuation {
		return ""
	}
	return "at " + e.Valuation
}

// Headline is one of the figures that answer an analysis's question.
type Headline struct {
	Label string
	Ref   compute.Ref
	Type  compute.Type
}

// Print spells the figure.
func (h Headline) Print() string { return h.Ref.Value().Print(h.Type) }

// Figures gives the exhibit's headline figures; where it names none, the first of its summary.
func (e *Exhibit) Figures() []Headline {
	s, rows := e.doc.sheets[e.Summary], e.Headlines
	if s == nil {
		return nil
	}
	if len(rows) == 0 {
		rows = []int{0, 1, 2}[:min(3, len(e.Summary.Rows))]
	}
	var figures []Headline
	for _, r := range rows {
		if row := e.Summary.Rows[r]; isFilled(row[1]) {
			ref := compute.Ref{Table: e.Summary, Row: r, Col: 1}
			figures = append(figures, Headline{row[0].Label(), ref, s.parts([][]int{s.rows})[0].fit(row[1], 1)})
		}
	}
	return figures
}

// Warning is a warning with all the exhibits that give it.
type Warning struct {
	Text  string
	Where string // "Exhibits 1–3, 7", or "Input"
}

// AllWarnings gives each once: those about the input, the analyses' foremost, and then the rest.
func (d *Document) AllWarnings() []Warning {
	var all []Warning
	for _, text := range slices.Concat(d.Warnings, d.Misquoted) {
		all = append(all, Warning{text, "Input"})
	}
	texts, exhibits := gather(d, func(e *Exhibit) []string { return e.Warnings })
	foremost, _ := gather(d, func(e *Exhibit) []string { return e.Foremost })
	for _, text := range append(foremost,
		slices.DeleteFunc(texts, func(text string) bool { return slices.Contains(foremost, text) })...) {
		if !slices.Contains(d.Warnings, text) {
			all = append(all, Warning{
				text, []string{"Exhibit ", "Exhibits "}[oneIf(len(exhibits[text]) > 1)] + spans(exhibits[text]),
			})
		}
	}
	return all
}

// gather lists each distinct item of the exhibits once, with the numbers of those that have it.
func gather[T comparable](d *Document, items func(*Exhibit) []T) ([]T, map[T][]int) {
	var order []T
	exhibits := map[T][]int{}
	for _, e := range d.Exhibits {
		for _, item := range items(e) {
			if exhibits[item] == nil {
				order = append(order, item)
			}
			if !slices.Contains(exhibits[item], e.Number) {
				exhibits[item] = append(exhibits[item], e.Number)
			}
		}
	}
	return order, exhibits
}

// spans spells rising numbers, as "1–3, 7".
func spans(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		part, last := strconv.Itoa(numbers[i]), i
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		if last > i+1 {
			part, i = part+"–"+strconv.Itoa(numbers[last]), last
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// AssumptionType gives enough decimals to show an assumption as it was typed.
func AssumptionType(a compute.Assumption) compute.Type {
	x := a.Value.Float()
	t := a.Value.Type(compute.Number).Fit(x)
	if t.IsPercent() {
		x *= 100
	}
	for n := t.Decimals(); n <= 8; n++ {
		if y := math.Abs(x) * math.Pow10(n); math.Abs(y-math.Round(y)) <= 1e-13*y {
			return t.Digits(n)
		}
	}
	return t
}

// PrintAssumption spells an assumption's value.
func PrintAssumption(a compute.Assumption) string {
	if !isFilled(a.Value) {
		return "none"
	}
	return a.Value.As(AssumptionType(a)).Print(compute.Number)
}
