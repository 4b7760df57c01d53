package expense

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/feed"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
	"github.com/exhibit/exhibit/reader"
)

var share = compute.Percent.Digits(2)

// result is a segment with its profit settled.
type result struct {
	*segment
	allowance *feed.Allowance // nil unless it is in use
}

func (r result) underwritingProfit() float64 {
	if r.allowance != nil {
		return r.allowance.Share.Value().Float()
	}
	return numeric.FirstKnown(r.profit.Number, 0)
}

func (r result) profitProvision() float64     { return r.underwritingProfit() + r.contingency.Number }
func (r result) variablePermissible() float64 { return 1 - r.variable() - r.profitProvision() }
func (r result) permissible() float64         { return r.variablePermissible() - r.fixed() }

func (s *study) run(run *compute.Run) error {
	a := run.Analysis()
	var allowance *feed.Allowance
	if s.profit != nil {
		given, err := s.profit.Get(run, compute.Key{})
		if err != nil {
			return err
		}
		allowance = &given
		a.Link("profit", given.Share.Table.Analysis())
	}
	var results []result
	var items [][]compute.Item
	for _, seg := range s.segments {
		r := result{segment: seg}
		if !seg.profit.Given {
			r.allowance = allowance
		}
		if r.permissible() < 1e-12 {
			return fmt.Errorf("expenses and profit take %s of premium%s, which leaves nothing for losses; "+
				"check that expenses and premium are in the same units", share.Prose(1-r.permissible()),
				s.names.Of(r.name))
		}
		results = append(results, r)
		items = append(items, r.lines())
	}
	summary := s.names.Summarize(a, "Permissible loss ratio by segment", items)
	s.settings.Exhibit(a)
	s.provisions(a)
	s.ulae(a)
	ratios := s.ratios(a)
	s.charts(a, results, summary.Table(), ratios)
	s.open(a, results)
	s.warn(a, results)
	for i, r := range results {
		piece.Expense.Give(run, compute.Key{Segment: r.name}, piece.Expenses{
			Fixed: piece.Provision{InUse: summary.Cell(i, "fixed_expense_ratio"), FromTables: r.sum(item.fixed)},
			Variable: piece.Provision{
				InUse:      summary.Cell(i, "variable_expense_ratio"),
				FromTables: r.sum(item.variable),
			},
			ULAE: piece.Provision{InUse: summary.Cell(i, "ulae_ratio"), FromTables: r.average.of(r.ulaeYears)},
		})
	}
	return nil
}

// lines goes from the whole premium down to the permissible loss ratio.
func (r result) lines() []compute.Item {
	line := func(id, label string, figure float64, formula string) compute.Item {
		return coverage.Worked(id, label, share, figure, formula)
	}
	selectable := func(id, label string, typed compute.Entry, figure float64, has bool, formula string) compute.Item {
		switch {
		case typed.Given:
			return exhibit.Item(id, label, share, coverage.Selected(typed))
		case has:
			return line(id, label, figure, formula)
		}
		return exhibit.Item(id, label, share, figure)
	}
	return []compute.Item{
		exhibit.Item("premium", "Premium", share, 1),
		selectable("variable_expense_ratio", "Variable expenses", r.typedVariable, r.variable(), true,
			"provisions[item = Total].variable").Lead(),
		selectable("underwriting_profit", "Underwriting profit", r.profit, r.underwritingProfit(), r.allowance != nil,
			"profit:summary.profit_allowance"),
		exhibit.Item("contingency_provision", "Contingencies", share, r.contingency),
		line("profit_provision", "Profit and contingencies", r.profitProvision(),
			"underwriting_profit + contingency_provision"),
		line("variable_permissible_loss_ratio", "Variable permissible loss ratio", r.variablePermissible(),
			"premium - variable_expense_ratio - profit_provision"),
		selectable("fixed_expense_ratio", "Fixed expenses", r.typedFixed, r.fixed(), len(r.items) > 0,
			"provisions[item = Total].fixed").Lead(),
		line("permissible_loss_ratio", "Permissible loss ratio, with all adjustment expense", r.permissible(),
			"variable_permissible_loss_ratio - fixed_expense_ratio").Lead(),
		selectable("ulae_ratio", "Unallocated adjustment expense (ULAE), to losses", r.typedULAE, r.ulae(),
			len(r.ulaeYears) > 0, r.average.formula("ulae", r.ulaeYears, "ulae", "losses")),
		line("permissible_before_ulae", "Permissible loss ratio before ULAE", r.permissible()/(1+r.ulae()),
			"permissible_loss_ratio / (1 + ulae_ratio)"),
		line("expense_ratio", "Fixed and variable expenses", r.fixed()+r.variable(),
			"variable_expense_ratio + fixed_expense_ratio"),
		coverage.Worked("loss_cost_multiplier", "Loss cost multiplier", compute.Factor, 1/r.permissible(),
			"1 / permissible_loss_ratio"),
	}
}

