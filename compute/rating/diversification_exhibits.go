package rating

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Past so many policies, their table holds values: a workbook with millions of formulas cannot be used.
const mostLivePolicies = 10_000

var (
	fineFactor   = compute.Factor.Digits(4)
	policyColumn = compute.Column{ID: "policy", Label: "Policy", Key: true}
)

// relativityFormula gives the formula for a CV ratio and a critical value.
func relativityFormula(ratio, z string) string {
	return fmt.Sprintf("(1 + %[2]s * param.base_cv * %[1]s * summary.book_diversification_ratio) / (1 + %[2]s * summary.company_cv)", ratio, z)
}

func (s *spreadStudy) exhibit(a *compute.Analysis) {
	s.summary(a)
	sizes := s.sizeTable(a)
	policies := s.policyTable(a)
	s.sizeChart(a, sizes)
	s.mapChart(a, policies)
	s.rangeTable(a)
	s.boundTable(a)
	s.pairTable(a)
	s.curveExhibits(a)
	least, most := math.Inf(1), 0.0
	for _, p := range s.policies {
		least, most = min(least, s.finalRelativity(p)), max(most, s.finalRelativity(p))
	}
	a.Opening = fmt.Sprintf("This shares the company's risk margin of %s among policies, by how far each is spread out. ", compute.Amount.Prose(s.margin()))
	if len(s.policies) == 1 {
		a.Opening += fmt.Sprintf("The one policy has a CV ratio of %s and a relativity of %s.", fineFactor.Prose(s.policies[0].cvRatio), fineFactor.Prose(least))
	} else {
		a.Opening += fmt.Sprintf("The relativities of the %s run from %s to %s.", compute.Counted(len(s.policies), "policy", "policies"), fineFactor.Prose(least), fineFactor.Prose(most))
	}
	a.Opening += " They rest on the base CV and on how fast correlation falls with distance, which are matters of judgment."
	s.warn(a, least, most)
}

func (s *spreadStudy) margin() float64 {
	return s.z * s.baseCV * s.AverageCVRatio * s.BookRatio * s.premium
}

func (s *spreadStudy) warn(a *compute.Analysis, least, most float64) {
	if least > 0.99 && most < 1.01 && len(s.policies) > 1 {
		a.Warn("Every relativity is within 1%% of 1. To make them count in a rating plan, type a Maximum surcharge.")
	}
	if math.Abs(s.offBalance-1) > 0.0005 {
		a.Warn("The relativities change the listed policies' premium by %s. They balance only over a whole book in the combined form.", compute.Percent.Digits(2).Prose(s.offBalance-1))
	}
	if s.AverageCVRatio > 1+1e-9 || s.BookRatio > 1+1e-9 {
		a.Warn("The book's figures give a ratio above 1, as if pooling added to the risk. Check the average CV ratio and the book diversification ratio.")
	}
	if s.basis == "computed" && s.premium > 1.01*s.listed {
		a.Warn("The book diversification ratio is that of the list, which is only part of the company's premium. The whole book is likely to be more diversified.")
	}
	switch bound := compute.Percent.Digits(3); {
	case max(s.bound, s.policyBound) > s.Tolerance:
		a.Warn("The Book tolerance could not be met in reasonable time. The summary states the error bound that was reached.")
	case s.bound > 0:
		a.Note("The book is summed by clusters of locations, not pair by pair. Its diversification ratio is guaranteed to within %s of itself, and so is each discount or surcharge.", bound.Prose(roundUp(s.bound)))
	}
	if s.policyBound > 0 {
		a.Note("Policies of more than %s are summed by clusters. Each one's CV ratio is guaranteed to within the Book tolerance.", compute.Counted(s.ExactUpTo, "exposure", "exposures"))
	}
	if s.byLimit {
		a.Units = "Amounts in units of limit"
	}
}

// roundUp keeps a printed bound from being smaller than the bound.
func roundUp(bound float64) float64 { return math.Ceil(bound*1e5) / 1e5 }

// orTyped gives a figure, linked to the cell in which it was typed if it was.
func orTyped(x float64, e compute.Entry) compute.Value { return compute.Num(x).From(e.Cell) }

