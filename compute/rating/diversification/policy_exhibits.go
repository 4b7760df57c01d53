package diversification

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Past so many policies, their table holds values: a workbook with millions of formulas cannot be used.
const mostLivePolicies = 10_000

// relativityFormula gives a row's relativity at a critical value.
func relativityFormula(z string) string {
	return fmt.Sprintf("(1 + %[1]s * param.base_cv * cv_ratio * summary.book_diversification_ratio) / "+
		"(1 + %[1]s * summary.company_cv)", z)
}

func (s *study) variance(p policy, cvRatio float64) float64 {
	return numeric.Square(cvRatio * p.premium / s.basePremium)
}

func (s *study) policyTable(a *compute.Analysis) *compute.Table {
	const atRating = "the relativity at the critical value for rating"
	flat := s.RiskFactor(s.AverageCVRatio, s.z)
	own := func(p policy) float64 { return s.RiskFactor(p.cvRatio, s.z) }
	byLine := exhibit.Typed("line_relativity", "Line relativity", fineFactor, s.lineRelativity).PrintedIf(s.separate)
	final := exhibit.Typed("final_relativity", "Final relativity", fineFactor, s.finalRelativity).Strong()
	if s.separate {
		byLine = byLine.Is(
			"(1 + summary.line_critical_value * param.base_cv * line_cv_ratio * summary.line_book_ratio) / " +
				"(1 + summary.line_critical_value * param.base_cv * summary.line_company_cv_ratio)")
		final = final.Is("rated_relativity * line_relativity")
	} else {
		final = final.Is("rated_relativity").Worded(atRating)
	}
	t := exhibit.Rows(a, "policies", "Relativities by policy", s.policies,
		exhibit.Text("policy", "Policy", func(p policy) string { return p.name }).Key(),
		exhibit.Count("items", "Items", policy.size).Where(policy.listed).Summed(),
		exhibit.Amount("premium", "Premium", policy.premiumValue).Summed(),
		exhibit.Number("variance", "Variance", func(p policy) float64 { return s.variance(p, p.cvRatio) }).
			Is("(cv_ratio * premium / param.base_premium) ^ 2").Unprinted(),
		exhibit.Typed("cv_ratio", "CV ratio", fineFactor, policy.cvRatioValue).
			Noted("The policy's CV over that of a single exposure, from the correlation of every pair of its items."),
		exhibit.Typed("cv", "CV", fineFactor, func(p policy) float64 { return s.baseCV * p.cvRatio }).
			Is("param.base_cv * cv_ratio").Unprinted(),
		exhibit.Amount("risk_margin", "Stand-alone margin",
			func(p policy) float64 { return s.z * s.baseCV * p.cvRatio * p.premium }).
			Is("summary.critical_value * param.base_cv * cv_ratio * premium").Summed(),
		exhibit.Typed("risk_factor", "Risk factor", fineFactor, own).
			Is("1 + summary.critical_value * param.base_cv * cv_ratio * summary.book_diversification_ratio"),
		exhibit.Amount("flat_loaded_premium", "Premium with a flat load", func(p policy) float64 {
			return flat * p.premium
		}).
			Is("summary.company_risk_factor * premium").Summed(),
		exhibit.Amount("risk_loaded_premium", "Premium with its own load", func(p policy) float64 {
			return own(p) * p.premium
		}).
			Is("risk_factor * premium").Summed().Unprinted(),
		exhibit.Typed("relativity", "Relativity", fineFactor, func(p policy) float64 { return own(p) / flat }).
			Is("risk_factor / summary.company_risk_factor"),
		exhibit.Typed("rated_relativity", "Rated relativity", fineFactor, s.ratedRelativity).
			Is(relativityFormula("summary.rating_critical_value")).Worded(atRating).PrintedIf(s.separate),
		exhibit.Typed("line_cv_ratio", "CV ratio from lines", fineFactor, func(p policy) float64 {
			return p.lineRatio
		}).
			PrintedIf(s.separate),
		byLine,
		final,
		exhibit.Percent("change", "Change", func(p policy) float64 { return p.relativity - 1 }).
			Is("final_relativity - 1").Digits(2),
		exhibit.Amount("final_premium", "Final premium", func(p policy) float64 {
			return flat * p.premium * p.relativity
		}).
			Is("flat_loaded_premium * final_relativity").Summed(),
	)
	t.AddTotal()
	if len(s.policies) > mostLivePolicies {
		freeze(t)
	}
	s.printLargestDiscounts(t.Table)
	return t.Table
}

func (p policy) premiumValue() compute.Value {
	if p.listed() {
		return compute.Num(p.premium)
	}
	return p.known.premium.Value()
}

func (p policy) cvRatioValue() compute.Value {
	if p.listed() {
		return compute.Num(p.cvRatio)
	}
	return p.known.cvRatio.Value()
}

func (s *study) finalRelativity(p policy) compute.Value {
	if s.separate && !numeric.Finite(s.lineRelativity(p)) {
		return compute.Num(p.relativity).Is("rated_relativity")
	}
	return compute.Num(p.relativity)
}

