package ulae

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/unallocated"
)

// kind is a method with its words and formulas.
type kind struct {
	unallocated.Kind
	id, label   string
	basis, base string
}

const (
	halfOnCase = "pure_ibnr + (case_reserve + ibnr - pure_ibnr) / 2"
	payingWork = "(1 - opening_share - closing_share)"
)

var kinds = [...]kind{
	{Kind: unallocated.PaidToPaid, id: "paid_to_paid", label: "Paid to paid", basis: "paid", base: halfOnCase},
	{Kind: unallocated.Kittel, id: "kittel", label: "Kittel", basis: "(paid + incurred) / 2", base: halfOnCase},
	{
		Kind:  unallocated.Generalized,
		id:    "generalized",
		label: "Generalized",
		basis: "opening_share * reported + " + payingWork + " * paid + closing_share * closed",
		base:  "opening_share * pure_ibnr + " + payingWork + " * (case_reserve + ibnr) + closing_share * unclosed",
	},
}

type exhibits struct {
	*compute.Analysis
	*unallocated.Study
	review unallocated.Reserves
}

func (x *exhibits) reserve(k kind) float64 { return x.Reserve(k.Kind, x.review) }

func (x *exhibits) write() {
	x.summarize()
	x.addReserves()
	x.chart(x.addRatios())
	x.warn()
	var figures []string
	for _, k := range kinds {
		if !math.IsNaN(x.reserve(k)) {
			figures = append(figures, compute.Amount.Prose(x.reserve(k))+" ("+k.label+")")
		}
	}
	x.Analysis.Opening = "The expense still to be spent on handling the claims that have happened is put at " +
		compute.Enumerate(figures, "or") + ". Each is a ratio from past calendar years, applied to the work still " +
		"to do. The method whose ratio is steadiest is the best guide."
}

func (x *exhibits) summarize() {
	figure := func(id, label string, typed compute.Entry, formula string) compute.Item {
		if typed.Given {
			return exhibit.Item(id, label, compute.Amount, typed)
		}
		return exhibit.DerivedItem(id, label, compute.Amount, formula)
	}
	if x.review.Analysis != nil {
		x.Link("review", x.review.Analysis)
		x.Valuation = x.review.Analysis.Valuation
	}
	x.Summarize(
		figure("case_reserve", "Case reserves", x.Case, "review:summary.case_reserve"),
		figure("ibnr", "IBNR", x.IBNR, "review:summary.ibnr"),
		figure("pure_ibnr", "Pure IBNR", x.Pure, "ibnr"))
	if !math.IsNaN(x.reserve(kinds[unallocated.Generalized])) && !x.Ultimate.Given {
		x.Summarize(figure("unclosed", "Ultimate of unclosed claims", x.Unclosed, "case_reserve + ibnr"))
	}
	for _, k := range kinds {
		item := exhibit.Item(k.id+"_reserve", "ULAE reserve, "+k.label, compute.Amount, x.reserve(k))
		item.Formula = `reserves[method = "` + k.id + `"].reserve`
		item.Headline = !math.IsNaN(x.reserve(k))
		x.Summarize(item)
	}
}

// ratioFrom is the formula of a kind's ratio over the years from one on that have its basis.
func ratioFrom(k kind, year int) string {
	rows := fmt.Sprintf("ratios[year >= %d]", year)
	// A year with no basis makes the product null, and so leaves the sum.
	return fmt.Sprintf("sum(%[1]s, paid_ulae + 0 * %[2]s_basis) / sum(%[1]s, %[2]s_basis)", rows, k.id)
}

// estimate is a row of the table reserves.
type estimate struct{ method, indicated, selected, base, reserve compute.Value }

func (x *exhibits) estimate(k kind) estimate {
	e := estimate{
		method:   compute.Word(k.id, k.label),
		selected: compute.Num(x.Selected(k.Kind)),
		base:     compute.Num(x.Base(k.Kind, x.review)).Is(k.base),
		reserve:  compute.Num(x.reserve(k)),
	}
	if years := x.Averaged(k.Kind); len(years) > 0 {
		e.indicated = compute.Num(x.Ratio(k.Kind, years...)).Is(ratioFrom(k, years[0].Year))
	}
	if typed := x.Typed[k.Kind]; typed.Given {
		e.selected = typed.Value().Fixed().Marked(compute.Selected)
	}
	if k.Kind == unallocated.Generalized && x.Ultimate.Given {
		e.base = e.base.Is("ultimate_losses - sum(ratios.generalized_basis)")
	}
	return e
}