func (s *spreadStudy) summary(a *compute.Analysis) {
	add := func(id, label string, t compute.Type, v compute.Value, formula string) {
		headline := slices.Contains([]string{"company_risk_margin", "book_diversification_ratio", "max_relativity", "min_relativity"}, id)
		a.Summarize(compute.Item{ID: id, Label: label, Type: t, Value: v, Formula: formula, Headline: headline})
	}
	derived, ratingZ := compute.Derived(), orTyped(s.ratingZ, s.rating)
	if len(input.Given(s.rating, s.surcharge, s.discount)) == 0 {
		ratingZ = ratingZ.Is("critical_value")
	}
	add("policies", "Policies", compute.Count, compute.Int(len(s.policies)), "")
	add("locations", "Locations", compute.Count, compute.Int(len(s.items)), "")
	add("company_premium", "Company premium", compute.Amount, orTyped(s.premium, s.companyPremium), "")
	add("kappa", "Kappa", compute.Number, s.kappa, "")
	add("alpha", "Alpha", compute.Number, s.alpha, "")
	add("critical_value", "Critical value", compute.Factor, s.critical, "")
	add("base_risk_margin", "Risk margin on the base premium", compute.Amount, derived, "critical_value * param.base_cv * param.base_premium")
	add("average_cv_ratio", "Average CV ratio", fineFactor, orTyped(s.AverageCVRatio, s.average), "")
	add("average_cv", "Average CV", fineFactor, derived, "param.base_cv * average_cv_ratio")
	add("book_diversification_ratio", "Book diversification ratio", compute.Number, orTyped(s.BookRatio, s.bookRatio), "")
	add("book_basis", "Basis of that ratio", compute.Text, compute.Str(s.basis), "")
	add("book_error_bound", "Bound on its error, as a share of it", compute.Percent.Digits(3), compute.Num(s.bound), "")
	if !math.IsNaN(s.estimate) {
		add("estimated_book_ratio", "Its estimate from the policy count", compute.Number, compute.Num(s.estimate), "")
	}
	add("company_cv_ratio", "Company CV ratio", compute.Number, derived, "average_cv_ratio * book_diversification_ratio")
	add("company_cv", "Company CV", compute.Number, derived, "param.base_cv * company_cv_ratio")
	add("company_risk_factor", "Company risk factor", fineFactor, derived, "1 + critical_value * company_cv")
	add("company_risk_margin", "Company risk margin", compute.Amount, derived, "critical_value * company_cv * company_premium")
	add("sum_policy_risk_margins", "Sum of the policies' stand-alone margins", compute.Amount, derived, "critical_value * average_cv * company_premium")
	add("rating_critical_value", "Critical value for rating", compute.Factor, ratingZ, "")
	add("max_relativity", "Relativity of a single exposure", fineFactor, derived, "(1 + rating_critical_value * param.base_cv * book_diversification_ratio) / (1 + rating_critical_value * company_cv)")
	add("min_relativity", "Least relativity possible", fineFactor, derived, "1 / (1 + rating_critical_value * company_cv)")
	if s.separate {
		add("line_company_cv_ratio", "Company CV ratio from lines", fineFactor, compute.Num(s.byLine.AverageCVRatio*s.byLine.BookRatio), "")
		add("line_average_cv_ratio", "Average CV ratio from lines", fineFactor, orTyped(s.byLine.AverageCVRatio, s.lineAverage), "")
		add("line_book_ratio", "Book diversification ratio from lines", fineFactor, compute.Num(s.byLine.BookRatio), "line_company_cv_ratio / line_average_cv_ratio")
		add("line_critical_value", "Critical value for lines", compute.Factor, orTyped(s.lineZ, s.lineCritical), "")
	}
	add("off_balance", "Mean relativity, weighted by premium", fineFactor, compute.Num(s.offBalance), "")
}