// freeze makes the policies' totals plain values, and puts words in place of their formulas.
func freeze(t exhibit.Table[policy]) {
	words := map[string]string{
		"risk_margin": "The critical value times the base CV, the CV ratio and the premium.",
		"risk_factor": "1 plus the critical value times the base CV, the CV ratio and the book " +
			"diversification ratio.",
		"flat_loaded_premium": "The premium times the company risk factor.",
		"relativity":          "The risk factor over the company's.",
		"final_relativity":    "The same at the critical value for rating, times any line relativity.",
		"final_premium":       "The premium with a flat load, times the final relativity.",
	}
	for col := range t.Columns {
		c := &t.Columns[col]
		if c.Total == compute.Sum {
			sum := 0.0
			for _, row := range t.Rows {
				sum += numeric.FirstKnown(row[col].Float(), 0)
			}
			t.SetLast(c.ID, compute.Num(sum))
		}
		if c.Formula != "" && !c.Hidden {
			c.Note = words[c.ID]
		}
		c.Formula, c.InWords, c.Total = "", "", compute.NoTotal
	}
	t.Note("With more than %s, the workbook holds these figures as values.",
		compute.Counted(mostLivePolicies, "policy", "policies"))
}

func (s *study) printLargestDiscounts(t *compute.Table) {
	const most = 25
	total := len(s.policies)
	if total <= most {
		return
	}
	lowest := exhibit.Largest(total, most, func(i int) float64 { return -s.policies[i].relativity })
	t.PrintRow = func(row int) bool { return row == total || slices.Contains(lowest, row) }
	t.Note("The policies shown have the %d lowest relativities. The total includes all.", most)
}

// printFirstPolicies keeps the PDF to the first whole policies of a table, within so many rows.
func printFirstPolicies(t *compute.Table, most int) {
	n := most
	for n > 0 && n < len(t.Rows) && t.At(n, "policy").Text() == t.At(n-1, "policy").Text() {
		n--
	}
	t.PrintRow = func(row int) bool { return row < cmp.Or(n, most) }
}

func (s *study) boundTable(a *compute.Analysis) {
	type row struct {
		policy  policy
		basis   string
		cvRatio float64
	}
	t := exhibit.Rows(a, "bounds", "Policies between independence and full correlation", nil,
		exhibit.Text("policy", "Policy", func(r row) string { return r.policy.name }).Key(),
		exhibit.Text("basis", "Items taken as", func(r row) string { return r.basis }).Key(),
		exhibit.Factor("variance", "Variance", func(r row) float64 { return s.variance(r.policy, r.cvRatio) }).
			Noted("In units of a single exposure with the base premium."),
		exhibit.Typed("cv_ratio", "CV ratio", fineFactor, func(r row) float64 { return r.cvRatio }),
		exhibit.Derived[row]("risk_margin", "Stand-alone margin", compute.Amount,
			"summary.base_risk_margin * sqrt(variance)"),
		exhibit.Derived[row]("relativity", "Relativity", fineFactor, relativityFormula("summary.critical_value")),
		exhibit.Derived[row]("rated_relativity", "Rated relativity", fineFactor,
			relativityFormula("summary.rating_critical_value")).Worded("the same at the critical value for rating"),
	)
	var sites []geo.Site
	for i := 0; i < len(s.policies) && len(t.Rows) < 300; i++ {
		p := s.policies[i]
		sites = s.sites(sites, s.itemsOf(p))
		if len(sites) < 2 {
			continue
		}
		var sum, squares float64
		for _, site := range sites {
			sum += site.Weight
			squares += site.Weight * site.Weight
		}
		t.Add(
			row{policy: p, basis: "independent", cvRatio: math.Sqrt(squares) / sum},
			row{policy: p, basis: "actual", cvRatio: p.cvRatio},
			row{policy: p, basis: "correlated", cvRatio: 1},
		)
	}
	printFirstPolicies(t.Table, 18)
}

func (s *study) pairTable(a *compute.Analysis) {
	const most = 1000
	type row struct {
		policy, item, other         string
		distance, geographic, whole float64
	}
	t := exhibit.Rows(a, "pairs", "Pairs of items within policies", nil,
		exhibit.Text("policy", "Policy", func(r row) string { return r.policy }).Key(),
		exhibit.Text("location", "Item", func(r row) string { return r.item }).Key(),
		exhibit.Text("other", "Other item", func(r row) string { return r.other }).Key(),
		exhibit.Factor("distance", "Distance in "+s.unit, func(r row) float64 { return r.distance }),
		exhibit.Typed("geographic_correlation", "Correlation by distance", fineFactor,
			func(r row) float64 { return r.geographic }),
		exhibit.Typed("correlation", "Correlation", fineFactor, func(r row) float64 { return r.whole }).
			Noted("That by distance, times any correlation of the lines and of the perils."),
	)
	for i := 0; i < len(s.policies) && len(t.Rows) < most; i++ {
		sites, names := s.namedSites(s.policies[i], most+1)
		for j := range sites {
			for k := j + 1; k < len(sites) && len(t.Rows) < most; k++ {
				r := row{policy: s.policies[i].name, item: names[j], other: names[k]}
				r.distance, r.geographic, r.whole = s.Correlation(sites[j], sites[k])
				t.Add(r)
			}
		}
	}
	printFirstPolicies(t.Table, 24)
	if len(t.Rows) == most {
		t.Note("The table stops at the first 1,000 pairs.")
	}
}

// namedSites gives a policy's first exposures, and their names.
func (s *study) namedSites(p policy, most int) (sites []geo.Site, names []string) {
	items := s.itemsOf(p)
	for i := 0; i < len(items) && len(sites) < most; i++ {
		location := cmp.Or(s.rows.Get(int(items[i].row), locationField).Text(), strconv.Itoa(i+1))
		for _, site := range s.sites(nil, items[i:i+1]) {
			name := location
			if s.perilShares != nil {
				name += " " + s.perils.List[site.Class%len(s.perilShares)]
			}
			sites = append(sites, site)
			names = append(names, name)
		}
	}
	return sites, names
}