func (x *exhibits) addReserves() {
	t := exhibit.Rows(x.Analysis, "reserves", "ULAE reserves", nil,
		exhibit.Text("method", "Method", func(e estimate) compute.Value { return e.method }).Key(),
		exhibit.Ratio("indicated", "Indicated ratio", func(e estimate) compute.Value { return e.indicated }).Digits(2).
			Noted("Paid ULAE over the basis, each added over the years that are averaged."),
		exhibit.Ratio("selected", "Selected ratio", func(e estimate) compute.Value { return e.selected }).Digits(2).
			Is("indicated").Worded("the indicated ratio, or the one that was typed"),
		exhibit.Amount("base", "Base", func(e estimate) compute.Value { return e.base }).
			Noted("Pure IBNR, and half the rest of the unpaid loss. In the generalized method: pure IBNR, unpaid loss "+
				"and unclosed claims by their shares of the work, or ultimate losses less the basis to date."),
		exhibit.Amount("reserve", "Reserve", func(e estimate) compute.Value { return e.reserve }).Is("selected * base"))
	t.Detail = compute.BriefDetail
	for _, k := range kinds {
		t.Add(x.estimate(k))
	}
	if !x.Ultimate.Given {
		return
	}
	t.Add(estimate{
		method: compute.Word("generalized_expected", "Generalized, expected"),
		reserve: compute.Derived().
			Is(`reserves[method = "generalized"].selected * ultimate_losses - sum(ratios.paid_ulae)`),
	}, estimate{
		method:  compute.Word("generalized_development", "Generalized, developed"),
		reserve: compute.Derived().Is("sum(ratios.paid_ulae) * (ultimate_losses / sum(ratios.generalized_basis) - 1)"),
	})
	t.Note("The expected estimate is the selected ratio on ultimate losses, less the ULAE paid. " +
		"The developed one scales the ULAE paid from the basis to date up to ultimate losses.")
}

func (x *exhibits) addRatios() *compute.Table {
	type year = unallocated.Year
	generalized := len(x.Known(unallocated.Generalized)) > 0
	columns := []exhibit.Column[year]{
		exhibit.Year("year", "Year", func(y year) int { return y.Year }).Key(),
		exhibit.Amount("paid_ulae", "Paid ULAE", func(y year) compute.Value { return y.Expense }).Summed(),
		exhibit.Amount("paid", "Paid losses", func(y year) compute.Value { return y.Paid }),
		exhibit.Amount("incurred", "Incurred losses", func(y year) compute.Value { return y.Incurred }),
		exhibit.Amount("reported", "Reported ultimate", func(y year) compute.Value { return y.Reported }).
			PrintedIf(generalized),
		exhibit.Amount("closed", "Closed ultimate", func(y year) compute.Value {
			if y.Closed.IsNull() {
				return compute.Derived().Is("paid")
			}
			return y.Closed
		}).PrintedIf(generalized && x.Closing.Number > 0),
	}
	for _, k := range kinds {
		known := x.Known(k.Kind)
		overall := compute.Num(x.Ratio(k.Kind, known...)).Is(ratioFrom(k, x.Years[0].Year))
		columns = append(columns,
			exhibit.Amount(k.id+"_basis", k.label+" basis", func(y year) float64 { return x.Basis(k.Kind, y) }).
				Is(k.basis).Summed().PrintedIf(len(known) > 0 && k.Kind != unallocated.PaidToPaid),
			exhibit.Ratio(k.id+"_ratio", k.label+" ratio", func(y year) float64 { return x.Ratio(k.Kind, y) }).
				Is("paid_ulae / "+k.id+"_basis").Digits(2).InTotal(overall).PrintedIf(len(known) > 0))
	}
	t := exhibit.Rows(x.Analysis, "ratios", "Ratios by calendar year", x.Years, columns...)
	t.AddTotal()
	t.Detail = compute.BriefDetail
	return t.Table
}

func (x *exhibits) chart(ratios *compute.Table) {
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "ULAE ratios by year, and those selected",
		X:     compute.Axis{Title: "Calendar year", Type: compute.Year},
		Y:     compute.Axis{Title: "ULAE ratio", Type: compute.Ratio},
		Series: joint.Series(ratios.Body(), "year", compute.Usual, "paid_to_paid_ratio", "kittel_ratio",
			"generalized_ratio"),
	}
	for _, k := range kinds {
		if selected := x.Selected(k.Kind); !math.IsNaN(selected) {
			chart.Rules = append(chart.Rules, compute.Rule{Label: k.label, At: selected})
		}
	}
	if chart.Series != nil {
		x.Chart(chart)
	}
}

func (x *exhibits) warn() {
	if kittel := x.reserve(kinds[unallocated.Kittel]); kittel > 0 &&
		x.reserve(kinds[unallocated.PaidToPaid]) > 1.1*kittel {
		x.Warn("The paid-to-paid ULAE reserve is over 10%% above Kittel's. That marks a growing book, " +
			"which paid-to-paid overstates.")
	}
	if !x.Pure.Given {
		x.Warn("No pure IBNR is given, so all of IBNR bears the full ULAE ratio.")
	}
	if x.FromTriangles {
		x.Warn("Calendar-year losses are taken from the triangles. They lack any older origins, " +
			"and so may overstate the ULAE ratio.")
	}
	for _, k := range kinds {
		if x.Base(k.Kind, x.review) < 0 {
			x.Warn("The base of the ULAE reserve is negative (%s).", k.label)
		}
		var lacking []string
		for _, y := range x.Years {
			if math.IsNaN(x.Basis(k.Kind, y)) && len(x.Known(k.Kind)) > 0 {
				lacking = append(lacking, fmt.Sprint(y.Year))
			}
		}
		exhibit.WarnOf(x.Analysis, lacking,
			"Some years have no basis, and are left out of the ratio ("+k.label+"): %s.")
	}
}
