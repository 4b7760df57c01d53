package diversification

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var fineFactor = compute.Factor.Digits(4)

func (s *study) exhibit(a *compute.Analysis) {
	s.summary(a)
	s.sizeChart(a, s.sizeTable(a))
	s.mapChart(a, s.policyTable(a))
	s.rangeChart(a, s.rangeTable(a))
	s.boundTable(a)
	s.pairTable(a)
	s.curveExhibits(a)
	least, most := math.Inf(1), 0.0
	for _, p := range s.policies {
		least = min(least, p.relativity)
		most = max(most, p.relativity)
	}
	a.Opening = s.opening(least, most)
	s.remarks(a, least, most)
	if s.byLimit {
		a.Units = "Amounts in units of limit"
	}
}

func (s *study) opening(least, most float64) string {
	margin := s.z * s.baseCV * s.AverageCVRatio * s.BookRatio * s.premium
	text := fmt.Sprintf("This shares the company's risk margin of %s among policies, by how far each is spread out. ",
		compute.Amount.Prose(margin))
	if len(s.policies) == 1 {
		text += fmt.Sprintf("The one policy has a CV ratio of %s and a relativity of %s.",
			fineFactor.Prose(s.policies[0].cvRatio), fineFactor.Prose(least))
	} else {
		text += fmt.Sprintf("The relativities of the %s run from %s to %s.",
			compute.Counted(len(s.policies), "policy", "policies"), fineFactor.Prose(least), fineFactor.Prose(most))
	}
	return text + " They rest on the base CV and on how fast correlation falls with distance, " +
		"which are matters of judgment."
}

func (s *study) remarks(a *compute.Analysis, least, most float64) {
	if least > 0.99 && most < 1.01 && len(s.policies) > 1 {
		a.Warn("Every relativity is within 1%% of 1. To make them count in a rating plan, type a Maximum surcharge.")
	}
	if math.Abs(s.offBalance-1) > 0.0005 {
		a.Warn("The relativities change the listed policies' premium by %s. "+
			"They balance only over a whole book in the combined form.",
			compute.Percent.Digits(2).Prose(s.offBalance-1))
	}
	if s.AverageCVRatio > 1+1e-9 || s.BookRatio > 1+1e-9 {
		a.Warn("The book's figures give a ratio above 1, as if pooling added to the risk. " +
			"Check the average CV ratio and the book diversification ratio.")
	}
	if s.basis == "computed" && s.premium > 1.01*s.listedPremium {
		a.Warn("The book diversification ratio is that of the list, which is only part of the company's premium. " +
			"The whole book is likely to be more diversified.")
	}
	switch {
	case max(s.bound, s.policyBound) > s.Tolerance:
		a.Warn("The Book tolerance could not be met in reasonable time. " +
			"The summary states the error bound that was reached.")
	case s.bound > 0:
		roundedUp := math.Ceil(s.bound*1e5) / 1e5
		a.Note("The book is summed by clusters of locations, not pair by pair. "+
			"Its diversification ratio is guaranteed to within %s of itself, and so is each discount or surcharge.",
			compute.Percent.Digits(3).Prose(roundedUp))
	}
	if s.policyBound > 0 {
		a.Note("Policies of more than %s are summed by clusters. "+
			"Each one's CV ratio is guaranteed to within the Book tolerance.",
			compute.Counted(s.ExactUpTo, "exposure", "exposures"))
	}
}

// linked gives a figure, linked to the cell in which it was typed if it was.
func linked(x float64, e compute.Entry) compute.Value { return compute.Num(x).From(e.Cell) }

