package autocostdrivers

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

func (s *study) exhibit(a *compute.Analysis) {
	latest, absent := s.latest()
	experience := s.experienceTable(a)
	trends := s.trendTable(a)
	main := s.drivers(a, latest)
	saving := s.reform(a, latest)
	mainDriver := exhibit.Item("main_driver", "Main driver of the spread between territories", compute.Text,
		compute.Null())
	if main.measure != nil {
		mainDriver.Value = main.word()
		mainDriver.Headline = true
	}
	a.Summarize(exhibit.Item("base_territory", "Base territory", compute.Text, s.baseName).Lead(), mainDriver)
	if !math.IsNaN(saving) {
		a.Summarize(exhibit.Item("reform_cost_change", "Change in BI cost from the reform", compute.Percent,
			compute.Num(saving).Is("reform[territory = Total].cost_change")).Lead())
	}
	a.Opening = "This splits bodily injury (BI) cost into accidents, measured by property damage (PD) frequency, " +
		"claiming, measured by the BI to PD ratio, and severity. " +
		s.finding(main) + "Tort and no-fault states are not comparable on the ratio."
	a.Note("Tort and no-fault states are not comparable on the BI to PD ratio: " +
		"a no-fault threshold keeps small injuries out of BI claims.")
	if !s.live {
		a.Note("With over %s rows, the workbook holds values in place of formulas. "+
			"PD frequency is PD claims over exposure, the ratio is BI over PD claims, "+
			"BI frequency is their product, and the loss cost is that times severity.",
			compute.Count.Prose(mostLiveRows))
	}
	exhibit.WarnOf(a, absent, "Territories with no row in the latest year are left out of its comparisons: %s.")
	s.warn(a)
	s.territoryChart(a, experience, latest)
	s.trendChart(a, trends)
}

func (s *study) finding(main driver) string {
	if main.measure != nil {
		return fmt.Sprintf("The main driver of the spread between territories is the %s, with %s of the variance. ",
			main.label, compute.Percent.Prose(main.VarianceShare))
	}
	t := cmp.Or(s.base, s.territories[0])
	first, last := t.years[0], t.years[len(t.years)-1]
	if change := numeric.Quotient(last.BIToPD, first.BIToPD) - 1; len(t.years) > 1 && !math.IsNaN(change) {
		return fmt.Sprintf("From %d to %d the ratio for %s changed by %s. ",
			first.year, last.year, t.name.Text(), compute.Percent.Prose(change))
	}
	return "Naming the main driver takes three territories that differ, besides the base. "
}

func (s *study) warn(a *compute.Analysis) {
	having := func(test func(record) bool) (names []string) {
		for _, t := range s.territories {
			if slices.ContainsFunc(t.years, test) {
				names = append(names, t.name.Text())
			}
		}
		return names
	}
	lacksBase := func(r record) bool {
		_, found := s.base.in(r.year)
		return s.base != nil && !found
	}
	exhibit.WarnOf(a, having(func(r record) bool { return !r.isTotal() && r.BIClaims < 100 }),
		"Some rows have fewer than 100 BI claims (%s), so chance alone moves their ratios by 10%% or more.")
	exhibit.WarnOf(a, having(func(r record) bool { return !r.isTotal() && r.BIToPD > 2 }),
		"The BI to PD ratio is above 2 (%s). If it is per 100 claims, type it as a percentage.")
	exhibit.WarnOf(a, having(lacksBase), "The base lacks some years of %s, which have no relativities.")
}

var territoryColumn = exhibit.Text("territory", "Territory", func(r record) compute.Value { return r.territory.name })

func (s *study) yearKey(r record) compute.Value {
	if !s.dated {
		return compute.Str("All")
	}
	return compute.Int(r.year)
}

// withFormula gives a cell its own formula, unless the table is too large for them.
func (s *study) withFormula(x float64, formula string) compute.Value {
	if !s.live {
		return compute.Num(x)
	}
	return compute.Num(x).Is(formula)
}

// limitFormulas puts the words of a table's formulas in their place, past mostLiveRows.
func (s *study) limitFormulas(t *compute.Table) {
	if s.live {
		return
	}
	for i := range t.Columns {
		c := &t.Columns[i]
		if c.InWords != "" {
			c.Note = "It is " + c.InWords + "."
		}
		c.Formula, c.InWords = "", ""
	}
}

// trend is a measure's course over the years in which it is above 0.
type trend struct {
	*measure
	territory      *territory
	first, last    float64 // years
	change, annual float64
}

