package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

// exhibits sets one study's review out.
type exhibits struct {
	development.Exhibits
	*study
	alone bool // asked for by name, so that Bornhuetter-Ferguson may not be there to print the loss ratios

	sides    []side
	shown    []int // the candidates that the data can give, or that Weights names
	findings development.Findings

	// All but the first three may be nil.
	reserves, indications, weights, leadPriors, change, emergence, runoff *development.Segmented
}

// side is one of a review's two measures.
type side struct {
	id, label string
	on        measure
	set       *development.Set
	cells     ladder.Cells
}

// prefix stands before the ids of the side's own tables and columns.
func (s side) prefix() string { return s.id + "_" }

func (x *exhibits) sideOn(m measure) side {
	if m == onPaid {
		return x.sides[0]
	}
	return x.sides[len(x.sides)-1]
}

func (x *exhibits) write(source ladder.Source, named supplies) {
	x.Subject = x.Set.Study.Subject("")
	x.Warnings = slices.Clone(x.warnings)
	x.Notes = slices.Clone(x.notes)
	for _, s := range []side{
		{id: "paid", label: "Paid", on: onPaid, set: x.paid},
		{id: "incurred", label: "Incurred", on: onIncurred, set: x.incurred},
	} {
		if s.set != nil {
			s.cells = source.Cells(s.set)
			x.sides = append(x.sides, s)
		}
	}
	for j, c := range x.candidates {
		if !c.isFurther() && x.lacks(c) == "" || named[c.id] != nil {
			x.shown = append(x.shown, j)
		}
	}
	x.addReserves()
	x.addIndications()
	x.addWeights()
	x.addChange()
	x.addEmergence()
	x.addRunoff()
	x.addPriors()
	x.addFactors()
	x.addNextPriors()
	x.addWeightings()
	x.addSelecting()
	x.StoreJudgments(func(i int) []development.Judgment { return x.judgments(x.lines[i]) })
	x.addOverview()
	x.indications.Detail = compute.FullDetail // each line's section has them
	x.weights.Detail = compute.FullDetail
	if t := x.runoff; t != nil && x.Set.Study.Segmented() {
		// The first line shows the rates, which the roll-up has not.
		t.PrintRow = func(row int) bool {
			segment := t.At(row, "segment")
			return segment.IsTotal() || segment.Text() == t.At(0, "segment").Text()
		}
	}
	x.summarize()
	x.open()
	x.accountForPrior()
	x.warn()
	x.charts()
}

// origins yields every origin of every line.
func (s *study) origins(yield func(*origin) bool) {
	for _, l := range s.lines {
		for _, o := range l.origins {
			if !yield(o) {
				return
			}
		}
	}
}

// find notes that a sentence holds of an origin.
func (x *exhibits) find(text string, o *origin) {
	x.findings.Add(text, o.line.segment(), o.Origin.String())
}

// column is one of a table by origin.
type column = exhibit.Column[*origin]

// byOrigin adds a table with a row for each origin. If any column has a total, the table is totaled and rolled up.
func (x *exhibits) byOrigin(id, title string, columns ...column) *development.Segmented {
	key := development.OriginKey(func(o *origin) triangle.Origin { return o.Origin })
	t := development.NewTable(x.Exhibits, id, title, append([]column{key}, columns...)...)
	totaled := slices.ContainsFunc(t.Columns, func(c compute.Column) bool { return c.Total != compute.NoTotal })
	for _, l := range x.lines {
		t.Add(l.segment(), l.origins...)
		if totaled {
			t.AddTotal(l.segment())
		}
	}
	if totaled {
		t.RollUp()
	}
	return t.Segmented
}

func (x *exhibits) addReserves() {
	words := x.lines[0].lead().Words()
	hasPaid, hasIncurred := x.paid != nil, x.incurred != nil
	columns := []column{exhibit.Amount("premium", words.Premium, (*origin).premium).Summed().OnlyIf(x.hasPremium)}
	for _, s := range x.sides {
		toDate := func(o *origin) float64 { return o.estimateOn(s.on).Latest }
		columns = append(columns, exhibit.Amount(s.id, s.label, toDate).Is(s.cells.Latest()).Summed())
	}
	columns = append(columns,
		exhibit.Amount("case_reserve", "Case reserves", (*origin).CaseReserve).
			Is("incurred - paid").Summed().OnlyIf(hasPaid && hasIncurred),
		exhibit.Amount("ibnr", "IBNR", (*origin).IBNR).Is("ultimate - incurred").Summed().OnlyIf(hasIncurred),
		exhibit.Amount("unpaid", "Unpaid", (*origin).Unpaid).Is("ultimate - paid").Summed().OnlyIf(hasPaid),
		exhibit.Amount("ultimate", "Selected ultimate", (*origin).selected).Is("indications.selected").Summed(),
		exhibit.Amount("discounted", "Discounted unpaid", x.discounted).
			Is("sum(payments, payment * runoff.discount_factor)").
			Worded("the origin's payments, each times its discount factor in the run-off").
			Summed().PrintedIf(x.discounts()).OnlyIf(hasPaid),
	)
	columns = append(columns, x.ulaeColumns()...)
	x.reserves = x.byOrigin("reserves", "Reserves by origin", append(columns,
		exhibit.Typed("loss_ratio", "Ultimate "+words.Ratio, words.RatioType, (*origin).lossRatio).
			Is("ultimate / premium").Retaken().OnlyIf(x.hasPremium),
		exhibit.Ratio("paid_to_incurred", "Paid to incurred", (*origin).paidToIncurred).
			Is("paid / incurred").Digits(1).Retaken().OnlyIf(hasPaid && hasIncurred),
		exhibit.Percent("earned", "Earned share", func(o *origin) float64 { return o.Earned }).Unprinted(),
	)...)
}

func (o *origin) selected() float64       { return o.Ultimate }
func (o *origin) lossRatio() float64      { return o.Ultimate / max(0, o.premium().Float()) }
func (o *origin) paidToIncurred() float64 { return o.Paid.Latest / o.Incurred.Latest }

// addPriors adds each measure's working of the expected and Cape Cod loss ratios.
func (x *exhibits) addPriors() {
	if !x.hasPremium {
		return
	}
	for _, s := range x.sides {
		priors := expected.Priors{Prefix: s.prefix(), Subject: " on " + s.set.Noun(), Ladder: s.cells}
		if lead := x.sideOn(onLead); s != lead {
			priors.Follows = lead.prefix()
		}
		bases := make([]*expected.Basis, len(x.lines))
		for i, l := range x.lines {
			bases[i] = l.basisOn(s.on)
		}
		t := priors.Add(x.Exhibits, bases)
		x.leadPriors = t
		if !x.alone {
			t.Show = compute.NotInPDF
		}
	}
}
