package riskload

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// load is one way to load an account: a multiplier times a measure of the risk that it adds.
type load struct {
	id, label               string
	measureID, measureLabel string
	measure                 func(Joining) float64
	onSD                    bool // rather than on the variance
	note                    string
}

var loads = []load{
	{
		id:           "marginal_surplus",
		label:        "Marginal surplus",
		onSD:         true,
		measureID:    "marginal_sd",
		measureLabel: "Marginal SD",
		measure:      Joining.MarginalSD,
		note:         "The rise in the standard deviation when the account joins.",
	},
	{
		id:           "marginal_variance",
		label:        "Marginal variance",
		measureID:    "marginal_variance",
		measureLabel: "Marginal variance",
		measure:      Joining.MarginalVariance,
		note:         "The account's variance and twice its covariance with the others.",
	},
	{
		id:           "shapley",
		label:        "Shapley",
		measureID:    "shapley_variance",
		measureLabel: "Shapley variance",
		measure:      Joining.ShapleyVariance,
		note:         "Its variance and once that covariance.",
	},
	{
		id:           "covariance_share",
		label:        "Covariance share",
		measureID:    "share_variance",
		measureLabel: "Shared variance",
		measure:      Joining.ShareVariance,
		note: "Its variance and its part of twice that covariance, shared event by event in proportion to " +
			"the losses.",
	},
}

// availableLoads leaves out the covariance share where there are no events to share by.
func (s *study) availableLoads() []load {
	if s.table == nil {
		return loads[:3]
	}
	return loads
}

// loadColumns gives each measure and then each load, for rows that index the joinings.
func (s *study) loadColumns(joinings []Joining) []column {
	var measures, amounts []column
	for _, l := range loads {
		multiplier := s.varianceMultiplier.Float()
		item := "summary.variance_multiplier"
		if l.onSD {
			multiplier = s.multiplier.Float()
			item = "summary.multiplier"
		}
		measure := func(i int) float64 { return l.measure(joinings[i]) }
		amount := func(i int) float64 { return multiplier * measure(i) }
		measures = append(measures, exhibit.Amount(l.measureID, l.measureLabel, measure).Noted(l.note).Summed())
		amounts = append(amounts,
			exhibit.Amount("load_"+l.id, l.label+" load", amount).Is(item+" * "+l.measureID).Summed())
	}
	return append(measures, amounts...)
}

func (s *study) renewalTable(a *compute.Analysis) *compute.Table {
	columns := append([]column{s.accountColumn(s.inForce)}, s.loadColumns(s.Renewal)...)
	for _, l := range loads {
		formula := fmt.Sprintf("load_%s - build_up.load_%[1]s", l.id)
		change := exhibit.Derived[int]("change_"+l.id, "Change from build-up: "+l.label, compute.Amount, formula)
		columns = append(columns, change.Summed().Unprinted())
	}
	orders := "every order"
	if s.orders.Draws > 0 {
		orders = compute.Count.Prose(float64(s.orders.Draws)) + " random orders"
	}
	shapleyLoad := func(i int) float64 { return s.multiplier.Float() * s.shapleySD[i] }
	columns = append(columns,
		exhibit.Derived[int]("load_gogol", "Gogol load", compute.Amount,
			"summary.multiplier * (gogol_weight * accounts.sd + (1 - gogol_weight) * marginal_sd)").Summed(),
		exhibit.Derived[int]("load_first_last", "Mean of first and last in", compute.Amount,
			"summary.multiplier * (accounts.sd + marginal_sd) / 2").Summed().Unprinted(),
		exhibit.Amount("load_shapley_sd", "Shapley load on the SD", shapleyLoad).Summed().
			Where(func(int) bool { return s.shapleySD != nil }).
			Noted("The multiplier times the marginal SD, averaged over "+orders+" of entry."),
	)
	const title = "Loads on renewal, against all the other accounts"
	t := exhibit.Rows(a, "renewal", title, exhibit.Indexes(len(s.inForce)), columns...)
	t.RankBy = "load_shapley"
	t.AddTotal()
	return t.Table
}

