package rating

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
)

var territoryColumn = compute.Column{ID: "territory", Label: "Territory", Key: true}

// costMeasures follow the order of CostMeasures.list.
var costMeasures = [5]compute.Column{
	{ID: "pd_frequency", Label: "PD frequency", Type: compute.Number, Formula: "pd_claims / exposure"},
	{ID: "bi_to_pd", Label: "BI to PD ratio", Type: compute.Factor, Formula: "bi_claims / pd_claims"},
	{ID: "bi_frequency", Label: "BI frequency", Type: compute.Number, Formula: "pd_frequency * bi_to_pd"},
	{ID: "bi_severity", Label: "BI severity", Type: compute.Amount, Formula: "bi_losses / bi_claims"},
	{ID: "bi_loss_cost", Label: "BI loss cost", Type: compute.Number, Formula: "bi_frequency * bi_severity"},
}

// driverMeasures are the places in costMeasures of the three factors of the loss cost.
var driverMeasures = []int{0, 1, 3}

func measureWord(m int) compute.Value { return compute.Word(costMeasures[m].ID, costMeasures[m].Label) }

func (s *driverStudy) year(year int) compute.Value {
	if !s.dated {
		return compute.Str("All")
	}
	return compute.Int(year)
}

// formula gives a cell its own formula, unless the table is too large for them.
func (s *driverStudy) formula(x float64, formula string) compute.Value {
	if !s.live {
		return compute.Num(x)
	}
	return compute.Num(x).Is(formula)
}

// addTable adds an exhibit. Past mostLiveRows its formulas give way to their words.
func (s *driverStudy) addTable(a *compute.Analysis, id, title string, columns ...compute.Column) *compute.Table {
	t := a.Table(id, title, columns...)
	for i := range t.Columns {
		if c := &t.Columns[i]; !s.live && c.Formula != "" {
			if c.InWords != "" {
				c.Note = "It is " + c.InWords + "."
			}
			c.Formula, c.InWords = "", ""
		}
	}
	return t
}

func (s *driverStudy) exhibit(a *compute.Analysis) {
	latest, absent := s.latest()
	experience := s.experience(a)
	trends := s.trends(a)
	main, share := s.drivers(a, latest)
	saving := s.reform(a, latest)
	a.Summarize(
		compute.Item{ID: "base_territory", Label: "Base territory", Value: s.baseName, Headline: true},
		compute.Item{ID: "main_driver", Label: "Main driver of the spread between territories", Value: main, Headline: !main.IsNull()},
	)
	if !math.IsNaN(saving) {
		a.Summarize(compute.Item{ID: "reform_cost_change", Label: "Change in BI cost from the reform", Type: compute.Percent, Value: compute.Num(saving),
			Formula: "reform[territory = Total].cost_change", Headline: true})
	}
	a.Opening = "This splits bodily injury (BI) cost into accidents, measured by property damage (PD) frequency, claiming, measured by the BI to PD ratio, and severity. " +
		s.finding(main, share) + "Tort and no-fault states are not comparable on the ratio."
	a.Note("Tort and no-fault states are not comparable on the BI to PD ratio: a no-fault threshold keeps small injuries out of BI claims.")
	if !s.live {
		a.Note("With over %s rows, the workbook holds values in place of formulas. PD frequency is PD claims over exposure, the ratio is BI over PD claims, "+
			"BI frequency is their product, and the loss cost is that times severity.", compute.Count.Prose(mostLiveRows))
	}
	if absent != nil {
		a.Warn("Territories with no row in the latest year are left out of its comparisons: %s.", compute.Some(absent))
	}
	s.warn(a)
	s.territoryChart(a, experience, latest)
	s.trendChart(a, trends)
}

