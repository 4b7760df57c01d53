package catastrophe

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
)

// The four ways to load an account, in the order of Joining's measures.
var loadWays = [4]struct{ id, label, measure, measureLabel, multiplier, note string }{
	{"marginal_surplus", "Marginal surplus", "marginal_sd", "Marginal SD", "multiplier", "The rise in the standard deviation when the account joins."},
	{"marginal_variance", "Marginal variance", "marginal_variance", "Marginal variance", "variance_multiplier", "The account's variance and twice its covariance with the others."},
	{"shapley", "Shapley", "shapley_variance", "Shapley variance", "variance_multiplier", "Its variance and once that covariance."},
	{"covariance_share", "Covariance share", "share_variance", "Shared variance", "variance_multiplier",
		"Its variance and its part of twice that covariance, shared event by event in proportion to the losses."},
}

func joiningColumns() (columns []compute.Column) {
	for _, w := range loadWays {
		columns = append(columns, amountColumn(w.measure, w.measureLabel, "").Noted(w.note).Summed())
	}
	for _, w := range loadWays {
		columns = append(columns, amountColumn("load_"+w.id, w.label+" load", "summary."+w.multiplier+" * "+w.measure).Summed())
	}
	return columns
}

func (s *loadStudy) loads(j Joining) [4]float64 {
	return [4]float64{s.k * j.MarginalSD(), s.lambda * j.MarginalVariance(), s.lambda * j.ShapleyVariance(), s.lambda * j.ShareVariance()}
}

func (s *loadStudy) joiningValues(j Joining) []compute.Value {
	loads := s.loads(j)
	return compute.Nums(j.MarginalSD(), j.MarginalVariance(), j.ShapleyVariance(), j.ShareVariance(), loads[0], loads[1], loads[2], loads[3])
}

func (s *loadStudy) name(account int) string {
	if name := s.names.List[account]; name != "Total" {
		return name
	}
	return "Total (account)"
}

func (s *loadStudy) expectedLoss() (sum float64) {
	for _, account := range s.inForce {
		sum += s.means[account]
	}
	return sum
}

func (s *loadStudy) exhibit(a *compute.Analysis) {
	s.summary(a)
	if s.table != nil {
		s.premiumTable(a)
	}
	s.accounts(a)
	renewal := s.renewalTable(a)
	totals := s.additivity(a, renewal)
	s.buildUp(a)
	s.quoteTable(a)
	s.pairs(a)
	if t := s.table; t != nil {
		s.eventShares(a)
		if a.Note("%s", modelNote(t.Set)); t.Uncertain {
			a.Warn("The risk loads use each event's mean loss alone. They leave out the SD columns, which the exceedance curves use.")
		}
	}
	a.Opening = fmt.Sprintf("This shares the portfolio's risk load of %s among %s.", money(s.lambda*s.Variance), compute.Counted(len(s.inForce), "account", "accounts in force"))
	if len(s.inForce) == 1 {
		a.Opening += " With one account in force, there is nothing to share."
		return
	}
	adding := "Shapley and covariance share loads add up to it"
	if s.table == nil {
		adding = "Shapley loads add up to it"
	}
	if s.k > 0 && s.lambda > 0 {
		a.Opening += fmt.Sprintf(" On renewal the %s, while marginal surplus loads collect %s of the load that they need and marginal variance loads %s.",
			adding, compute.Percent.Prose(totals[0]/(s.k*s.SD())), compute.Percent.Prose(totals[1]/(s.lambda*s.Variance)))
	}
	a.Opening += " Every load is in proportion to the multiplier, which is a matter of judgment."
	a.Warn("Build-up loads depend on the order in which accounts enter. Renewal loads do not.")
}

