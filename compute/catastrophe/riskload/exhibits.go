package riskload

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// column belongs to a table whose rows are places in a list of accounts.
type column = exhibit.Column[int]

func (s *study) exhibit(a *compute.Analysis) {
	s.summary(a)
	if s.table != nil {
		s.premiumTable(a)
	}
	s.accountTable(a)
	s.renewalChart(a, s.renewalTable(a))
	s.additivity(a)
	s.buildUpTable(a)
	s.quoteTable(a)
	s.pairTable(a)
	if s.table != nil {
		s.eventShareTable(a)
		eventstudy.NoteModel(a, s.table.Set)
	}
	if s.table != nil && s.table.Uncertain {
		a.Warn("The risk loads use each event's mean loss alone. " +
			"They leave out the SD columns, which the exceedance curves use.")
	}
	if len(s.inForce) > 1 {
		a.Warn("Build-up loads depend on the order in which accounts enter. Renewal loads do not.")
	}
	a.Opening = s.opening()
}

func (s *study) name(account int) string {
	if name := s.names.List[account]; name != "Total" {
		return name
	}
	return "Total (account)"
}

func (s *study) accountColumn(accounts []int) column {
	return exhibit.Text("account", "Account", func(i int) string { return s.name(accounts[i]) }).Key()
}

func (s *study) expectedLoss() (sum float64) {
	for _, account := range s.inForce {
		sum += s.means[account]
	}
	return sum
}

func (s *study) portfolioLoad() float64 { return s.varianceMultiplier.Float() * s.Variance }

func (s *study) opening() string {
	text := fmt.Sprintf("This shares the portfolio's risk load of %s among %s.",
		compute.Amount.Prose(s.portfolioLoad()), compute.Counted(len(s.inForce), "account", "accounts in force"))
	if len(s.inForce) == 1 {
		return text + " With one account in force, there is nothing to share."
	}
	additive := "Shapley and covariance share"
	if s.table == nil {
		additive = "Shapley"
	}
	if s.multiplier.Float() > 0 && s.varianceMultiplier.Float() > 0 {
		sd := s.overRenewals(Joining.MarginalSD) / s.SD()
		variance := s.overRenewals(Joining.MarginalVariance) / s.Variance
		text += fmt.Sprintf(" On renewal the %s loads add up to it, while marginal surplus loads collect %s "+
			"of the load that they need and marginal variance loads %s.",
			additive, compute.Percent.Prose(sd), compute.Percent.Prose(variance))
	}
	return text + " Every load is in proportion to the multiplier, which is a matter of judgment."
}

func (s *study) summary(a *compute.Analysis) {
	expected := exhibit.Item("expected_loss", "Expected loss", compute.Amount,
		compute.Num(s.expectedLoss()).Is("sum(accounts.expected_loss)"))
	expected.Headline = s.table != nil
	a.Summarize(
		exhibit.Item("accounts", "Accounts in force", compute.Count, len(s.inForce)),
		expected,
		exhibit.Item("variance", "Variance of mean losses", compute.Amount, s.Variance),
		exhibit.DerivedItem("sd", "Standard deviation", compute.Amount, "sqrt(variance)"),
		exhibit.Item("multiplier", "Multiplier", compute.Number, s.multiplier),
		exhibit.Item("variance_multiplier", "Variance multiplier", compute.Number, s.varianceMultiplier),
		exhibit.DerivedItem("portfolio_load_sd", "Portfolio load by standard deviation", compute.Amount,
			"multiplier * sd"),
		exhibit.DerivedItem("portfolio_load_variance", "Portfolio load by variance", compute.Amount,
			"variance_multiplier * variance").Lead(),
		exhibit.Item("diversification_benefit", "Diversification benefit", compute.Percent,
			compute.Num(1-s.SD()/s.ownSDs()).Is("1 - sd / sum(accounts.sd)")).Lead(),
		exhibit.Item("gogol_weight", "Gogol's weight on an account's own SD", compute.Factor, s.GogolWeight()),
	)
}

func (s *study) accountTable(a *compute.Analysis) {
	t := exhibit.Rows(a, "accounts", "Accounts on their own", exhibit.Indexes(len(s.inForce)),
		s.accountColumn(s.inForce),
		exhibit.Amount("expected_loss", "Expected loss", func(i int) float64 { return s.means[s.inForce[i]] }).
			Summed().InTotal(compute.Num(s.expectedLoss())),
		exhibit.Amount("variance", "Variance", func(i int) float64 { return s.Renewal[i].Variance }).
			InTotal(compute.Num(s.Variance)),
		exhibit.Derived[int]("sd", "Standard deviation", compute.Amount, "sqrt(variance)").Retaken(),
		exhibit.Amount("covariance_with_rest", "Covariance with the rest",
			func(i int) float64 { return s.Renewal[i].Covariance }),
		exhibit.Derived[int]("correlation_with_total", "Correlation with the total", compute.Factor,
			"(variance + covariance_with_rest) / (sd * summary.sd)"),
		exhibit.Derived[int]("standalone_load", "Stand-alone load", compute.Amount, "summary.multiplier * sd").
			Retaken(),
	)
	t.RankBy = "sd"
	t.AddTotal()
	t.Note("The total is the portfolio as one account.")
}