func (s *study) trends() (trends []trend) {
	var years, values []float64
	for _, t := range s.territories {
		for _, m := range measures {
			years, values = years[:0], values[:0]
			for _, r := range t.years {
				if x := m.of(r.CostMeasures); x > 0 {
					years = append(years, float64(r.year))
					values = append(values, x)
				}
			}
			if last := len(years) - 1; last > 0 {
				trends = append(trends, trend{
					measure:   m,
					territory: t,
					first:     years[0],
					last:      years[last],
					change:    values[last]/values[0] - 1,
					annual:    exponentialTrend(years, values),
				})
			}
		}
	}
	return trends
}

// trendTable gives nil if nothing has a trend.
func (s *study) trendTable(a *compute.Analysis) *compute.Table {
	trends := s.trends()
	if trends == nil {
		return nil
	}
	change := func(t trend) compute.Value {
		return s.withFormula(t.change,
			"experience[year = last_year]."+t.id+" / experience[year = first_year]."+t.id+" - 1")
	}
	return exhibit.Rows(a, "trends", "Trends", trends,
		exhibit.Text("territory", "Territory", func(t trend) compute.Value { return t.territory.name }).Key(),
		exhibit.Text("measure", "Measure", trend.word).Key(),
		exhibit.Year("first_year", "First year", func(t trend) float64 { return t.first }),
		exhibit.Year("last_year", "Last year", func(t trend) float64 { return t.last }),
		exhibit.Percent("change", "Change", change).
			Noted("The measure in the last year over that in the first, less 1."),
		exhibit.Percent("annual_trend", "Annual trend", func(t trend) float64 { return t.annual }).
			Noted("Fitted: the unweighted least-squares line of the measure's logarithm on the year."),
	).Table
}

// claimChange is the share by which the reform would move a territory's claims; NaN without a ratio.
func (s *study) claimChange(r record) float64 {
	if r.BIToPD <= s.target {
		return 0
	}
	return s.target/r.BIToPD - 1
}

// reform adds its table, and gives the change in the total cost; NaN if there is none.
func (s *study) reform(a *compute.Analysis, latest []record) float64 {
	if math.IsNaN(s.target) || latest == nil {
		return math.NaN()
	}
	counted := !slices.ContainsFunc(latest, func(r record) bool { return math.IsNaN(r.Exposure + r.BIClaims) })
	costed := counted && !slices.ContainsFunc(latest, func(r record) bool { return math.IsNaN(r.BILosses) })
	t := exhibit.Rows(a, "reform", "Bringing claiming down to the target", latest,
		territoryColumn.Key(),
		exhibit.Year("year", "Year", s.yearKey).PrintedIf(s.dated),
		exhibit.Amount("bi_claims", "BI claims", func(r record) float64 { return r.BIClaims }).
			Is("experience.bi_claims").Summed().PrintedIf(counted),
		exhibit.Amount("bi_losses", "BI losses", func(r record) float64 { return r.BILosses }).
			Is("experience.bi_losses").Summed().PrintedIf(costed),
		exhibit.Factor("bi_to_pd", "BI to PD ratio", func(r record) float64 { return r.BIToPD }).
			Is("experience.bi_to_pd"),
		exhibit.Percent("claim_change", "Change in claims", s.claimChange).
			Is("if(bi_to_pd > param.target_bi_to_pd_ratio, param.target_bi_to_pd_ratio / bi_to_pd - 1, 0)").
			Worded("the target over the BI to PD ratio, less 1, where the ratio is above the target"),
		exhibit.Percent("cost_change", "Change in cost", func(r record) float64 {
			return s.claimChange(r) * s.marginal
		}).
			Is("claim_change * param.marginal_claim_size").Worded("the change in claims times the marginal claim size"),
	)
	s.limitFormulas(t.Table)
	if !counted {
		return math.NaN()
	}
	var claims, losses, claimsGone, lossesGone float64
	for _, r := range latest {
		claims += r.BIClaims
		losses += r.BILosses
		if r.BIToPD > s.target {
			claimsGone += r.BIClaims * s.claimChange(r)
			lossesGone += r.BILosses * s.claimChange(r)
		}
	}
	weight, saving := "claims", s.marginal*claimsGone/claims
	if costed {
		weight = "losses"
		saving = s.marginal * lossesGone / losses
	}
	t.RankBy = "bi_" + weight
	t.AddTotal()
	t.SetLast("bi_claims", compute.Num(claims))
	t.SetLast("bi_losses", compute.Num(losses))
	t.SetLast("claim_change", s.withFormula(claimsGone/claims, "sum(bi_claims * claim_change) / bi_claims"))
	t.SetLast("cost_change",
		s.withFormula(saving, "sum("+t.RankBy+" * cost_change) / "+t.RankBy).Marked(compute.Strong))
	t.Note("The total weights the change in claims by BI claims, and the change in cost by BI %s. "+
		"A territory with no ratio counts as unchanged.", weight)
	return saving
}