func (s *loadStudy) summary(a *compute.Analysis) {
	k, lambda := s.multiplier, s.varianceMultiplier
	if k.IsNull() {
		k = compute.Num(s.k).Is("param.required_return * param.surplus_ratio / (1 + param.required_return)")
	}
	if lambda.IsNull() {
		lambda = compute.Num(s.lambda).Is("multiplier / sd")
	}
	a.Summarize(
		compute.Item{ID: "accounts", Label: "Accounts in force", Type: compute.Count, Value: compute.Int(len(s.inForce))},
		compute.Item{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Value: compute.Num(s.expectedLoss()), Formula: "sum(accounts.expected_loss)", Headline: s.table != nil},
		compute.Item{ID: "variance", Label: "Variance of mean losses", Type: compute.Amount, Value: compute.Num(s.Variance)},
		compute.Item{ID: "sd", Label: "Standard deviation", Type: compute.Amount, Value: compute.Num(s.SD()), Formula: "sqrt(variance)"},
		compute.Item{ID: "multiplier", Label: "Multiplier", Type: compute.Number, Value: k},
		compute.Item{ID: "variance_multiplier", Label: "Variance multiplier", Type: compute.Number, Value: lambda},
		compute.Item{ID: "portfolio_load_sd", Label: "Portfolio load by standard deviation", Type: compute.Amount, Value: compute.Derived(), Formula: "multiplier * sd"},
		compute.Item{ID: "portfolio_load_variance", Label: "Portfolio load by variance", Type: compute.Amount, Value: compute.Derived(), Formula: "variance_multiplier * variance", Headline: true},
		compute.Item{ID: "diversification_benefit", Label: "Diversification benefit", Type: compute.Percent, Value: compute.Num(1 - s.SD()/s.ownSDs()), Formula: "1 - sd / sum(accounts.sd)", Headline: true},
		compute.Item{ID: "gogol_weight", Label: "Gogol's weight on an account's own SD", Type: compute.Factor, Value: compute.Num(s.GogolWeight())},
	)
}

func (s *loadStudy) accounts(a *compute.Analysis) {
	t := a.Table("accounts", "Accounts on their own", accountColumn,
		amountColumn("expected_loss", "Expected loss", "").Summed(),
		amountColumn("variance", "Variance", ""),
		compute.Column{ID: "sd", Label: "Standard deviation", Type: compute.Amount, Formula: "sqrt(variance)", Total: compute.Again},
		amountColumn("covariance_with_rest", "Covariance with the rest", ""),
		compute.Column{ID: "correlation_with_total", Label: "Correlation with the total", Type: compute.Factor, Formula: "(variance + covariance_with_rest) / (sd * summary.sd)"},
		compute.Column{ID: "standalone_load", Label: "Stand-alone load", Type: compute.Amount, Formula: "summary.multiplier * sd", Total: compute.Again},
	)
	t.RankBy = "sd"
	for i, account := range s.inForce {
		j := s.Renewal[i]
		t.Add(append(keyed(s.name(account), s.means[account], j.Variance, math.Sqrt(j.Variance), j.Covariance), derived(2)...)...)
	}
	t.Add(compute.Total(), compute.Num(s.expectedLoss()), compute.Num(s.Variance), compute.Derived(), compute.Null(), compute.Null(), compute.Derived())
	t.Note("The total is the portfolio as one account.")
}

func (s *loadStudy) renewalTable(a *compute.Analysis) *compute.Table {
	columns := append([]compute.Column{accountColumn}, joiningColumns()...)
	for _, w := range loadWays {
		columns = append(columns, amountColumn("change_"+w.id, "Change from build-up: "+w.label, fmt.Sprintf("load_%s - build_up.load_%[1]s", w.id)).Summed().Unprinted())
	}
	note := "The multiplier times the marginal SD, averaged over every order of entry."
	if s.orders.Draws > 0 {
		note = fmt.Sprintf("The multiplier times the marginal SD, averaged over %s random orders of entry.", compute.Count.Prose(float64(s.orders.Draws)))
	}
	t := a.Table("renewal", "Loads on renewal, against all the other accounts", append(columns,
		amountColumn("load_gogol", "Gogol load", "summary.multiplier * (gogol_weight * accounts.sd + (1 - gogol_weight) * marginal_sd)").Summed(),
		amountColumn("load_first_last", "Mean of first and last in", "summary.multiplier * (accounts.sd + marginal_sd) / 2").Summed().Unprinted(),
		amountColumn("load_shapley_sd", "Shapley load on the SD", "").Noted(note).Summed(),
	)...)
	t.RankBy = "load_shapley"
	for i, account := range s.inForce {
		now, first, shapleySD := s.loads(s.Renewal[i]), s.loads(s.BuildUp[i]), math.NaN()
		if s.shapleySD != nil {
			shapleySD = s.k * s.shapleySD[i]
		}
		changes := derived(4)
		if math.IsNaN(now[3] - first[3]) {
			changes[3] = compute.Null()
		}
		t.Add(slices.Concat(keyed(s.name(account)), s.joiningValues(s.Renewal[i]), changes, derived(2), compute.Nums(shapleySD))...)
	}
	t.AddTotal()
	if len(s.inForce) > 1 {
		rows := largestRows(t, "load_shapley", len(s.inForce), 20)
		chart := compute.Chart{Kind: compute.BarChart, Title: "Renewal load by account", After: t, X: compute.Axis{Title: "Account"}, Y: compute.Axis{Title: "Risk load", Type: compute.Amount}}
		if len(s.inForce) > len(rows.Rows) {
			chart.Title = "Renewal loads of the 20 largest accounts"
		}
		for _, w := range loadWays[:s.ways()] {
			chart.Series = append(chart.Series, rows.Series(w.label, "account", "load_"+w.id))
		}
		a.Chart(chart)
	}
	return t
}