func (s *study) premiumTable(a *compute.Analysis) {
	type row struct {
		account, premium, status compute.Value
		loss, load               string // formulas
	}
	note := fmt.Sprintf("The %s load on renewal.", s.renewalMethod.Value().Label())
	if s.quotes != nil {
		note += fmt.Sprintf(" Quotes follow the total, and carry the %s load.", s.quoteMethod.Value().Label())
	}
	t := exhibit.Rows(a, "premiums", "Indicated premiums", nil,
		exhibit.Text("account", "Account", func(r row) compute.Value { return r.account }).Key(),
		exhibit.Amount("expected_loss", "Expected loss", func(r row) compute.Value {
			return compute.Derived().Is(r.loss)
		}),
		exhibit.Amount("risk_load", "Risk load", func(r row) compute.Value { return compute.Derived().Is(r.load) }).
			Noted(note),
		exhibit.Derived[row]("indicated_premium", "Indicated premium", compute.Amount,
			"(expected_loss + risk_load) / (1 - param.expense_ratio)").Retaken().Strong(),
		exhibit.Amount("premium", "Premium", func(r row) compute.Value { return r.premium }),
		exhibit.Derived[row]("margin", "Margin", compute.Amount, "premium - indicated_premium").Retaken(),
		exhibit.Text("status", "Status", func(r row) compute.Value { return r.status }).PrintedIf(s.quotes != nil),
	)
	t.RankBy = "indicated_premium"
	add := func(accounts []int, status, loss, load string) {
		for _, i := range accounts {
			t.Add(row{
				account: compute.Str(s.name(i)),
				premium: s.premiums[i],
				status:  compute.Str(status),
				loss:    loss,
				load:    load,
			})
		}
	}
	renewalLoad := "renewal.load_" + s.renewalMethod.Word
	total := row{account: compute.Total(), loss: "summary.expected_loss", load: renewalLoad}
	if !slices.ContainsFunc(s.inForce, func(i int) bool { return s.premiums[i].IsNull() }) {
		total.premium = compute.Derived().Is(`sum(premiums[status = "in force"], premium)`)
	}
	add(s.inForce, "in force", "accounts.expected_loss", renewalLoad)
	t.Add(total)
	add(s.quotes, "quote", "quotes.expected_loss", "quotes.load_"+s.quoteMethod.Word)
}

func (s *study) pairTable(a *compute.Analysis) {
	n := len(s.inForce)
	if n < 2 || n > 20 {
		return
	}
	var shares *mat.Dense
	if s.table != nil {
		shares = CovarianceShares(s.table.Table, s.inForce)
	}
	type pair = exhibit.Pair
	pairs := slices.DeleteFunc(exhibit.Pairs(n, n), func(p pair) bool { return p.I == p.J })
	t := exhibit.Rows(a, "pairs", "Pairs of accounts", pairs,
		exhibit.Text("account", "Account", func(p pair) string { return s.name(s.inForce[p.I]) }).Key(),
		exhibit.Text("other", "Other account", func(p pair) string { return s.name(s.inForce[p.J]) }).Key(),
		exhibit.Amount("covariance", "Covariance", func(p pair) float64 { return s.held.At(p.I, p.J) }),
		exhibit.Derived[pair]("correlation", "Correlation", compute.Factor,
			"covariance / (accounts.sd * accounts[account = other].sd)").
			Worded("the covariance over the product of the two standard deviations"),
		exhibit.Derived[pair]("mutual_covariance", "Mutual covariance", compute.Amount, "2 * covariance"),
		exhibit.Amount("covariance_share", "Covariance share", func(p pair) float64 { return shares.At(p.I, p.J) }).
			Where(func(pair) bool { return shares != nil }).
			Noted("The first account's part of the mutual covariance."),
	)
	if n > 6 {
		t.Show = compute.NotInPDF
	}
}

func (s *study) eventShareTable(a *compute.Analysis) {
	if s.table.Model == events.Years || s.table.Len()*len(s.inForce) > 500 {
		return
	}
	type row struct {
		event, account     int
		loss, total, share float64
	}
	t := exhibit.Rows(a, "event_shares", "Cross products shared, event by event", nil,
		exhibit.Text("event", "Event", func(r row) string { return s.table.Frequencies.Name(r.event) }).Key(),
		exhibit.Text("account", "Account", func(r row) string { return s.name(r.account) }).Key(),
		exhibit.Amount("loss", "Account's loss", func(r row) float64 { return r.loss }),
		exhibit.Amount("event_loss", "Portfolio's loss", func(r row) float64 { return r.total }),
		exhibit.Amount("cross_product_share", "Share of the cross products", func(r row) float64 { return r.share }).
			Noted("Twice the product of the account's loss and another's, "+
				"shared in proportion to the two, and summed over the others."),
	)
	places := newPlacing(s.table.Accounts, s.inForce)
	for event := range s.table.Len() {
		hits := places.hits(nil, s.table.Event(event))
		for _, x := range hits {
			r := row{event: event, account: s.inForce[x.place], loss: x.loss}
			for _, y := range hits {
				r.total += y.loss
				if y.place != x.place {
					r.share += crossShare(x.loss, y.loss)
				}
			}
			t.Add(r)
		}
	}
	if len(t.Rows) > 30 || len(s.inForce) == 1 {
		t.Show = compute.NotInPDF
	}
}
