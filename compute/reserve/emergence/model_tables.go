package emergence

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// fittedCell is a row of the table fits.
type fittedCell struct {
	Cell
	study  *study
	model  compute.Value
	fitted float64
}

func (x *exhibits) addFits() {
	t := development.NewTable(x.Exhibits, "fits", "Increments under the chain ladder and the best model",
		exhibit.Text("model", "Model", func(c fittedCell) compute.Value { return c.model }).Key().Group(),
		development.OriginKey(func(c fittedCell) triangle.Origin { return c.study.layout.Origins[c.Origin] }),
		development.AgeKey(func(c fittedCell) compute.Value { return c.study.label(ByAge, c.Age) }),
		exhibit.Amount("previous", "Previous cumulative", func(c fittedCell) float64 { return c.Previous }).Unprinted(),
		exhibit.Amount("actual", "Actual", func(c fittedCell) float64 { return c.Increment }).Unprinted(),
		exhibit.Amount("fitted", "Fitted", func(c fittedCell) float64 { return c.fitted }),
		exhibit.Amount("residual", "Residual", func(c fittedCell) float64 { return c.Increment - c.fitted }).
			Is("actual - fitted").Worded("the actual increment less the fitted one"),
		exhibit.Ratio("error", "Error", func(c fittedCell) float64 { return c.fitted/c.Increment - 1 }).
			Is("fitted / actual - 1").Unprinted())
	t.Layout = compute.Grid
	var printed []bool
	for _, s := range x.detailed {
		roomy := len(s.Cells) <= x.room()
		if !roomy {
			x.Note("On a triangle this large, fitted increments are listed " +
				"for the least-squares chain ladder and the best model alone.")
		}
		rows := make([]fittedCell, len(s.Cells))
		for i := range s.Fits {
			f := &s.Fits[i]
			leading := i == 0 || f == s.Best()
			if !roomy && !leading {
				continue
			}
			model := f.word()
			for r, c := range s.Cells {
				rows[r] = fittedCell{Cell: c, study: s, model: model, fitted: f.Fitted(c)}
				printed = append(printed, leading)
			}
			t.Add(s.Segment, rows...)
		}
	}
	t.PrintRow = exhibit.At(printed)
}

// patternAge is a row of the table pattern.
type patternAge struct {
	*study
	age int
}

func (p patternAge) cdf() compute.Value {
	if p.age == len(p.CDF)-1 {
		return compute.Num(p.CDF[p.age]).Fixed()
	}
	return compute.Num(p.CDF[p.age])
}

func (p patternAge) share() compute.Value {
	share := compute.Num(p.Shares[p.age])
	switch {
	case p.CDF[max(p.age-1, 0)] == 0:
		return share.Fixed()
	case p.age == 0:
		return share.Is("1 / cdf")
	}
	return share
}

func (x *exhibits) addPattern() {
	t := development.NewTable(x.Exhibits, "pattern", "Pattern of the least-squares factors",
		development.AgeKey(func(p patternAge) compute.Value { return p.label(ByAge, p.age) }),
		exhibit.Factor("factor", "Factor into the age",
			func(p patternAge) float64 { return p.Fits[0].Terms[p.age-1].Value }).
			Where(func(p patternAge) bool { return p.age > 0 }),
		exhibit.Factor("cdf", "To the last age", patternAge.cdf).Is("next(cdf) * (1 + next(factor))"),
		exhibit.Percent("share", "Share", patternAge.share).Is("1 / cdf - 1 / prev(cdf)").Digits(1))
	if x.supporting {
		t.Show = compute.NotInPDF
	}
	for _, s := range x.detailed {
		for age := range s.CDF {
			t.Add(s.Segment, patternAge{study: s, age: age})
		}
	}
}

// projection is a row of the table projections.
type projection struct {
	model, origin   compute.Value
	latest, reserve float64
}

