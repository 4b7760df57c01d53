package development

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// JudgmentKind says what a judgment selects. The words are stored in results.
type JudgmentKind string

// The kinds of judgment.
const (
	OfAverage   JudgmentKind = "average"
	OfFactor    JudgmentKind = "factor" // a number, or an average for one age
	OfTail      JudgmentKind = "tail"   // a number, or a curve
	OfExclusion JudgmentKind = "exclusion"
	OfLossRatio JudgmentKind = "loss_ratio"
	OfWeight    JudgmentKind = "weight"
	OfUltimate  JudgmentKind = "ultimate"
	OfNote      JudgmentKind = "note" // on an origin, or on a measure's age
)

// AllOrigins is the Origin of a judgment that holds for every one.
const AllOrigins = "All"

// Place is what a judgment is about. A field that does not apply is zero.
type Place struct {
	Kind           JudgmentKind
	Measure        string
	Origin         string
	Age, Valuation int // in months
	Indication     string
}

// Judgment is something that the actuary selected, as it is stored for the next review to carry forward.
type Judgment struct {
	Place
	Value   compute.Value
	Note    string
	Entered bool   // it was made in an entry cell
	Made    string // the valuation at which it was made, if that was an earlier review's
}

// Describe names the judgment within a sentence, as "the paid factor from 12 months (1.500)".
func (j Judgment) Describe() string {
	what := strings.ReplaceAll(string(j.Kind), "_", " ")
	if j.Kind == OfWeight {
		what = "weights"
	}
	words := "the " + strings.TrimSpace(j.Measure+" "+what)
	if j.Origin != "" && j.Origin != AllOrigins {
		words += " for " + j.Origin
	}
	if j.Age > 0 && j.Age != triangle.TailAge {
		words += fmt.Sprintf(" from %d months", j.Age)
	}
	formats := map[JudgmentKind]compute.Type{
		OfAverage: compute.Text, OfFactor: compute.Factor, OfTail: compute.Factor,
		OfLossRatio: compute.Ratio, OfUltimate: compute.Amount,
	}
	if t, shown := formats[j.Kind]; shown {
		words += " (" + j.Value.Print(t) + ")"
	}
	return words
}

// Carried says for a note that the judgment comes from an earlier review, or gives "".
func (j Judgment) Carried() string {
	if j.Made == "" {
		return ""
	}
	return ", carried forward from " + j.Made
}

const judgmentsTable = "judgments"

// StoreJudgments adds the table from which the next review takes each segment's judgments.
func (x Exhibits) StoreJudgments(of func(i int) []Judgment) {
	type row struct {
		Judgment
		number int
	}
	t := NewTable(x, judgmentsTable, "Judgments in force",
		exhibit.Count("number", "Number", func(r row) int { return r.number }).Key(),
		exhibit.Text("kind", "Kind", func(r row) string { return string(r.Kind) }),
		exhibit.Text("measure", "Measure", func(r row) string { return r.Measure }),
		exhibit.Text("origin", "Origin", func(r row) string { return r.Origin }),
		exhibit.Year("months", "Age in months", func(r row) int { return r.Age }),
		exhibit.Year("diagonal", "Diagonal, in months", func(r row) int { return r.Valuation }),
		exhibit.Text("indication", "Indication", func(r row) string { return r.Indication }),
		exhibit.Number("value", "Value", func(r row) compute.Value { return plainValue(r.Value) }),
		exhibit.Text("note", "Note", func(r row) string { return r.Note }),
		exhibit.Text("entered", "Made in an entry cell", func(r row) bool { return r.Entered }),
		exhibit.Text("made", "Made at", func(r row) string { return cmp.Or(r.Made, x.Valuation) }))
	t.Show = compute.OnlyInJSON
	for i, series := range x.Set.Series {
		for n, j := range of(i) {
			t.Add(series.Segment, row{Judgment: j, number: n + 1})
		}
	}
}

// plainValue drops a value's links and formula.
func plainValue(v compute.Value) compute.Value {
	if v.IsNumber() || v.IsNull() {
		return compute.Num(v.Float())
	}
	return compute.Str(v.Text())
}

func storedJudgment(t *compute.Table, row int) Judgment {
	text := func(column string) string { return t.At(row, column).Text() }
	return Judgment{
		Place: Place{
			Kind:       JudgmentKind(text("kind")),
			Measure:    text("measure"),
			Origin:     text("origin"),
			Age:        storedInt(t.At(row, "months")),
			Valuation:  storedInt(t.At(row, "diagonal")),
			Indication: text("indication"),
		},
		Value:   t.At(row, "value"),
		Note:    text("note"),
		Entered: text("entered") == "yes",
		Made:    text("made"),
	}
}

func storedInt(v compute.Value) int {
	if !v.IsNumber() {
		return 0
	}
	return int(v.Float())
}