func (s *study) summary(a *compute.Analysis) {
	a.Summarize(
		exhibit.Item("policies", "Policies", compute.Count, len(s.policies)),
		exhibit.Item("locations", "Locations", compute.Count, len(s.items)),
		exhibit.Item("company_premium", "Company premium", compute.Amount, linked(s.premium, s.companyPremium)),
		exhibit.Item("kappa", "Kappa", compute.Number, s.kappa),
		exhibit.Item("alpha", "Alpha", compute.Number, s.alpha),
		exhibit.Item("critical_value", "Critical value", compute.Factor, s.critical),
		exhibit.DerivedItem("base_risk_margin", "Risk margin on the base premium", compute.Amount,
			"critical_value * param.base_cv * param.base_premium"),
		exhibit.Item("average_cv_ratio", "Average CV ratio", fineFactor, linked(s.AverageCVRatio, s.average)),
		exhibit.DerivedItem("average_cv", "Average CV", fineFactor, "param.base_cv * average_cv_ratio"),
		exhibit.Item("book_diversification_ratio", "Book diversification ratio", compute.Number,
			linked(s.BookRatio, s.bookRatio)).Lead(),
		exhibit.Item("book_basis", "Basis of that ratio", compute.Text, s.basis),
		exhibit.Item("book_error_bound", "Bound on its error, as a share of it", compute.Percent.Digits(3), s.bound),
	)
	if !math.IsNaN(s.estimate) {
		a.Summarize(
			exhibit.Item("estimated_book_ratio", "Its estimate from the policy count", compute.Number, s.estimate))
	}
	ratingZ := linked(s.ratingZ, s.rating)
	if len(input.Given(s.rating, s.surcharge, s.discount)) == 0 {
		ratingZ = ratingZ.Is("critical_value")
	}
	a.Summarize(
		exhibit.DerivedItem("company_cv_ratio", "Company CV ratio", compute.Number,
			"average_cv_ratio * book_diversification_ratio"),
		exhibit.DerivedItem("company_cv", "Company CV", compute.Number, "param.base_cv * company_cv_ratio"),
		exhibit.DerivedItem("company_risk_factor", "Company risk factor", fineFactor,
			"1 + critical_value * company_cv"),
		exhibit.DerivedItem("company_risk_margin", "Company risk margin", compute.Amount,
			"critical_value * company_cv * company_premium").Lead(),
		exhibit.DerivedItem("sum_policy_risk_margins", "Sum of the policies' stand-alone margins", compute.Amount,
			"critical_value * average_cv * company_premium"),
		exhibit.Item("rating_critical_value", "Critical value for rating", compute.Factor, ratingZ),
		exhibit.DerivedItem("max_relativity", "Relativity of a single exposure", fineFactor,
			"(1 + rating_critical_value * param.base_cv * book_diversification_ratio) / "+
				"(1 + rating_critical_value * company_cv)").Lead(),
		exhibit.DerivedItem("min_relativity", "Least relativity possible", fineFactor,
			"1 / (1 + rating_critical_value * company_cv)").Lead(),
	)
	if s.separate {
		m := s.byLine
		a.Summarize(
			exhibit.Item("line_company_cv_ratio", "Company CV ratio from lines", fineFactor,
				m.AverageCVRatio*m.BookRatio),
			exhibit.Item("line_average_cv_ratio", "Average CV ratio from lines", fineFactor,
				linked(m.AverageCVRatio, s.lineAverage)),
			exhibit.Item("line_book_ratio", "Book diversification ratio from lines", fineFactor,
				compute.Num(m.BookRatio).Is("line_company_cv_ratio / line_average_cv_ratio")),
			exhibit.Item("line_critical_value", "Critical value for lines", compute.Factor,
				linked(s.lineZ, s.lineCritical)),
		)
	}
	a.Summarize(exhibit.Item("off_balance", "Mean relativity, weighted by premium", fineFactor, s.offBalance))
}

func (s *study) sizeTable(a *compute.Analysis) *compute.Table {
	type band struct {
		name                       string
		policies                   int
		premium, ratio, relativity float64 // the last two times premium
	}
	bands := []band{
		{name: "1"},
		{name: "2"},
		{name: "3 to 5"},
		{name: "6 to 10"},
		{name: "11 to 25"},
		{name: "26 or more"},
	}
	for _, p := range s.listedPolicies() {
		i, _ := slices.BinarySearch([]int{1, 2, 5, 10, 25}, p.size())
		bands[i].policies++
		bands[i].premium += p.premium
		bands[i].ratio += p.premium * p.cvRatio
		bands[i].relativity += p.premium * p.relativity
	}
	bands = slices.DeleteFunc(bands, func(b band) bool { return b.policies == 0 })
	return exhibit.Rows(a, "sizes", "Relativities by size of policy", bands,
		exhibit.Text("items", "Items", func(b band) string { return b.name }).Key(),
		exhibit.Count("policies", "Policies", func(b band) int { return b.policies }),
		exhibit.Amount("premium", "Premium", func(b band) float64 { return b.premium }),
		exhibit.Typed("cv_ratio", "CV ratio", fineFactor, func(b band) float64 { return b.ratio / b.premium }).
			Noted("This and the relativity are means, weighted by premium."),
		exhibit.Typed("final_relativity", "Final relativity", fineFactor,
			func(b band) float64 { return b.relativity / b.premium }).Strong(),
		exhibit.Derived[band]("change", "Change", compute.Percent, "final_relativity - 1").Digits(2),
	).Table
}

func (s *study) rangeTable(a *compute.Analysis) *compute.Table {
	criticalValues := []float64{1, 2, 5, 10, 20, 50, 100, 200, 500, 1000}
	return exhibit.Rows(a, "range", "The range of relativities at other critical values", criticalValues,
		exhibit.Count("critical_value", "Critical value", exhibit.Itself[float64]).Key(),
		exhibit.Typed("min_relativity", "Least possible", fineFactor, func(z float64) float64 {
			return s.Relativity(0, z)
		}).
			Is("1 / (1 + critical_value * summary.company_cv)"),
		exhibit.Typed("max_relativity", "Single exposure", fineFactor, func(z float64) float64 {
			return s.Relativity(1, z)
		}).
			Is("(1 + critical_value * param.base_cv * summary.book_diversification_ratio) * min_relativity"),
	).Table
}
