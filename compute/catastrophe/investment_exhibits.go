package catastrophe

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var (
	techniqueWords  = [2]string{Switch: "switch", Option: "option"}
	constraintWords = [2]string{Safety: "safety", Variance: "variance"}
)

func (s *investmentStudy) exhibit(a *compute.Analysis) {
	var load, assets, loss float64
	for _, d := range s.contracts {
		load, assets, loss = load+d.chosen().RiskLoad, assets+d.chosen().Assets, loss+d.mean
	}
	a.Summarize(
		compute.Item{ID: "risk_load", Label: "Risk load", Type: compute.Amount, Value: compute.Num(load), Formula: "sum(contracts.risk_load)", Headline: true},
		compute.Item{ID: "total_premium", Label: "Total premium", Type: compute.Amount, Value: compute.Derived(), Formula: "sum(contracts.total_premium)", Headline: true},
		compute.Item{ID: "assets", Label: "Assets allocated", Type: compute.Amount, Value: compute.Num(assets), Formula: "sum(contracts.assets)", Headline: true},
	)
	contracts := s.contractTable(a)
	s.poolTable(a)
	s.charts(a, contracts, s.candidateTable(a))
	s.paymentTable(a)
	s.investmentTable(a)
	s.warn(a)
	subject := "The contract needs"
	if len(s.contracts) > 1 {
		subject = "Priced one by one, the " + compute.Counted(len(s.contracts), "contract", "contracts") + " need"
	}
	a.Opening = fmt.Sprintf("This finds the load at which writing a contract is as good, in return and in risk, as an investment that yields %s. "+
		"%s a risk load of %s on expected losses of %s, and assets of %s. That is a ceiling: a diversified reinsurer needs less.",
		compute.Percent.Prose(s.TargetYield), subject, money(load), money(loss), money(assets))
}

func dealColumns(label string) []compute.Column {
	return []compute.Column{{ID: "contract", Label: label, Key: true},
		{ID: "time", Label: "Years to last payment", Type: compute.Number.Digits(2)},
		amountColumn("expected_loss", "Expected loss", ""),
		amountColumn("sd", "SD", ""),
		amountColumn("safety_level", "Safety level", "").Noted("The loss that the funds must cover."),
		{ID: "technique", Label: "Technique", Note: "A switch holds the risk-free asset; an option holds the target investment and a put."},
		{ID: "constraint", Label: "Constraint", Note: "Whichever needs more assets: covering the safety level, or a variance no greater than the target's."},
		amountColumn("assets", "Assets", ""),
		amountColumn("risk_load", "Risk load", ""),
		amountColumn("discounted_loss", "Discounted loss", "").Noted("At the risk-free rate."),
		amountColumn("premium", "Premium before expenses", "risk_load + discounted_loss").Unprinted(),
		amountColumn("total_premium", "Total premium", "(risk_load + discounted_loss) / (1 - param.expense_ratio)"),
		amountColumn("expense", "Expense", "total_premium - premium").Unprinted(),
		amountColumn("limit", "Limit", "").Unprinted(),
		{ID: "rate_on_line", Label: "Rate on line", Type: compute.Percent.Digits(2), Formula: "total_premium / limit", InWords: "the total premium over the limit"},
		amountColumn("initial_investment", "Initial investment", "").Unprinted(),
		amountColumn("option_cost", "Cost of the put", "").Unprinted(),
		{ID: "safety_years", Label: "Safety in years", Type: compute.Count, Note: "The return period of a loss that exceeds the funds."},
		{ID: "sd_ratio", Label: "SD ratio", Type: compute.Factor, Note: "The annualized risk of the return, over the target's."},
		numberColumn("safety_sds", "Safety level in SDs", "(safety_level - expected_loss) / sd").Unprinted(),
	}
}

func (s *investmentStudy) dealValues(d *deal) []compute.Value {
	c, level, limit, years := d.chosen(), math.NaN(), math.NaN(), math.NaN()
	if p := d.payments[0]; len(d.payments) == 1 {
		level, limit, years = p.SafetyLevel, p.limit, 1/p.survival(c.Funds[0]*s.Over(p.Time).RiskFree)
	}
	return slices.Concat(keyed(d.name.Text(), d.term(), d.mean, d.sd, level), []compute.Value{
		compute.Str(techniqueWords[d.technique]), compute.Str(constraintWords[d.candidates.Dominant(d.technique)]), compute.Num(c.Assets),
		compute.Num(c.RiskLoad).Marked(compute.Strong), compute.Num(s.Discounted(d.plainPayments()...))},
		derived(3), []compute.Value{compute.Num(limit), derivedIf(limit < math.Inf(1))}, compute.Nums(c.Funds[0], c.OptionCost, years, c.SDRatio), []compute.Value{derivedIf(len(d.payments) == 1)})
}

