package joint

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Exhibits is the analysis of one business.
type Exhibits struct {
	development.Exhibits
	Lines    []*development.Line
	Findings development.Findings

	combined *development.Combined
}

// New starts the analysis.
func New(run *compute.Run, c *development.Combined) *Exhibits {
	x := &Exhibits{Exhibits: development.NewExhibits(run, c.Set), Lines: c.Lines, combined: c}
	x.Subject = c.Set.Study.Subject("")
	if c.OffCycle {
		x.Findings.Say(uncertainty.OffCycle(x.Analysis))
	}
	return x
}

// Has reports whether some line has all the quantities.
func (x *Exhibits) Has(all ...development.Quantity) bool { return x.combined.Has(all...) }

// Figure names, in a formula, an item of the summary that each segment has for itself.
func (x *Exhibits) Figure(id string) string { return uncertainty.Figure(x.Exhibits, id) }

// ByOrigin adds a table with a row for each origin. If a column has a total, the table is totaled and rolled up.
func (x *Exhibits) ByOrigin(id, title string, columns ...Column) *development.Segmented {
	t := development.NewTable(x.Exhibits, id, title, slices.Insert(columns, 0, development.OriginKey(Spot.Origin))...)
	totaled := slices.ContainsFunc(t.Columns, func(c compute.Column) bool { return c.Total != compute.NoTotal })
	for _, l := range x.Lines {
		for i := range l.Triangle.Origins {
			t.Add(l.Segment, Spot{Line: l, I: i})
		}
		if totaled {
			t.AddTotal(l.Segment)
		}
	}
	if totaled {
		t.RollUp()
	}
	return t.Segmented
}

// ByAge adds a statement of the ages, the tail among them, that pass a test.
func (x *Exhibits) ByAge(id, title string, has func(Spot) bool, columns ...Column) *development.Segmented {
	t := development.NewTable(x.Exhibits, id, title, slices.Insert(columns, 0, development.AgeKey(Spot.Age))...)
	t.Layout = compute.Statement
	for _, l := range x.Lines {
		for k := range len(l.Triangle.Ages) + 1 {
			if s := (Spot{Line: l, K: k}); has(s) {
				t.Add(l.Segment, s)
			}
		}
	}
	return t.Segmented
}

// ByCell adds a grid of the cells, the tail's among them, that pass a test.
func (x *Exhibits) ByCell(id, title string, has func(Spot) bool, columns ...Column) *development.Segmented {
	keys := []Column{development.OriginKey(Spot.Origin), development.AgeKey(Spot.Age)}
	t := development.NewTable(x.Exhibits, id, title, append(keys, columns...)...)
	t.Layout = compute.Grid
	var spots []Spot
	for _, l := range x.Lines {
		spots = spots[:0]
		for _, at := range exhibit.Pairs(len(l.Triangle.Origins), len(l.Triangle.Ages)+1) {
			if s := (Spot{Line: l, I: at.I, K: at.J}); has(s) {
				spots = append(spots, s)
			}
		}
		t.Add(l.Segment, spots...)
	}
	return t.Segmented
}

// Find notes that a sentence holds of a spot's origin.
func (x *Exhibits) Find(text string, s Spot) { x.Findings.Add(text, s.Segment, s.Origin().String()) }

// AddData adds the triangles of some quantities, for formulas to name by Cell.
func (x *Exhibits) AddData(show compute.Show, all ...development.Quantity) {
	for _, q := range all {
		if set := x.combined.Sets[q]; set != nil {
			x.Data(set, q.String()+"_").Show = show
		}
	}
}

// AddPages adds a quantity's triangle with its chain ladder. The PDF prints the latter only in full detail.
func (x *Exhibits) AddPages(q development.Quantity) {
	x.AddDeveloped(q, compute.FullDetail, func(l *development.Line) *development.Selected { return l.Selected[q] })
}

// AddDeveloped is AddPages for a quantity that a method has developed in its own way.
func (x *Exhibits) AddDeveloped(q development.Quantity, detail compute.Detail, of Developed) {
	if set := x.combined.Sets[q]; set != nil {
		addLadder(x.Exhibits, q.String(), ladder.Ladder{Set: set, Selected: x.gather(of)}, detail)
	}
}

// Developed gives one of a line's developed triangles, or nil.
type Developed func(*development.Line) *development.Selected

func (x *Exhibits) gather(of Developed) (all []*development.Selected) {
	for _, l := range x.Lines {
		if s := of(l); s != nil {
			all = append(all, s)
		}
	}
	return all
}

// Pattern is a triangle that a method has developed, with the word that starts the ids of its pages.
type Pattern struct {
	Key    compute.Value // in the table factors
	Prefix string
	Of     Developed
}

// AddRestated adds the pages of a triangle of the method's making, whose cells are given by a formula.
func (x *Exhibits) AddRestated(p Pattern, measure development.Measure, noun, formula string, amount compute.Type) {
	all := x.gather(p.Of)
	if all == nil {
		return
	}
	own := x.Exhibits
	own.Amount = amount
	base := ladder.Ladder{Set: &development.Set{Study: x.Set.Study, Measure: measure}}
	addLadder(own, p.Prefix, base.Restated(noun, all), compute.StandardDetail)
	cells := x.Analysis.Find(p.Prefix + "_triangle")
	cells.Columns[cells.Col("cumulative")].Formula = formula
}