func (s *driverStudy) finding(main compute.Value, share float64) string {
	if !main.IsNull() {
		return fmt.Sprintf("The main driver of the spread between territories is the %s, with %s of the variance. ", main.Label(), compute.Percent.Prose(share))
	}
	t := cmp.Or(s.base, s.territories[0])
	first, last := t.years[0], t.years[len(t.years)-1]
	if change := quotient(last.BIToPD, first.BIToPD) - 1; len(t.years) > 1 && !math.IsNaN(change) {
		return fmt.Sprintf("From %d to %d the ratio for %s changed by %s. ", first.year, last.year, t.name.Text(), compute.Percent.Prose(change))
	}
	return "Naming the main driver takes three territories that differ, besides the base. "
}

func (s *driverStudy) warn(a *compute.Analysis) {
	var thin, high, noBase []string
	for _, t := range s.territories {
		note := func(names *[]string, test func(autoRow) bool) {
			if slices.ContainsFunc(t.years, test) {
				*names = append(*names, t.name.Text())
			}
		}
		note(&thin, func(r autoRow) bool { return r.row >= 0 && r.BIClaims < 100 })
		note(&high, func(r autoRow) bool { return r.row >= 0 && r.BIToPD > 2 })
		note(&noBase, func(r autoRow) bool { _, ok := s.base.in(r.year); return s.base != nil && !ok })
	}
	if thin != nil {
		a.Warn("Some rows have fewer than 100 BI claims (%s), so chance alone moves their ratios by 10%% or more.", compute.Some(thin))
	}
	if high != nil {
		a.Warn("The BI to PD ratio is above 2 (%s). If it is per 100 claims, type it as a percentage.", compute.Some(high))
	}
	if noBase != nil {
		a.Warn("The base lacks some years of %s, which have no relativities.", compute.Some(noBase))
	}
}

func (s *driverStudy) experience(a *compute.Analysis) *compute.Table {
	counted := s.anyRow(func(r autoRow) bool { return !math.IsNaN(r.PDClaims) })
	columns := []compute.Column{territoryColumn, {ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "exposure", Label: "Exposure", Type: compute.Amount}, {ID: "pd_claims", Label: "PD claims", Type: compute.Amount},
		{ID: "bi_claims", Label: "BI claims", Type: compute.Amount}, {ID: "bi_losses", Label: "BI losses", Type: compute.Amount}}
	for _, c := range costMeasures {
		if !counted && c.ID != "bi_loss_cost" && (c.ID != "bi_frequency" || s.table.Has(biFrequency)) {
			c.Formula = ""
		}
		columns = append(columns, c)
	}
	for _, c := range costMeasures {
		columns = append(columns, compute.Column{ID: c.ID + "_relativity", Label: c.Label + " relativity", Type: compute.Factor,
			Formula: fmt.Sprintf("%s / experience[territory = summary.base_territory].%[1]s", c.ID), InWords: c.Label + " over the base territory's in the same year"})
	}
	t := s.addTable(a, "experience", "Accidents, claiming and severity", columns...)
	for _, place := range s.territories {
		for _, r := range place.years {
			t.Add(s.experienceRow(place, r)...)
		}
	}
	for c := range t.Columns {
		t.Columns[c].Hidden = c == 1 && !s.dated || !slices.ContainsFunc(t.Rows, func(row []compute.Value) bool { return !row[c].IsNull() })
	}
	if counted {
		t.RankBy = "exposure"
	}
	return t
}

func (s *driverStudy) experienceRow(place *territory, r autoRow) []compute.Value {
	row := append(make([]compute.Value, 0, 16), place.name, s.year(r.year))
	row = append(row, compute.Nums(r.Exposure, r.PDClaims, r.BIClaims, r.BILosses)...)
	measures := r.list()
	row = append(row, compute.Nums(measures[:]...)...)
	base, found := s.base.in(r.year)
	for m, of := range base.list() {
		if !found {
			of = math.NaN()
		}
		row = append(row, compute.Num(measures[m]/of))
	}
	if s.live {
		s.trace(row[2:11], r)
	}
	return row
}