func (s *investmentStudy) contractTable(a *compute.Analysis) *compute.Table {
	columns := dealColumns("Contract")
	if s.portfolioLoad.Given {
		columns = append(columns, amountColumn("scaled_risk_load", "Share of the portfolio load", "risk_load * param.portfolio_risk_load / summary.risk_load"))
	}
	t := a.Table("contracts", "Each contract priced alone", columns...)
	t.RankBy = "total_premium"
	for _, d := range s.contracts {
		row := s.dealValues(d)
		t.Add(append(row, derived(len(columns)-len(row))...)...)
	}
	return t
}

func (s *investmentStudy) poolTable(a *compute.Analysis) {
	t := a.Table("pools", "Pools priced as one", append(dealColumns("Pool"),
		amountColumn("separate_safety_level", "Separate safety levels", "").Unprinted(),
		compute.Column{ID: "safety_ratio", Label: "Safety level, pooled over separate", Type: compute.Percent, Formula: "safety_level / separate_safety_level", Hidden: true},
		amountColumn("separate_risk_load", "Separate risk loads", ""),
		compute.Column{ID: "risk_load_ratio", Label: "Pooled over separate", Type: compute.Percent, Formula: "risk_load / separate_risk_load"})...)
	t.RankBy = "total_premium"
	for _, d := range s.pools {
		load := 0.0
		for _, member := range d.members {
			load += member.chosen().RiskLoad
		}
		t.Add(append(s.dealValues(d), compute.Num(d.separate), compute.Derived(), compute.Num(load), compute.Derived())...)
	}
	t.Note("Each loss is accumulated at the risk-free rate to the pool's last payment. Their sum is taken as lognormal.")
}

func (s *investmentStudy) candidateTable(a *compute.Analysis) *compute.Table {
	t := a.Table("candidates", "The load under each technique and constraint", compute.Column{ID: "contract", Label: "Contract", Group: true},
		compute.Column{ID: "technique", Label: "Technique", Key: true}, compute.Column{ID: "constraint", Label: "Constraint", Key: true},
		amountColumn("assets", "Assets", ""), amountColumn("risk_load", "Risk load", ""),
		compute.Column{ID: "dominant", Label: "Dominant", Note: "Of a technique's two constraints, the one that needs more assets. The load in bold is the one chosen."})
	t.RankBy = "risk_load"
	for _, d := range slices.Concat(s.contracts, s.pools) {
		for _, technique := range []Technique{Switch, Option} {
			for _, constraint := range []Constraint{Variance, Safety} {
				c, dominant := d.candidates[technique][constraint], constraint == d.candidates.Dominant(technique)
				load := compute.Num(c.RiskLoad)
				if dominant && technique == d.technique {
					load = load.Marked(compute.Strong)
				}
				t.Add(compute.Str(d.name.Text()), compute.Str(techniqueWords[technique]), compute.Str(constraintWords[constraint]), compute.Num(c.Assets), load, compute.Bool(dominant))
			}
		}
	}
	return t
}

func (s *investmentStudy) paymentTable(a *compute.Analysis) {
	t := a.Table("payments", "Contracts with several payments", compute.Column{ID: "contract", Label: "Contract", Group: true},
		compute.Column{ID: "time", Label: "Time", Type: compute.Number.Digits(2), Key: true},
		amountColumn("expected_loss", "Expected loss", ""), amountColumn("sd", "SD", ""), amountColumn("safety_level", "Safety level", ""),
		amountColumn("fund", "Fund", "").Noted("What is invested at the start of the period that ends with this payment."))
	for _, d := range s.contracts {
		for k := 0; len(d.payments) > 1 && k < len(d.payments); k++ {
			p := d.payments[k]
			t.Add(keyed(d.name.Text(), p.Time, p.Mean, p.SD, p.SafetyLevel, d.chosen().Funds[k])...)
		}
	}
}