// ways counts the loads that exist: with no events there is no covariance share.
func (s *loadStudy) ways() int {
	if s.table == nil {
		return 3
	}
	return 4
}

// additivity sets the sums of the renewal loads against the portfolio's, and gives the sums.
func (s *loadStudy) additivity(a *compute.Analysis, renewal *compute.Table) (totals [4]float64) {
	for _, j := range s.Renewal {
		for i, load := range s.loads(j) {
			totals[i] += load
		}
	}
	t := a.Table("additivity", "Whether the renewal loads add up", compute.Column{ID: "method", Label: "Method", Key: true},
		amountColumn("total_load", "Sum of the accounts' loads", "").Noted("The total of the loads on renewal."),
		amountColumn("portfolio_load", "Portfolio load", "").Noted("By standard deviation for marginal surplus, and otherwise by variance."),
		compute.Column{ID: "collected", Label: "Share collected", Type: compute.Percent, Formula: "total_load / portfolio_load"},
	)
	for i, w := range loadWays[:s.ways()] {
		needed := "portfolio_load_variance"
		if i == 0 {
			needed = "portfolio_load_sd"
		}
		t.Add(compute.Word(w.id, w.label), compute.Derived().Is(renewal.ID+"[account = Total].load_"+w.id), compute.Derived().Is(needed), compute.Derived())
	}
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Renewal loads against the portfolio load", After: t,
		X: compute.Axis{Title: "Method"}, Y: compute.Axis{Title: "Sum of the loads", Type: compute.Amount},
		Series: []compute.Series{t.Body().Series("Sum of the loads", "method", "total_load")}, Rules: []compute.Rule{{Label: "Portfolio load", At: s.lambda * s.Variance}}})
	return totals
}

func (s *loadStudy) buildUp(a *compute.Analysis) {
	t := a.Table("build_up", "Loads when new, against the accounts that entered earlier", slices.Concat([]compute.Column{accountColumn}, joiningColumns(), []compute.Column{
		amountColumn("deferred_shapley", "Deferred under Shapley", "load_marginal_variance - load_shapley").Summed(),
		amountColumn("deferred_covariance_share", "Deferred under covariance share", "load_marginal_variance - load_covariance_share").Summed(),
	})...)
	t.RankBy = "load_marginal_variance"
	for i, account := range s.inForce {
		t.Add(slices.Concat(keyed(s.name(account)), s.joiningValues(s.BuildUp[i]), derived(s.ways()-2))...)
	}
	t.AddTotal()
	t.Note("The deferred load is what the earlier accounts pick up when they renew.")
}

func (s *loadStudy) quoteTable(a *compute.Analysis) {
	t := a.Table("quotes", "Quotes, each alone against the portfolio", append([]compute.Column{accountColumn,
		amountColumn("expected_loss", "Expected loss", ""), amountColumn("sd", "Standard deviation", "")}, joiningColumns()...)...)
	t.RankBy = "load_marginal_variance"
	for i, account := range s.quotes {
		t.Add(append(keyed(s.name(account), s.means[account], math.Sqrt(s.Quotes[i].Variance)), s.joiningValues(s.Quotes[i])...)...)
	}
}

