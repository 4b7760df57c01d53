package review

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
)

func (l *line) hasTab() bool { return l.lead().Offered }

// addSelecting adds the workings by which the ultimates of a line with a tab follow its entries.
func (x *exhibits) addSelecting() {
	unfollowed := "if(and(count(weightings.entry) > 0, entered = 0), 1, 0)"
	for _, j := range x.shown {
		if c := x.candidates[j]; c.isFurther() { // it may rest on the factors, and not by formulas
			unfollowed += " + weights." + c.id
		}
	}
	t := development.NewTable(x.Exhibits, "selecting", "Workings of the selected ultimates, which follow the entries",
		exhibit.Year("origin", "Origin", func(o *origin) compute.Value { return development.OriginValue(o.Origin) }).
			Key(),
		exhibit.Derived[*origin]("entered", "Sum of the weights entered", compute.Number, "sum(weightings.entry)"),
		exhibit.Amount("standing", "Ultimate typed in the input", func(o *origin) compute.Value {
			return o.standingUltimate
		}),
		exhibit.Amount("entry", "Ultimate entered", x.ultimateEntry),
		exhibit.Derived[*origin]("unfollowed", "Weights that formulas cannot follow", compute.Number, unfollowed).
			Worded("weights that add to 0, or are on an indication that is not a formula"))
	t.Show = compute.NotInPDF
	for _, l := range x.lines {
		if l.hasTab() {
			t.Add(l.segment(), l.origins...)
			x.Lags = append(x.Lags, t.Cells(l.segment(), "unfollowed")...)
		}
	}
	x.Following = []string{"ultimate", "unpaid", "ibnr", "development"}
}

func (x *exhibits) ultimateEntry(o *origin) compute.Value {
	return x.entries.ultimates.Cell(o.key()...)
}

// addTab adds the page on which the actuary selects for the i-th line. pages has each side's.
func (x *exhibits) addTab(i int, pages []*ladder.Pages, amongReviews bool) {
	l := x.lines[i]
	var names []string
	if name := l.segment().Name; name != "" {
		names = append(names, name)
	}
	if study := x.Set.Study.Name; amongReviews && study != "" && study != l.segment().Name {
		names = append(names, study)
	}
	name, title := strings.Join(names, " "), "Selections"
	if name != "" {
		title += ": " + strings.Join(names, ", ")
	}
	tab := x.Tab(strings.TrimSpace("Select "+name), title)
	for n, s := range x.sides {
		pages[n].AddToTab(tab, i, l.priorFactors[l.basisOn(s.on).Series])
	}
	t := x.addOrigins(tab, l)
	x.addTotals(tab, l)

	series := []compute.Series{t.Body().Series("Selected", "origin", "ultimate")}
	for _, j := range x.shown {
		c := x.candidates[j]
		if hasWeight(j, l) || c.kind.ID == expected.ChainLadder.ID || c.kind.ID == expected.BF.ID {
			series = append(series, exhibit.Drawn(t.Body().Series(c.label, "origin", c.id), compute.Points))
		}
	}
	tab.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  "Selected ultimates and the indications",
		X:      originAxis,
		Y:      lossAxis,
		Series: series,
	})
}

// shown gives a column of a tab that shows one of the review's own, with its total.
func shown(t *development.Segmented, l *line, id, label string) column {
	if t == nil || t.Col(id) < 0 {
		return exhibit.Text(id, label, exhibit.Same[*origin]("")).OnlyIf(false)
	}
	own, cells := t.Columns[t.Col(id)], t.Cells(l.segment(), id)
	if label == "" {
		label = own.Label
	}
	c := exhibit.Typed(id, label, own.Type, func(o *origin) compute.Value { return cells[o.row].Link() }).
		Worded(own.InWords)
	if own.Total != compute.NoTotal {
		c = c.InTotal(t.TotalCell(l.segment(), id).Link())
	}
	return c
}