func (s *investmentStudy) investmentTable(a *compute.Analysis) {
	rate := func(id, label, formula string) compute.Column {
		return compute.Column{ID: id, Label: label, Type: compute.Percent.Digits(2), Formula: formula}
	}
	t := a.Table("investment", "The investment over each term", compute.Column{ID: "time", Label: "Term in years", Type: compute.Number.Digits(2), Key: true},
		numberColumn("log_mean", "Mean of the logarithm", "").Unprinted(), numberColumn("log_sd", "SD of the logarithm", "").Unprinted(),
		rate("risk_free_return", "Risk-free return", "(1 + param.risk_free_rate) ^ time - 1"),
		rate("target_return", "Target return", "(1 + param.target_yield) ^ time - 1"),
		rate("target_sd", "Target SD", ""),
		rate("option_rate", "Option rate", "").Noted("The Black-Scholes price of a put at the risk-free return."),
		rate("protected_return", "Return with the put", ""), rate("protected_sd", "SD with the put", ""),
		numberColumn("safety_sds_threshold", "Safety threshold in SDs", "(1 + target_return) / target_sd").Noted("A switch is bound by variance if its safety level is fewer SDs than this above the mean."),
		rate("minimum_rate_on_line_switch", "Least rate on line, switch", "(target_return - risk_free_return) / ((1 + risk_free_return) * (1 + target_return))"),
		rate("minimum_rate_on_line_option", "Least rate on line, option", "").Noted("Like that for the switch, it is before expenses, as the chance of loss goes to 0."),
	)
	var terms []float64
	for _, d := range slices.Concat(s.contracts, s.pools) {
		start := 0.0
		for _, p := range d.payments {
			terms, start = append(terms, p.Time, p.Time-start), p.Time
		}
	}
	slices.Sort(terms)
	for _, term := range slices.CompactFunc(terms, func(x, y float64) bool { return math.Abs(x-y) < 1e-11*x }) {
		v := s.Over(term)
		f := v.Funds[Option]
		t.Add(slices.Concat(compute.Nums(term, v.LogMean, v.LogSD), derived(2), compute.Nums(v.TargetSD, f.OptionRate, f.Mean-1, f.SD), derived(2), compute.Nums(v.MinimumRateOnLine(Option)))...)
	}
}

func (s *investmentStudy) warn(a *compute.Analysis) {
	var unsafe, rough, unmet []string
	for _, d := range slices.Concat(s.contracts, s.pools) {
		if slices.ContainsFunc(d.payments, func(p paymentRow) bool { return p.SafetyLevel <= p.Mean }) {
			unsafe = append(unsafe, d.name.Text())
		}
		if slices.ContainsFunc(d.members, func(m *deal) bool {
			return slices.ContainsFunc(m.payments, func(p paymentRow) bool { return p.totalLoss })
		}) {
			rough = append(rough, d.name.Text())
		}
		if math.IsInf(d.candidates[1-d.technique][Variance].Assets, 1) {
			unmet = append(unmet, d.name.Text())
		}
		if len(d.payments) > 1 && s.withInvestment.Number != 0 {
			a.Warn("Investment correlation is not used for contracts with several payments.")
		}
	}
	if unsafe != nil {
		a.Warn("The safety level is not above the expected loss for %s. Raise the safety probability, or type a safety level.", compute.Some(unsafe))
	}
	if rough != nil {
		a.Warn("The lognormal is a rough guide to a pool that holds total-loss layers, as in %s.", compute.Some(rough))
	}
	if unmet != nil {
		a.Warn("For %s, no amount of assets meets the variance constraint under the technique that was not chosen.", compute.Some(unmet))
	}
	a.Note("Taxes are ignored. Puts of more than a year may not be on sale.")
}

func (s *investmentStudy) charts(a *compute.Analysis, contracts, candidates *compute.Table) {
	rows, note := largestRows(contracts, "assets", len(s.contracts), 12), ""
	if slices.Sort(rows.Rows); len(rows.Rows) < len(s.contracts) {
		note = "The 12 contracts that need the most assets are drawn."
	}
	x := compute.Axis{Title: "Contract"}
	a.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "What makes up the premium", After: contracts, Note: note, X: x, Y: compute.Axis{Title: "Total premium", Type: compute.Amount},
		Series: []compute.Series{rows.Series("Discounted loss", "contract", "discounted_loss"), rows.Series("Risk load", "contract", "risk_load"), rows.Series("Expense", "contract", "expense")}})
	var series []compute.Series
	for i, name := range []string{"Switch, variance", "Switch, safety", "Option, variance", "Option, safety"} {
		of := compute.Selection{Table: candidates}
		for _, row := range rows.Rows {
			of.Rows = append(of.Rows, 4*row+i)
		}
		series = append(series, of.Series(name, "contract", "risk_load"))
	}
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "The four candidate loads, and the one chosen", After: candidates, Note: note, X: x, Y: compute.Axis{Title: "Risk load", Type: compute.Amount},
		Series: append(series, drawn(rows.Series("Chosen", "contract", "risk_load"), compute.Points))})
}