func (s *study) renewalChart(a *compute.Analysis, t *compute.Table) {
	if len(s.inForce) < 2 {
		return
	}
	chart := compute.Chart{
		Kind:  compute.BarChart,
		Title: "Renewal load by account",
		After: t,
		X:     compute.Axis{Title: "Account"},
		Y:     compute.Axis{Title: "Risk load", Type: compute.Amount},
	}
	rows := exhibit.LargestRows(t, "load_shapley", len(s.inForce), 20)
	if len(s.inForce) > len(rows.Rows) {
		chart.Title = "Renewal loads of the 20 largest accounts"
	}
	for _, l := range s.availableLoads() {
		chart.Series = append(chart.Series, rows.Series(l.label, "account", "load_"+l.id))
	}
	a.Chart(chart)
}

// additivity sets the sums of the renewal loads against the portfolio's.
func (s *study) additivity(a *compute.Analysis) {
	total := func(l load) compute.Value { return compute.Derived().Is("renewal[account = Total].load_" + l.id) }
	needed := func(l load) compute.Value {
		if l.onSD {
			return compute.Derived().Is("portfolio_load_sd")
		}
		return compute.Derived().Is("portfolio_load_variance")
	}
	t := exhibit.Rows(a, "additivity", "Whether the renewal loads add up", s.availableLoads(),
		exhibit.Text("method", "Method", func(l load) compute.Value { return compute.Word(l.id, l.label) }).Key(),
		exhibit.Amount("total_load", "Sum of the accounts' loads", total).Noted("The total of the loads on renewal."),
		exhibit.Amount("portfolio_load", "Portfolio load", needed).
			Noted("By standard deviation for marginal surplus, and otherwise by variance."),
		exhibit.Derived[load]("collected", "Share collected", compute.Percent, "total_load / portfolio_load"),
	)
	a.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  "Renewal loads against the portfolio load",
		After:  t.Table,
		X:      compute.Axis{Title: "Method"},
		Y:      compute.Axis{Title: "Sum of the loads", Type: compute.Amount},
		Series: []compute.Series{t.Body().Series("Sum of the loads", "method", "total_load")},
		Rules:  []compute.Rule{{Label: "Portfolio load", At: s.portfolioLoad()}},
	})
}

func (s *study) buildUpTable(a *compute.Analysis) {
	columns := append([]column{s.accountColumn(s.inForce)}, s.loadColumns(s.BuildUp)...)
	columns = append(columns,
		exhibit.Derived[int]("deferred_shapley", "Deferred under Shapley", compute.Amount,
			"load_marginal_variance - load_shapley").Summed(),
		exhibit.Derived[int]("deferred_covariance_share", "Deferred under covariance share", compute.Amount,
			"load_marginal_variance - load_covariance_share").Summed(),
	)
	const title = "Loads when new, against the accounts that entered earlier"
	t := exhibit.Rows(a, "build_up", title, exhibit.Indexes(len(s.inForce)), columns...)
	t.RankBy = "load_marginal_variance"
	t.AddTotal()
	t.Note("The deferred load is what the earlier accounts pick up when they renew.")
}

func (s *study) quoteTable(a *compute.Analysis) {
	columns := append([]column{
		s.accountColumn(s.quotes),
		exhibit.Amount("expected_loss", "Expected loss", func(i int) float64 { return s.means[s.quotes[i]] }),
		exhibit.Amount("sd", "Standard deviation", func(i int) float64 { return s.Quotes[i].sd() }),
	}, s.loadColumns(s.Quotes)...)
	const title = "Quotes, each alone against the portfolio"
	t := exhibit.Rows(a, "quotes", title, exhibit.Indexes(len(s.quotes)), columns...)
	t.RankBy = "load_marginal_variance"
}
