package ladder

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Pages is a ladder's exhibits: the ultimates and the usual development page.
type Pages struct {
	Ladder
	Cells     Cells
	Ultimates *development.Segmented

	x                                             development.Exhibits
	data                                          development.Data
	links, averages, factors, choices, projection *development.Segmented
	steps                                         [][]compute.Value // the keys of each triangle's steps
}

// AddPages adds the ladder's exhibits and warnings to an analysis. The ids of its tables start with the prefix.
func (l Ladder) AddPages(x development.Exhibits, prefix string) *Pages {
	p := &Pages{Ladder: l, Cells: Cells{prefix: prefix}, x: x}
	for _, s := range l.Selected {
		p.steps = append(p.steps, s.StepKeys())
	}
	ultimates := p.ultimatesTable() // it leads, but is filled from the data
	p.data = x.Data(l.Set, prefix)
	p.fillUltimates(ultimates)
	p.addLinkRatios()
	p.addAverages()
	p.addFactors()
	p.addTails()
	p.addProjection()
	if p.anyOffered() {
		p.addOptions()
		p.addChoices()
	}
	p.warn()
	return p
}

// Give hands the ladder to the methods that build on it. The pages must have no prefix.
func (p *Pages) Give(run *compute.Run) {
	given := p.Ladder
	given.pages = p
	Product.Give(run, p.Set.Key(), given)
}

func newTable[T any](p *Pages, id, title string, columns ...exhibit.Column[T]) development.Table[T] {
	if p.Cells.prefix != "" {
		title += " on " + p.Set.Noun()
	}
	return development.NewTable(p.x, p.Cells.prefix+id, title, columns...)
}

// origin is a row of the table ultimates.
type origin struct {
	triangle.Projection
	series *development.Series
	row    int
}

func (o origin) earned() float64 { return o.Origin.Earned(o.Age) }

func (p *Pages) ultimatesTable() development.Table[origin] {
	partEarned := slices.ContainsFunc(p.Selected, func(s *development.Selected) bool {
		return origin{Projection: s.Projections[len(s.Projections)-1]}.earned() < 1
	})
	return newTable(p, "ultimates", "Chain ladder ultimates",
		development.OriginKey(func(o origin) triangle.Origin { return o.Origin }),
		exhibit.Year("age", "Age", func(o origin) compute.Value { return o.series.AgeValue(o.Age) }),
		exhibit.Amount("latest", "Latest", func(o origin) compute.Value { return p.data.Latest(o.series, o.row) }).
			Is(p.Cells.earlier()).Worded("the origin's last cell in the data").Summed(),
		exhibit.Factor("cdf", "Factor to ultimate", p.cdf).
			Is(p.Cells.prefix+"factors.cdf").
			Worded("the selected factor to ultimate at that age, interpolated between ages"),
		exhibit.Amount("ultimate", "Ultimate", func(o origin) float64 { return o.Ultimate }).
			Is("latest * cdf").Summed(),
		exhibit.Amount("reserve", p.Set.Measure.Reserve(), origin.Reserve).Is("ultimate - latest").Summed(),
		exhibit.Percent("earned", "Earned share", origin.earned).
			Noted("The share of the origin period that has passed.").PrintedIf(partEarned),
		exhibit.Amount("earned_ultimate", "Earned ultimate", origin.EarnedUltimate).
			Is("ultimate * earned").Summed().PrintedIf(partEarned))
}

func (p *Pages) cdf(o origin) compute.Value {
	if o.series.Triangle.Column(o.Age) < 0 {
		return compute.Num(o.CDF).Is(p.Cells.interpolatedCDF(o.series, o.Age))
	}
	return compute.Num(o.CDF)
}

func (p *Pages) fillUltimates(t development.Table[origin]) {
	for _, s := range p.Selected {
		rows := make([]origin, len(s.Projections))
		for i, projection := range s.Projections {
			rows[i] = origin{Projection: projection, series: s.Series, row: i}
		}
		t.Add(s.Segment, rows...)
		t.AddTotal(s.Segment)
	}
	t.RollUp()
	p.Ultimates = t.Segmented
}

// futureCell is a row of the table projection.
type futureCell struct {
	origin triangle.Origin
	age    compute.Value
	amount float64
}

func (p *Pages) addProjection() {
	projected := func(c futureCell) compute.Value { return compute.Num(c.amount).Marked(compute.Projected) }
	t := newTable(p, "projection", "Projected future cells",
		development.OriginKey(func(c futureCell) triangle.Origin { return c.origin }),
		development.AgeKey(func(c futureCell) compute.Value { return c.age }),
		exhibit.Amount("cumulative", "Projected cumulative", projected).
			Is(p.Cells.Ultimate()+" / "+p.Cells.prefix+"factors.cdf").
			Worded("the origin's ultimate over the factor to ultimate at that age"))
	t.Layout = compute.Grid
	var cells []futureCell
	for _, s := range p.Selected {
		cells = cells[:0]
		for _, o := range s.Projections {
			for k, age := range s.Triangle.Ages {
				if age > o.Age {
					amount := o.Ultimate / s.Development.Pattern.CDF[k]
					cells = append(cells, futureCell{origin: o.Origin, age: s.AgeValue(age), amount: amount})
				}
			}
		}
		t.Add(s.Segment, cells...)
	}
	p.projection = t.Segmented
}