func addLadder(x development.Exhibits, prefix string, l ladder.Ladder, detail compute.Detail) {
	first := len(x.Tables)
	l.AddPages(x, prefix+"_")
	hasCurve := slices.ContainsFunc(l.Selected, func(s *development.Selected) bool {
		return s.Development.Selection.TailCurve != triangle.NoCurve
	})
	pages := slices.Clone(x.Tables[first:])
	x.Tables = x.Tables[:first]
	for _, t := range pages {
		t.Detail = detail
		switch name := strings.TrimPrefix(t.ID, prefix+"_"); {
		case name == "projection", name == "tails" && !hasCurve:
			continue // nothing rests on them
		case name == "ultimates":
			t.Show = compute.NotInPDF
		case name == "triangle":
			t.Detail = compute.StandardDetail
		}
		x.Tables = append(x.Tables, t)
	}
}

// AddFactors adds the table factors, which gathers those of the patterns under a key.
func (x *Exhibits) AddFactors(id, label string, patterns ...Pattern) {
	type step struct {
		Pattern
		*development.Selected
		k int
	}
	t := development.NewTable(x.Exhibits, "factors", "Selected factors",
		exhibit.Text(id, label, func(s step) compute.Value { return s.Key }).Key(),
		development.AgeKey(func(s step) compute.Value { return s.AgeValue(s.Triangle.Ages[s.k]) }),
		exhibit.Factor("selected", "Selected", func(s step) compute.Value {
			return compute.Num(s.Development.Factors[s.k]).Is(s.Prefix + "_factors.selected")
		}),
		exhibit.Factor("cdf", "To ultimate", func(s step) compute.Value {
			return compute.Num(s.Development.Pattern.CDF[s.k]).Is(s.Prefix + "_factors.cdf")
		}))
	t.Layout = compute.Grid
	t.Show = compute.NotInPDF
	for _, l := range x.Lines {
		for _, p := range patterns {
			for k, s := 0, p.Of(l); s != nil && k < len(s.Triangle.Ages); k++ {
				t.Add(l.Segment, step{Pattern: p, Selected: s, k: k})
			}
		}
	}
}

// Latest is the column of a quantity's latest amounts. It needs the quantity's pages.
func (x *Exhibits) Latest(q development.Quantity, label string) Column {
	c := exhibit.Amount(q.String(), label, func(s Spot) float64 { return s.Projection(s.Selected[q]).Latest })
	return IsIf(x.Has(q), c, q.String()+"_ultimates.latest", "the origin's last cell in the data").Summed()
}

// ChainLadder is the column of a quantity's own chain ladder. It needs the quantity's pages.
func (x *Exhibits) ChainLadder(q development.Quantity, label string) Column {
	ultimate := func(s Spot) float64 { return s.Projection(s.Selected[q]).Ultimate }
	return IsIf(x.Has(q), exhibit.Amount(q.String()+"_chain_ladder", label, ultimate),
		q.String()+"_ultimates.ultimate", q.String()+" to date times its selected factor to ultimate").Summed()
}

// IsIf gives a column its formula if the data can give it. Otherwise it is all null, and is not printed.
func IsIf(possible bool, c Column, formula, words string) Column {
	if !possible {
		return c.Unprinted()
	}
	return c.Is(formula).Worded(words)
}

// Give hands a column of the table ultimates to the review, as the indication with an id.
func (x *Exhibits) Give(run *compute.Run, id string, ultimates *development.Segmented, column string) {
	for _, l := range x.Lines {
		given := indication.Ultimates{
			ByOrigin: map[triangle.Origin]float64{},
			Analysis: x.Analysis,
			Cell:     ultimates.ID + "." + column,
		}
		for i, cell := range ultimates.Cells(l.Segment, column) {
			given.ByOrigin[l.Triangle.Origins[i]] = cell.Value().Float()
		}
		indication.Product.Give(run, indication.Key(id, l.Segment), given)
	}
}

// Series gives columns of a table as a chart's series over its origins or ages, but for those that are all null.
func Series(rows compute.Selection, by string, stroke compute.Stroke, columns ...string) (all []compute.Series) {
	for _, id := range columns {
		s := rows.Series(rows.Table.Columns[rows.Table.Col(id)].Label, by, id)
		if slices.ContainsFunc(s.Y, func(v compute.Value) bool { return !v.IsNull() }) {
			all = append(all, exhibit.Drawn(s, stroke))
		}
	}
	return all
}

// The usual axes.
var (
	OriginAxis = compute.Axis{Title: "Origin", Type: compute.Year}
	AgeAxis    = compute.Axis{Title: "Age", Type: compute.Year}
	LossAxis   = compute.Axis{Title: "Losses", Type: compute.Amount}
)

// Draw adds a chart of one segment, or of all if that is nil, unless it has no series.
func (x *Exhibits) Draw(seg *development.Segment, c compute.Chart) {
	if len(c.Series) > 0 {
		c.Title = x.Titled(c.Title, seg)
		x.Chart(c)
	}
}