func (x *exhibits) addProjections() {
	t := development.NewTable(x.Exhibits, "projections", "Reserves by model",
		exhibit.Text("model", "Model", func(p projection) compute.Value { return p.model }).Key(),
		exhibit.Year("origin", "Origin", func(p projection) compute.Value { return p.origin }).Key(),
		exhibit.Amount("latest", "Latest", func(p projection) float64 { return p.latest }).Summed(),
		exhibit.Amount("reserve", x.Set.Measure.Reserve(), func(p projection) float64 { return p.reserve }).Summed(),
		exhibit.Amount("ultimate", "Ultimate", func(p projection) float64 { return p.latest + p.reserve }).
			Is("latest + reserve").Summed())
	t.Show = compute.NotInPDF
	for _, s := range x.detailed {
		for i := range s.Fits {
			f := &s.Fits[i]
			model := f.word()
			for w, reserve := range f.Reserves {
				t.Add(s.Segment, projection{
					model:   model,
					origin:  s.label(ByOrigin, w),
					latest:  s.Latest[w],
					reserve: reserve,
				})
			}
			total := projection{
				model:   model,
				origin:  compute.Total(),
				latest:  floats.Sum(s.Latest),
				reserve: f.Reserve(),
			}
			t.Add(s.Segment, total)
		}
	}
}

var termLabels = map[string]string{
	"factor":         "Factor",
	"age":            "Age",
	"origin":         "Origin",
	"diagonal":       "Diagonal",
	"level":          "Level",
	"age_trend":      "Trend by age",
	"origin_trend":   "Trend by origin",
	"diagonal_trend": "Trend by diagonal",
}

// parameter is a row of the table parameters.
type parameter struct {
	Term
	study *study
	model compute.Value
}

func (p parameter) kind() compute.Value { return compute.Word(p.Kind, termLabels[p.Kind]) }

func (p parameter) position() compute.Value {
	if p.Position < 0 {
		return compute.Str("all")
	}
	return p.study.label(p.Dimension, p.Position)
}

// figure has the decimals that suit the value, since amounts and rates share the column.
func (p parameter) figure(x float64) compute.Value {
	return compute.Num(x).As(compute.Number.Fit(p.Value))
}

func (x *exhibits) addParameters() {
	t := development.NewTable(x.Exhibits, "parameters", "Parameters of the models",
		exhibit.Text("model", "Model", func(p parameter) compute.Value { return p.model }).Key(),
		exhibit.Text("term", "Term", parameter.kind).Key(),
		exhibit.Year("position", "Position", parameter.position).Key(),
		exhibit.Number("value", "Value", func(p parameter) compute.Value { return p.figure(p.Value) }),
		exhibit.Number("standard_error", "Standard error",
			func(p parameter) compute.Value { return p.figure(p.StandardError) }))
	t.Note("The best model and any of your own are printed. The workbook has them all.")
	if x.supporting {
		t.Show = compute.NotInPDF
	}
	var printed []bool
	for _, s := range x.detailed {
		best := s.Best()
		for i := range s.Fits {
			f := &s.Fits[i]
			model := f.word()
			for _, term := range f.Terms {
				t.Add(s.Segment, parameter{Term: term, study: s, model: model})
				printed = append(printed, f == best || f.Reduced)
			}
		}
	}
	t.PrintRow = exhibit.At(printed)
}

// link is a row of the table link_ratios.
type link struct {
	Cell
	study         *study
	movingAverage float64
}

func (x *exhibits) addLinkRatios() {
	t := development.NewTable(x.Exhibits, "link_ratios", "Link ratios and their moving average",
		development.OriginKey(func(l link) triangle.Origin { return l.study.layout.Origins[l.Origin] }),
		exhibit.Year("to_age", "To age", func(l link) compute.Value { return l.study.label(ByAge, l.Age) }).Key(),
		exhibit.Factor("factor", "Factor", link.Factor),
		exhibit.Factor("ratio", "Link ratio", func(l link) float64 { return 1 + l.Factor() }).Is("1 + factor"),
		exhibit.Factor("moving_average", "Moving average", func(l link) float64 { return l.movingAverage }))
	t.Show = compute.NotInPDF
	for _, s := range x.detailed {
		seen := make([][]float64, len(s.CDF)) // by age
		for _, c := range s.Cells {
			if c.Previous <= 0 {
				continue
			}
			seen[c.Age] = append(seen[c.Age], 1+c.Factor())
			row := link{Cell: c, study: s, movingAverage: math.NaN()}
			if ratios := seen[c.Age]; len(ratios) >= s.terms {
				row.movingAverage = stat.Mean(ratios[len(ratios)-s.terms:], nil)
			}
			t.Add(s.Segment, row)
		}
	}
	x.linkRatios = t.Segmented
}