func (s *loadStudy) premiumTable(a *compute.Analysis) {
	note := fmt.Sprintf("The %s load on renewal.", s.renewal.Value().Label())
	if s.quotes != nil {
		note += fmt.Sprintf(" Quotes follow the total, and carry the %s load.", s.quote.Value().Label())
	}
	t := a.Table("premiums", "Indicated premiums", accountColumn,
		amountColumn("expected_loss", "Expected loss", ""),
		amountColumn("risk_load", "Risk load", "").Noted(note),
		compute.Column{ID: "indicated_premium", Label: "Indicated premium", Type: compute.Amount, Formula: "(expected_loss + risk_load) / (1 - param.expense_ratio)", Total: compute.Again},
		amountColumn("premium", "Premium", ""),
		compute.Column{ID: "margin", Label: "Margin", Type: compute.Amount, Formula: "premium - indicated_premium", Total: compute.Again},
		compute.Column{ID: "status", Label: "Status", Hidden: s.quotes == nil},
	)
	t.RankBy = "indicated_premium"
	add := func(key, loss, load, premium, status compute.Value) {
		margin := compute.Derived()
		if premium.IsNull() {
			margin = compute.Null()
		}
		t.Add(key, loss, load, compute.Derived().Marked(compute.Strong), premium, margin, status)
	}
	from := func(formula string) compute.Value { return compute.Derived().Is(formula) }
	total := from(`sum(premiums[status = "in force"], premium)`)
	for _, account := range s.inForce {
		add(compute.Str(s.name(account)), from("accounts.expected_loss"), from("renewal.load_"+s.renewal.Word), s.premiums[account], compute.Str("in force"))
		if s.premiums[account].IsNull() {
			total = compute.Null()
		}
	}
	add(compute.Total(), from("summary.expected_loss"), from("renewal.load_"+s.renewal.Word), total, compute.Null())
	for _, account := range s.quotes {
		add(compute.Str(s.name(account)), from("quotes.expected_loss"), from("quotes.load_"+s.quote.Word), s.premiums[account], compute.Str("quote"))
	}
}

func (s *loadStudy) pairs(a *compute.Analysis) {
	n := len(s.inForce)
	if n < 2 || n > 20 {
		return
	}
	t := a.Table("pairs", "Pairs of accounts", accountColumn, compute.Column{ID: "other", Label: "Other account", Key: true},
		amountColumn("covariance", "Covariance", ""),
		compute.Column{ID: "correlation", Label: "Correlation", Type: compute.Factor, Formula: "covariance / (accounts.sd * accounts[account = other].sd)",
			InWords: "the covariance over the product of the two standard deviations"},
		amountColumn("mutual_covariance", "Mutual covariance", "2 * covariance"),
		amountColumn("covariance_share", "Covariance share", "").Noted("The first account's part of the mutual covariance."),
	)
	if n > 6 {
		t.Show = compute.NotInPDF
	}
	share := func(int, int) float64 { return math.NaN() }
	if s.table != nil {
		share = CovarianceShares(s.table.Table, s.inForce).At
	}
	for i, x := range s.inForce {
		for j, y := range s.inForce {
			if i != j {
				t.Add(compute.Str(s.name(x)), compute.Str(s.name(y)), compute.Num(s.held.At(i, j)), compute.Derived(), compute.Derived(), compute.Num(share(i, j)))
			}
		}
	}
}

func (s *loadStudy) eventShares(a *compute.Analysis) {
	if s.table.Model == events.Years || s.table.Len()*len(s.inForce) > 500 {
		return
	}
	t := a.Table("event_shares", "Cross products shared, event by event", compute.Column{ID: "event", Label: "Event", Key: true}, accountColumn,
		amountColumn("loss", "Account's loss", ""), amountColumn("event_loss", "Portfolio's loss", ""),
		amountColumn("cross_product_share", "Share of the cross products", "").Noted("Twice the product of the account's loss and another's, shared in proportion to the two, and summed over the others."),
	)
	places := newPlacing(s.table.Accounts, s.inForce)
	for event := range s.table.Len() {
		hits := places.hits(nil, s.table.Event(event))
		for _, x := range hits {
			var total, share float64
			for _, y := range hits {
				if total += y.loss; y.place != x.place {
					share += crossShare(x.loss, y.loss)
				}
			}
			t.Add(append(keyed(s.table.Frequencies.Name(event)), keyed(s.name(s.inForce[x.place]), x.loss, total, share)...)...)
		}
	}
	if len(t.Rows) > 30 || len(s.inForce) == 1 {
		t.Show = compute.NotInPDF
	}
}