func (s *spreadStudy) policyColumns() []compute.Column {
	return []compute.Column{policyColumn,
		{ID: "items", Label: "Items", Type: compute.Count, Total: compute.Sum},
		{ID: "premium", Label: "Premium", Type: compute.Amount, Total: compute.Sum},
		{ID: "variance", Label: "Variance", Type: compute.Number, Formula: "(cv_ratio * premium / param.base_premium) ^ 2", Hidden: true},
		{ID: "cv_ratio", Label: "CV ratio", Type: fineFactor, Note: "The policy's CV over that of a single exposure, from the correlation of every pair of its items."},
		{ID: "cv", Label: "CV", Type: fineFactor, Formula: "param.base_cv * cv_ratio", Hidden: true},
		{ID: "risk_margin", Label: "Stand-alone margin", Type: compute.Amount, Formula: "summary.critical_value * param.base_cv * cv_ratio * premium", Total: compute.Sum},
		{ID: "risk_factor", Label: "Risk factor", Type: fineFactor, Formula: "1 + summary.critical_value * param.base_cv * cv_ratio * summary.book_diversification_ratio"},
		{ID: "flat_loaded_premium", Label: "Premium with a flat load", Type: compute.Amount, Formula: "summary.company_risk_factor * premium", Total: compute.Sum},
		{ID: "risk_loaded_premium", Label: "Premium with its own load", Type: compute.Amount, Formula: "risk_factor * premium", Total: compute.Sum, Hidden: true},
		{ID: "relativity", Label: "Relativity", Type: fineFactor, Formula: "risk_factor / summary.company_risk_factor"},
		{ID: "rated_relativity", Label: "Rated relativity", Type: fineFactor, Formula: relativityFormula("cv_ratio", "summary.rating_critical_value"),
			InWords: "the relativity at the critical value for rating", Hidden: !s.separate},
		{ID: "line_cv_ratio", Label: "CV ratio from lines", Type: fineFactor, Hidden: !s.separate},
		{ID: "line_relativity", Label: "Line relativity", Type: fineFactor, Hidden: !s.separate},
		{ID: "final_relativity", Label: "Final relativity", Type: fineFactor, Formula: "rated_relativity", InWords: "the relativity at the critical value for rating"},
		{ID: "change", Label: "Change", Type: compute.Percent.Digits(2), Formula: "final_relativity - 1"},
		{ID: "final_premium", Label: "Final premium", Type: compute.Amount, Formula: "flat_loaded_premium * final_relativity", Total: compute.Sum},
	}
}

func (s *spreadStudy) variance(p spreadPolicy, ratio float64) float64 {
	sd := ratio * p.premium / s.basePremium
	return sd * sd
}

func (s *spreadStudy) policyTable(a *compute.Analysis) *compute.Table {
	t := a.Table("policies", "Relativities by policy", s.policyColumns()...)
	final := t.Col("final_relativity")
	if s.separate {
		t.Columns[final-1].Formula = "(1 + summary.line_critical_value * param.base_cv * line_cv_ratio * summary.line_book_ratio) / (1 + summary.line_critical_value * param.base_cv * summary.line_company_cv_ratio)"
		t.Columns[final].Formula, t.Columns[final].InWords = "rated_relativity * line_relativity", ""
	}
	sums, flat := make([]float64, len(t.Columns)), s.RiskFactor(s.AverageCVRatio, s.z)
	t.Rows = make([][]compute.Value, 0, len(s.policies)+1)
	for i, p := range s.policies {
		c, own, r := p.cvRatio, s.RiskFactor(p.cvRatio, s.z), s.finalRelativity(p)
		figures := [...]float64{0, float64(p.to - p.from), p.premium, s.variance(p, c), c, s.baseCV * c, s.z * s.baseCV * c * p.premium, own, flat * p.premium, own * p.premium,
			own / flat, s.Relativity(c, s.ratingZ), p.lineRatio, s.byLine.Relativity(p.lineRatio, s.lineZ), r, r - 1, flat * p.premium * r}
		row := compute.Nums(figures[:]...)
		for col, x := range figures {
			sums[col] += x
		}
		row[0], row[final] = compute.Str(p.name), row[final].Marked(compute.Strong)
		if k := i - len(s.policies) + s.known.Len(); k >= 0 {
			row[1], row[2], row[4] = compute.Null(), s.known.Get(k, spread.knownPremium).Value(), s.known.Get(k, spread.cvRatio).Value()
		}
		if s.separate && row[final-1].IsNull() {
			row[final] = row[final].Is("rated_relativity")
		}
		t.Rows = append(t.Rows, row)
	}
	if len(s.policies) <= mostLivePolicies {
		t.AddTotal()
	} else {
		freeze(t, sums)
	}
	s.printLargestDiscounts(t)
	return t
}

// freeze adds the total row as values, and takes the formulas off a table.
func freeze(t *compute.Table, sums []float64) {
	t.Add(compute.Total())
	for col := range t.Columns {
		c := &t.Columns[col]
		if c.Total == compute.Sum {
			t.Rows[len(t.Rows)-1][col] = compute.Num(sums[col])
		}
		if c.Formula != "" && !c.Hidden {
			c.Note = spreadColumnNotes[c.ID]
		}
		c.Formula, c.InWords, c.Total = "", "", compute.NoTotal
	}
	t.Note("With more than %s, the workbook holds these figures as values.", compute.Counted(mostLivePolicies, "policy", "policies"))
}