func (x *exhibits) addOrigins(tab *compute.Analysis, l *line) *compute.Table {
	columns := []column{
		exhibit.Year("origin", "Origin", func(o *origin) compute.Value { return development.OriginValue(o.Origin) }).
			Key(),
		shown(x.reserves, l, "premium", ""),
		shown(x.reserves, l, "paid", ""),
		shown(x.reserves, l, "incurred", ""),
		shown(x.leadPriors, l, "expected_loss_ratio", ""),
		exhibit.Typed("your_loss_ratio", expected.YourLossRatio.Field.Label, l.lead().Words().RatioType,
			func(o *origin) compute.Value { return l.lead().RatioEntry(o.row) }).Unprinted().OnlyIf(x.hasPremium),
	}
	var inForce, entered []column
	for _, j := range x.shown {
		c := x.candidates[j]
		indication := shown(x.indications, l, c.id, "")
		if c.isFurther() {
			indication = indication.Lagging()
		}
		columns = append(columns, indication)
		inForce = append(inForce,
			shown(x.weights, l, c.id, c.label+" weight").Named(c.id+"_weight").PrintedIf(hasWeight(j, l)))
		entered = append(entered, exhibit.Number("your_"+c.id, "Weight: "+c.label, func(o *origin) compute.Value {
			return x.weightEntry(pairing{origin: o, candidate: c, j: j})
		}).Digits(2).Unprinted())
	}
	columns = slices.Concat(columns, []column{shown(x.change, l, "prior", "Prior ultimate")}, inForce, entered,
		[]column{
			exhibit.Typed("your_ultimate", yourUltimate.Field.Label, x.Amount, x.ultimateEntry).Unprinted(),
			shown(x.reserves, l, "ultimate", "").
				Worded("the indications, each times its weight, or the ultimate that was typed").Strong(),
			shown(x.reserves, l, "loss_ratio", "").Worded("the selected ultimate over premium"),
			shown(x.reserves, l, "ibnr", "").Worded("the selected ultimate less incurred"),
			shown(x.reserves, l, "unpaid", "").Worded("the selected ultimate less paid"),
			exhibit.Text("your_note", development.YourNote.Field.Label, func(o *origin) compute.Value {
				return x.entries.notes.Cell(o.key()...)
			}).Unprinted(),
		})
	t := exhibit.Rows(tab, "origins", "Indications, weights and the selected ultimates", l.origins, columns...)
	t.AddTotal()
	t.StartsPage = true
	t.Notes = slices.Concat([]string{x.weightsRule()}, l.weightNotes(), l.ultimateNotes())
	return t.Table
}

// addTotals sets the line's total against the prior review.
func (x *exhibits) addTotals(tab *compute.Analysis, l *line) {
	if x.change == nil {
		return
	}
	columns := []exhibit.Column[*line]{
		exhibit.Text("line", "Against the prior review", exhibit.Same[*line]("Whole line")).Key(),
	}
	for _, id := range []string{"prior", "new_exposure", "development", "ultimate"} {
		own := x.change.Columns[x.change.Col(id)]
		total := x.change.TotalCell(l.segment(), id).Link()
		columns = append(columns, exhibit.Typed(id, own.Label, own.Type, exhibit.Same[*line](total)))
	}
	exhibit.Rows(tab, "totals", "The line's total", []*line{l}, columns...).Show = compute.NotInPDF
}

// addOverview adds the first page's table by line, so that movements in opposite ways are seen.
func (x *exhibits) addOverview() {
	if len(x.lines) == 1 && !x.carried.Given {
		return
	}
	total := func(t *development.Segmented, id, label string) exhibit.Column[*development.Segment] {
		return exhibit.Typed(id, label, x.Amount, func(seg *development.Segment) compute.Value {
			return t.TotalCell(seg, id).Link()
		}).OnlyIf(t != nil && t.Col(id) >= 0)
	}
	isWhole := func(seg *development.Segment) bool { return seg == nil }
	t := exhibit.Rows(x.Analysis, "by_line", "By line", nil,
		exhibit.Text("segment", "Line", func(seg *development.Segment) string { return seg.Name }).Key(),
		total(x.reserves, "ultimate", "Selected ultimate"),
		total(x.reserves, "ibnr", "IBNR"),
		total(x.reserves, "unpaid", "Unpaid"),
		exhibit.Typed("carried", "Carried", x.Amount, exhibit.Same[*development.Segment](x.carried)).
			Where(isWhole).OnlyIf(x.carried.Given),
		exhibit.Derived[*development.Segment]("redundancy", "Carried less unpaid", x.Amount, "carried - unpaid").
			Retaken().
			Where(isWhole).OnlyIf(x.carried.Given),
		total(x.change, "development", "Development since the prior review"))
	for i := 0; len(x.lines) > 1 && i < len(x.lines); i++ {
		t.Add(x.lines[i].segment())
	}
	t.AddTotalOf(nil)
	t.RankBy = x.sides[0].reserve()
	t.Detail = compute.FullDetail
	x.Overview = t.Table
}

// reserve is the id of what is left beyond the side's losses to date.
func (s side) reserve() string {
	if s.on == onPaid {
		return "unpaid"
	}
	return "ibnr"
}
