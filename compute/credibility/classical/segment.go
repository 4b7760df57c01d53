package classical

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// segment is one segment's inputs, with the cells that they came from.
type segment struct {
	standard                                   float64 // claims for full credibility
	name                                       string
	years                                      []experienceYear
	exposure, experience, claims, selected     compute.Entry // experience and claims may be left to the years
	exponent, current, trend, period, other    compute.Entry
	filed, approved                            compute.Entry
	competitor, competitorChange, underwriting compute.Entry
	basis                                      compute.Entry
}

type experienceYear struct{ year, experience, weight, claims compute.Entry }

func (y experienceYear) weightOrOne() compute.Value { return field.Or(y.weight, 1) }

func (g *segment) read(in *compute.Inputs, table *compute.Rows, row int) {
	get := func(f *compute.Field) compute.Entry { return in.Setting(table, row, f) }
	none := compute.Entry{Number: math.NaN()}
	own := func(f *compute.Field) compute.Entry {
		if table == nil {
			return none
		}
		return table.Get(row, f)
	}
	// The years beat the parameter, and the segment's own cell beats both.
	unlessYears := func(f *compute.Field, inYears bool) compute.Entry {
		if !inYears || own(f).Given {
			return get(f)
		}
		if in.Given(f) {
			in.Warn("The parameter %s is not used for a segment that has it in Experience years.", f.Label)
		}
		return none
	}
	g.exposure, g.experience = own(segmentExposure), unlessYears(experience, g.years != nil)
	g.claims = unlessYears(claimCount,
		slices.ContainsFunc(g.years, func(y experienceYear) bool { return y.claims.Given }))
	g.selected = get(selectedZ)
	g.exponent = get(field.Exponent)
	g.current = get(current)
	g.basis = get(complementBasis)
	g.trend, g.period, g.other = get(lossTrend), get(trendPeriod), get(otherChange)
	g.filed, g.approved, g.competitor = get(filedChange), get(approvedChange), get(competitor)
	g.approved, g.competitorChange, g.underwriting = g.approved.Or(g.filed), none, none
	if g.competitor.Given {
		g.competitorChange, g.underwriting = get(competitorChange), get(underwriting)
	}
	g.checkYears(in)
	need := func(f *compute.Field, what string, met bool) {
		switch {
		case met:
		case table == nil:
			in.Missing("the sheet has no %s; add it as a parameter, or as a column of a table Segments", what)
		default:
			in.Refuse(own(f).Faultf("the segment %s has no %s; type it in this row, or as a parameter", g.name, what))
		}
	}
	need(current, "Current", g.current.Given)
	need(experience, "Experience", g.experience.Given || g.years != nil)
	need(claimCount, "Claims or Credibility", g.selected.Given || g.claims.Given || !math.IsNaN(g.totalClaims()))
	need(filedChange, "Filed change, which its complement needs", g.basis.Word != "filed" || g.filed.Given)
	need(competitor, "Competitor, which its complement needs", g.basis.Word != "market" || g.competitor.Given)
}

func (g *segment) checkYears(in *compute.Inputs) {
	g.years = slices.SortedFunc(slices.Values(g.years), func(a, b experienceYear) int {
		return cmp.Compare(a.year.Number, b.year.Number)
	})
	weighted := slices.ContainsFunc(g.years, func(y experienceYear) bool { return y.weight.Given })
	total := 0.0
	for _, y := range g.years {
		total += y.weightOrOne().Float()
		if weighted && !y.weight.Given {
			in.Refuse(y.weight.Faultf("this year has no weight, though others do; type one, or 0"))
		}
		if !g.claims.Given && !y.claims.Given && !math.IsNaN(g.totalClaims()) {
			in.Warn("Some experience years have no claim count, which is taken as 0.")
		}
	}
	if weighted && total == 0 {
		in.Refuse(g.years[0].weight.Faultf("the weights of the years are all 0; type one above 0"))
	}
}

// totalClaims is the segment's claims, else those of its years; NaN if neither has any.
func (g *segment) totalClaims() float64 {
	total := g.claims.Number
	for _, y := range g.years {
		if g.claims.Given || !y.claims.Given {
			continue
		}
		if math.IsNaN(total) {
			total = 0
		}
		total += y.claims.Number
	}
	return total
}

func (g *segment) meanExperience() float64 {
	if g.experience.Given {
		return g.experience.Number
	}
	var sum, weights float64
	for _, y := range g.years {
		sum += y.weightOrOne().Float() * y.experience.Number
		weights += y.weightOrOne().Float()
	}
	return sum / weights
}

func (g *segment) credibility() float64 {
	return numeric.FirstKnown(g.selected.Number, PartialCredibility(g.totalClaims(), g.standard, g.exponent.Number))
}

func (g *segment) indicated() float64 {
	z := g.credibility()
	return z*g.meanExperience() + (1-z)*g.complement()
}

func (g *segment) change() float64 { return g.indicated()/g.current.Number - 1 }

func (g *segment) complement() float64 {
	c := Complements{
		Current:            g.current.Number,
		Trend:              g.trend.Number,
		TrendPeriod:        g.period.Number,
		OtherChange:        g.other.Number,
		FiledChange:        g.filed.Number,
		ApprovedChange:     g.approved.Number,
		Competitor:         g.competitor.Number,
		CompetitorChange:   g.competitorChange.Number,
		UnderwritingFactor: g.underwriting.Number,
	}
	switch g.basis.Word {
	case "filed":
		return c.Filed()
	case "market":
		return c.Market()
	}
	return c.Trended()
}