// spreadColumnNotes stand in for the policies' formulas.
var spreadColumnNotes = map[string]string{
	"risk_margin":         "The critical value times the base CV, the CV ratio and the premium.",
	"risk_factor":         "1 plus the critical value times the base CV, the CV ratio and the book diversification ratio.",
	"flat_loaded_premium": "The premium times the company risk factor.",
	"relativity":          "The risk factor over the company's.",
	"final_relativity":    "The same at the critical value for rating, times any line relativity.",
	"final_premium":       "The premium with a flat load, times the final relativity.",
}

func (s *spreadStudy) printLargestDiscounts(t *compute.Table) {
	const most = 25
	if len(s.policies) <= most {
		return
	}
	var best []int
	for i, p := range s.policies {
		r := s.finalRelativity(p)
		if len(best) < most || r < s.finalRelativity(s.policies[best[most-1]]) {
			at, _ := slices.BinarySearchFunc(best, r, func(j int, r float64) int { return cmp.Or(cmp.Compare(s.finalRelativity(s.policies[j]), r), -1) })
			best = slices.Insert(best, at, i)
			best = best[:min(len(best), most)]
		}
	}
	total := len(s.policies)
	t.PrintRow = func(row int) bool { return row == total || slices.Contains(best, row) }
	t.Note("The policies shown have the %d lowest relativities. The total includes all.", most)
}

func (s *spreadStudy) sizeTable(a *compute.Analysis) *compute.Table {
	t := a.Table("sizes", "Relativities by size of policy", compute.Column{ID: "items", Label: "Items", Key: true},
		compute.Column{ID: "policies", Label: "Policies", Type: compute.Count},
		compute.Column{ID: "premium", Label: "Premium", Type: compute.Amount},
		compute.Column{ID: "cv_ratio", Label: "CV ratio", Type: fineFactor, Note: "This and the relativity are means, weighted by premium."},
		compute.Column{ID: "final_relativity", Label: "Final relativity", Type: fineFactor},
		compute.Column{ID: "change", Label: "Change", Type: compute.Percent.Digits(2), Formula: "final_relativity - 1"})
	var bands [6]struct{ policies, premium, ratio, relativity float64 }
	for _, p := range s.policies[:len(s.policies)-s.known.Len()] {
		i, _ := slices.BinarySearch([]int32{1, 2, 5, 10, 25}, p.to-p.from)
		b := &bands[i]
		b.policies, b.premium, b.ratio, b.relativity = b.policies+1, b.premium+p.premium, b.ratio+p.premium*p.cvRatio, b.relativity+p.premium*s.finalRelativity(p)
	}
	for i, name := range []string{"1", "2", "3 to 5", "6 to 10", "11 to 25", "26 or more"} {
		if b := bands[i]; b.policies > 0 {
			t.Add(compute.Str(name), compute.Num(b.policies), compute.Num(b.premium), compute.Num(b.ratio/b.premium), compute.Num(b.relativity/b.premium).Marked(compute.Strong), compute.Derived())
		}
	}
	return t
}

func (s *spreadStudy) rangeTable(a *compute.Analysis) {
	t := a.Table("range", "The range of relativities at other critical values", compute.Column{ID: "critical_value", Label: "Critical value", Type: compute.Count, Key: true},
		compute.Column{ID: "min_relativity", Label: "Least possible", Type: fineFactor, Formula: "1 / (1 + critical_value * summary.company_cv)"},
		compute.Column{ID: "max_relativity", Label: "Single exposure", Type: fineFactor, Formula: "(1 + critical_value * param.base_cv * summary.book_diversification_ratio) * min_relativity"})
	for _, z := range []float64{1, 2, 5, 10, 20, 50, 100, 200, 500, 1000} {
		t.Add(compute.Nums(z, s.Relativity(0, z), s.Relativity(1, z))...)
	}
	chart := compute.Chart{Kind: compute.LineChart, Title: "The extreme relativities against the critical value", After: t,
		X: compute.Axis{Title: "Critical value", Type: compute.Count, Log: true}, Y: compute.Axis{Title: "Relativity", Type: compute.Factor},
		Series: []compute.Series{t.Body().Series("Single exposure", "critical_value", "max_relativity"), t.Body().Series("Least possible", "critical_value", "min_relativity")}}
	if s.ratingZ >= 1 && s.ratingZ <= 1000 {
		chart.Rules = []compute.Rule{{Label: "Used for rating", Vertical: true, At: s.ratingZ}}
	}
	a.Chart(chart)
}