// trace ties a row's four amounts and five measures to their input cells, or to whichever of them were typed.
func (s *driverStudy) trace(cells []compute.Value, r autoRow) {
	if r.row < 0 {
		for i, id := range []string{"exposure", "pd_claims", "bi_claims", "bi_losses"} {
			cells[i] = cells[i].Is("sum(experience[year = year], " + id + ")")
		}
	}
	if math.IsNaN(r.PDFrequency * r.BIToPD) {
		cells[6] = cells[6].Is("bi_claims / exposure")
	}
	if r.row < 0 {
		return
	}
	var typed, linked [8]bool
	for i, f := range []*compute.Field{carYears, pdClaims, biClaims, biLosses, pdFrequency, biToPD, biFrequency, biSeverity} {
		e := s.table.Get(r.row, f)
		typed[i] = e.Given
		// A published measure is the source only where its count was not typed.
		if count := [8]int{4: 1, 5: 2, 6: 2, 7: 3}[i]; e.Given && (i < 4 || !typed[count] || !typed[0] || math.IsNaN(r.Measures().list()[i-4])) {
			cells[i], linked[i] = compute.Num(cells[i].Float()).From(e.Cell).Fixed(), true
		}
	}
	for i, formula := range []string{1: "exposure * pd_frequency", 2: "exposure * bi_frequency", 3: "bi_claims * bi_severity"} {
		if !typed[i] && cells[i].Float() > 0 {
			cells[i] = cells[i].Is(formula)
		}
	}
	if !linked[5] && linked[6] {
		cells[5] = cells[5].Is("bi_frequency / pd_frequency")
	}
}

func (s *driverStudy) trends(a *compute.Analysis) *compute.Table {
	var t *compute.Table
	var years, values []float64
	for _, place := range s.territories {
		for m, measure := range costMeasures {
			years, values = years[:0], values[:0]
			for _, r := range place.years {
				if x := r.list()[m]; x > 0 {
					years, values = append(years, float64(r.year)), append(values, x)
				}
			}
			last := len(years) - 1
			if last < 1 {
				continue
			}
			if t == nil {
				t = s.addTable(a, "trends", "Trends", territoryColumn, compute.Column{ID: "measure", Label: "Measure", Key: true},
					compute.Column{ID: "first_year", Label: "First year", Type: compute.Year},
					compute.Column{ID: "last_year", Label: "Last year", Type: compute.Year},
					compute.Column{ID: "change", Label: "Change", Type: compute.Percent, Note: "The measure in the last year over that in the first, less 1."},
					compute.Column{ID: "annual_trend", Label: "Annual trend", Type: compute.Percent, Note: "Fitted: the unweighted least-squares line of the measure's logarithm on the year."})
			}
			t.Add(place.name, measureWord(m), compute.Num(years[0]), compute.Num(years[last]),
				s.formula(values[last]/values[0]-1, "experience[year = last_year]."+measure.ID+" / experience[year = first_year]."+measure.ID+" - 1"),
				compute.Num(exponentialTrend(years, values)))
		}
	}
	return t
}