func (s *study) open(a *compute.Analysis, results []result) {
	r := results[0]
	answer := fmt.Sprintf("Variable expenses take %s, fixed expenses %s, and profit and contingencies %s. "+
		"That leaves %s for losses and their adjustment.", share.Prose(r.variable()), share.Prose(r.fixed()),
		share.Prose(r.profitProvision()), share.Prose(r.permissible()))
	if !s.names.Lone() {
		low, high := r.permissible(), r.permissible()
		for _, r := range results {
			low, high = min(low, r.permissible()), max(high, r.permissible())
		}
		answer = fmt.Sprintf("What is left for losses and their adjustment runs from %s to %s, by segment.",
			share.Prose(low), share.Prose(high))
	}
	a.Opening = "This divides the premium among expenses, profit and losses. " + answer +
		" Ratios from past years hold only while expenses keep pace with premium."
}

func (s *study) warn(a *compute.Analysis, results []result) {
	var noProfit, erratic, twice, ratios, unlike []string
	for _, r := range results {
		if !r.profit.Given && r.allowance == nil {
			noProfit = append(noProfit, r.name)
		}
		if r.allowance != nil && numeric.Exceeds(math.Abs(r.allowance.PremiumExpenses-r.variable()), 0.01) {
			unlike = append(unlike, fmt.Sprintf("%s against %s%s", share.Prose(r.allowance.PremiumExpenses),
				share.Prose(r.variable()), s.names.Of(r.name)))
		}
		if r.allVariable {
			a.Note("Treating all expenses as variable overcharges large policies and undercharges small ones.")
		}
		for _, it := range r.items {
			for _, y := range it.years {
				if numeric.Exceeds(math.Abs(y.ratio()-it.selected()), math.Abs(it.selected())/4) {
					erratic = append(erratic, fmt.Sprintf("%s in %d%s", it.name, y.year, s.names.Of(r.name)))
				}
			}
			if key := reader.Key(it.name); r.ulae() > 0 &&
				(strings.Contains(key, "ulae") || strings.Contains(key, "adjustment")) {
				twice = append(twice, it.name+s.names.Of(r.name))
			}
			isAmount := func(y observed) bool { return math.Abs(y.amount.Number) >= 1 || y.base.Number <= 1000 }
			if it.average.of(it.years) != 0 && len(it.years) > 0 && !slices.ContainsFunc(it.years, isAmount) {
				ratios = append(ratios, it.name+s.names.Of(r.name))
			}
		}
	}
	if s.names.Lone() && noProfit != nil {
		a.Warn("There is no profit provision, so 0 was used.")
	} else {
		exhibit.WarnOf(a, noProfit, "There is no profit provision for %s, so 0 was used.")
	}
	exhibit.WarnOf(a, ratios, "The amounts of %s look like ratios already, yet they were divided by premium.")
	exhibit.WarnOf(a, twice, "Adjustment expense may be counted twice: in the ULAE ratio, and in %s.")
	exhibit.WarnOf(a, erratic, "The ratio is over a quarter away from the selected one for %s.")
	exhibit.WarnOf(a, unlike, "The Myers-Cohn profit allowance rests on other variable expenses than these: %s.")
}