// printFirstPolicies keeps the PDF to the first whole policies of a table, within so many rows.
func printFirstPolicies(t *compute.Table, most int) {
	n := most
	for n > 0 && n < len(t.Rows) && t.Rows[n][0].Text() == t.Rows[n-1][0].Text() {
		n--
	}
	t.PrintRow = func(row int) bool { return row < cmp.Or(n, most) }
}

func (s *spreadStudy) boundTable(a *compute.Analysis) {
	t := a.Table("bounds", "Policies between independence and full correlation", policyColumn, compute.Column{ID: "basis", Label: "Items taken as", Key: true},
		compute.Column{ID: "variance", Label: "Variance", Type: compute.Factor, Note: "In units of a single exposure with the base premium."},
		compute.Column{ID: "cv_ratio", Label: "CV ratio", Type: fineFactor},
		compute.Column{ID: "risk_margin", Label: "Stand-alone margin", Type: compute.Amount, Formula: "summary.base_risk_margin * sqrt(variance)"},
		compute.Column{ID: "relativity", Label: "Relativity", Type: fineFactor, Formula: relativityFormula("cv_ratio", "summary.critical_value")},
		compute.Column{ID: "rated_relativity", Label: "Rated relativity", Type: fineFactor, Formula: relativityFormula("cv_ratio", "summary.rating_critical_value"),
			InWords: "the same at the critical value for rating"})
	var sites []geo.Site
	for i := 0; i < len(s.policies) && len(t.Rows) < 300; i++ {
		p := s.policies[i]
		if sites = s.sites(sites, s.itemsOf(p)); len(sites) < 2 {
			continue
		}
		var sum, squares float64
		for _, site := range sites {
			sum, squares = sum+site.Weight, squares+site.Weight*site.Weight
		}
		for k, c := range []float64{math.Sqrt(squares) / sum, p.cvRatio, 1} {
			t.Add(compute.Str(p.name), compute.Str([]string{"independent", "actual", "correlated"}[k]), compute.Num(s.variance(p, c)), compute.Num(c),
				compute.Derived(), compute.Derived(), compute.Derived())
		}
	}
	printFirstPolicies(t, 18)
}

func (s *spreadStudy) pairTable(a *compute.Analysis) {
	const most = 1000
	t := a.Table("pairs", "Pairs of items within policies", policyColumn, compute.Column{ID: "location", Label: "Item", Key: true}, compute.Column{ID: "other", Label: "Other item", Key: true},
		compute.Column{ID: "distance", Label: "Distance in " + s.unit, Type: compute.Factor},
		compute.Column{ID: "geographic_correlation", Label: "Correlation by distance", Type: fineFactor},
		compute.Column{ID: "correlation", Label: "Correlation", Type: fineFactor, Note: "That by distance, times any correlation of the lines and of the perils."})
	for i := 0; i < len(s.policies) && len(t.Rows) < most; i++ {
		sites, names := s.namedSites(s.policies[i], most+1)
		for j, x := range sites {
			for k := j + 1; k < len(sites) && len(t.Rows) < most; k++ {
				distance, geographic, whole := s.Correlation(x, sites[k])
				t.Add(compute.Str(s.policies[i].name), compute.Str(names[j]), compute.Str(names[k]), compute.Num(distance), compute.Num(geographic), compute.Num(whole))
			}
		}
	}
	if printFirstPolicies(t, 24); len(t.Rows) == most {
		t.Note("The table stops at the first 1,000 pairs.")
	}
}

// namedSites gives a policy's first exposures, and their names.
func (s *spreadStudy) namedSites(p spreadPolicy, most int) (sites []geo.Site, names []string) {
	items := s.itemsOf(p)
	for i := 0; i < len(items) && len(sites) < most; i++ {
		name := cmp.Or(s.rows.Get(int(items[i].row), spread.location).Text(), strconv.Itoa(i+1))
		for _, site := range s.sites(nil, items[i:i+1]) {
			if sites, names = append(sites, site), append(names, name); s.perilShares != nil {
				names[len(names)-1] += " " + s.perils.List[site.Class%len(s.perilShares)]
			}
		}
	}
	return sites, names
}