// spreadInputs picks the drivers and territories to compare, and their weights.
func spreadInputs(latest []latestRow) (measures []int, used []latestRow, weights []float64, byExposure bool) {
	measures = driverMeasures
	if slices.ContainsFunc(latest, func(r latestRow) bool { return math.IsNaN(r.BISeverity) }) {
		measures = measures[:2]
	}
	byExposure = true
	for _, r := range latest {
		if !slices.ContainsFunc(measures, func(m int) bool { return !(r.list()[m] > 0) }) {
			used, weights, byExposure = append(used, r), append(weights, r.Exposure), byExposure && !math.IsNaN(r.Exposure)
		}
	}
	if byExposure = byExposure && floats.Sum(weights) > 0; !byExposure {
		weights = slices.Repeat([]float64{1}, len(used))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return measures, used, weights, byExposure
}

func (s *driverStudy) drivers(a *compute.Analysis, latest []latestRow) (main compute.Value, share float64) {
	measures, used, weights, byExposure := spreadInputs(latest)
	if len(used) < 3 {
		return compute.Null(), 0
	}
	values := make([][]float64, len(measures))
	for d, m := range measures {
		for _, r := range used {
			values[d] = append(values[d], r.list()[m])
		}
	}
	if s.live {
		s.logarithms(a, measures, used, byExposure)
	}
	t := a.Table("drivers", "Drivers of the spread between territories", compute.Column{ID: "driver", Label: "Driver", Key: true},
		compute.Column{ID: "lowest", Label: "Lowest", Type: compute.Number}, compute.Column{ID: "highest", Label: "Highest", Type: compute.Number},
		compute.Column{ID: "log_sd", Label: "Spread", Type: compute.Factor, Note: "The weighted standard deviation of the driver's logarithm."},
		compute.Column{ID: "variance_share", Label: "Share of variance", Type: compute.Percent,
			Note: "The covariance of that logarithm with the sum of the drivers' logarithms, over the variance of the sum. The shares add to 100%."})
	weighting := "equally"
	if byExposure {
		weighting = "by exposure"
	}
	t.Note("It compares the %d of %d territories besides the base whose drivers are all above 0 in the latest year, weighted %s.", len(used), len(latest), weighting)
	if len(measures) < len(driverMeasures) && slices.ContainsFunc(latest, func(r latestRow) bool { return r.BISeverity > 0 }) {
		a.Warn("Severity is left out of the drivers, since some territories have no BI claims or losses in the latest year. Combine those with others to include it.")
	}
	for d, part := range SplitSpread(values, weights) {
		c := costMeasures[measures[d]]
		t.Add(measureWord(measures[d]), compute.Num(slices.Min(values[d])).As(c.Type), compute.Num(slices.Max(values[d])).As(c.Type),
			s.spreadCell(part.LogSD, "sqrt(sum(deviations, weight * "+c.ID+" ^ 2))", part),
			s.spreadCell(part.VarianceShare, "sum(deviations, weight * "+c.ID+" * cost) / sum(deviations, weight * cost ^ 2)", part))
		if part.VarianceShare > share {
			main, share = measureWord(measures[d]), part.VarianceShare
		}
	}
	return main, share
}

// spreadCell has no formula for a driver that does not vary, where it would only show rounding.
func (s *driverStudy) spreadCell(x float64, formula string, part DriverSpread) compute.Value {
	if part.LogSD < 1e-12 {
		return compute.Num(0 * x)
	}
	return s.formula(x, formula)
}

// logarithms shows the working behind the drivers.
func (s *driverStudy) logarithms(a *compute.Analysis, measures []int, used []latestRow, byExposure bool) {
	columns := []compute.Column{territoryColumn, {ID: "year", Label: "Year", Type: compute.Year, Hidden: !s.dated},
		{ID: "size", Label: "Exposure", Type: compute.Amount, Total: compute.Sum, Hidden: !byExposure},
		{ID: "weight", Label: "Weight", Type: compute.Percent, Formula: "size / deviations[territory = Total].size", InWords: "the territory's share of the total, or an equal share without exposures", Total: compute.Sum}}
	cost := "0"
	for _, m := range measures {
		c := costMeasures[m]
		columns = append(columns,
			compute.Column{ID: "log_" + c.ID, Label: c.Label + ", logarithm", Type: compute.Factor, Formula: "ln(experience." + c.ID + ")"},
			compute.Column{ID: c.ID, Label: "Less its mean", Type: compute.Factor, Formula: fmt.Sprintf("log_%s - deviations[territory = Total].log_%[1]s", c.ID),
				InWords: "the column before, less its weighted mean in the last row"})
		cost += " + " + c.ID
	}
	t := a.Table("deviations", "How far each territory stands from the mean",
		append(columns, compute.Column{ID: "cost", Label: "All drivers", Type: compute.Factor, Formula: cost[len("0 + "):]})...)
	for _, r := range used {
		size := compute.Num(1)
		if byExposure {
			size = compute.Derived().Is("experience.exposure")
		}
		t.Add(append([]compute.Value{r.name, s.year(r.year), size}, slices.Repeat([]compute.Value{compute.Derived()}, len(t.Columns)-3)...)...)
	}
	total := []compute.Value{compute.Total(), compute.Null(), compute.Derived(), compute.Derived()}
	for _, m := range measures {
		total = append(total, compute.Derived().Is("sum(weight * log_"+costMeasures[m].ID+")"), compute.Null())
	}
	t.Add(total...)
}

// reform gives the change in the total cost; NaN if there is none.
func (s *driverStudy) reform(a *compute.Analysis, latest []latestRow) float64 {
	if math.IsNaN(s.target) || latest == nil {
		return math.NaN()
	}
	counted := !slices.ContainsFunc(latest, func(r latestRow) bool { return math.IsNaN(r.Exposure + r.BIClaims) })
	costed := counted && !slices.ContainsFunc(latest, func(r latestRow) bool { return math.IsNaN(r.BILosses) })
	t := s.addTable(a, "reform", "Bringing claiming down to the target", territoryColumn,
		compute.Column{ID: "year", Label: "Year", Type: compute.Year, Hidden: !s.dated},
		compute.Column{ID: "bi_claims", Label: "BI claims", Type: compute.Amount, Formula: "experience.bi_claims", Total: compute.Sum, Hidden: !counted},
		compute.Column{ID: "bi_losses", Label: "BI losses", Type: compute.Amount, Formula: "experience.bi_losses", Total: compute.Sum, Hidden: !costed},
		compute.Column{ID: "bi_to_pd", Label: "BI to PD ratio", Type: compute.Factor, Formula: "experience.bi_to_pd"},
		compute.Column{ID: "claim_change", Label: "Change in claims", Type: compute.Percent,
			Formula: "if(bi_to_pd > param.target_bi_to_pd_ratio, param.target_bi_to_pd_ratio / bi_to_pd - 1, 0)", InWords: "the target over the BI to PD ratio, less 1, where the ratio is above the target"},
		compute.Column{ID: "cost_change", Label: "Change in cost", Type: compute.Percent, Formula: "claim_change * param.marginal_claim_size", InWords: "the change in claims times the marginal claim size"})
	var claims, losses, claimsGone, lossesGone float64
	for _, r := range latest {
		change := 0 * r.BIToPD // NaN without a ratio
		if r.BIToPD > s.target {
			change = s.target/r.BIToPD - 1
			claimsGone, lossesGone = claimsGone+r.BIClaims*change, lossesGone+r.BILosses*change
		}
		claims, losses = claims+r.BIClaims, losses+r.BILosses
		t.Add(append([]compute.Value{r.name, s.year(r.year)}, compute.Nums(r.BIClaims, r.BILosses, r.BIToPD, change, change*s.marginal)...)...)
	}
	if !counted {
		return math.NaN()
	}
	by, words, saving := "bi_claims", "claims", s.marginal*claimsGone/claims
	if costed {
		by, words, saving = "bi_losses", "losses", s.marginal*lossesGone/losses
	}
	t.RankBy = by
	t.Add(compute.Total(), compute.Null(), compute.Num(claims), compute.Num(losses), compute.Null(), s.formula(claimsGone/claims, "sum(bi_claims * claim_change) / bi_claims"),
		s.formula(saving, "sum("+by+" * cost_change) / "+by).Marked(compute.Strong))
	t.Note("The total weights the change in claims by BI claims, and the change in cost by BI %s. A territory with no ratio counts as unchanged.", words)
	return saving
}
