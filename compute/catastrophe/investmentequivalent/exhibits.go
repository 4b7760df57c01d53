package investmentequivalent

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

var (
	techniqueWords  = [2]string{Switch: "switch", Option: "option"}
	constraintWords = [2]string{Safety: "safety", Variance: "variance"}
)

func (s *study) exhibit(a *compute.Analysis) {
	var load, assets, loss float64
	for _, d := range s.contracts {
		load += d.chosen().RiskLoad
		assets += d.chosen().Assets
		loss += d.mean
	}
	a.Summarize(
		exhibit.Item("risk_load", "Risk load", compute.Amount, compute.Num(load).Is("sum(contracts.risk_load)")).Lead(),
		exhibit.DerivedItem("total_premium", "Total premium", compute.Amount, "sum(contracts.total_premium)").Lead(),
		exhibit.Item("assets", "Assets allocated", compute.Amount, compute.Num(assets).Is("sum(contracts.assets)")).
			Lead(),
	)
	contracts := s.contractTable(a)
	s.poolTable(a)
	s.charts(a, contracts, s.candidateTable(a))
	s.paymentTable(a)
	s.investmentTable(a)
	s.remarks(a)
	subject := "The contract needs"
	if len(s.contracts) > 1 {
		subject = "Priced one by one, the " + compute.Counted(len(s.contracts), "contract", "contracts") + " need"
	}
	a.Opening = fmt.Sprintf("This finds the load at which writing a contract is as good, in return and in risk, "+
		"as an investment that yields %s. %s a risk load of %s on expected losses of %s, and assets of %s. "+
		"That is a ceiling: a diversified reinsurer needs less.",
		compute.Percent.Prose(s.TargetYield), subject,
		compute.Amount.Prose(load), compute.Amount.Prose(loss), compute.Amount.Prose(assets))
}

// dealColumns are those that contracts and pools share.
func (s *study) dealColumns(label string) []exhibit.Column[*deal] {
	discounted := func(d *deal) float64 { return s.Discounted(d.plainPayments()...) }
	safetyYears := func(d *deal) float64 {
		p := d.payments[0]
		return 1 / p.survival(d.chosen().Funds[0]*s.Over(p.Time).RiskFree)
	}
	return []exhibit.Column[*deal]{
		exhibit.Text("contract", label, func(d *deal) string { return d.name.Text() }).Key(),
		exhibit.Number("time", "Years to last payment", (*deal).term).Digits(2),
		exhibit.Amount("expected_loss", "Expected loss", func(d *deal) float64 { return d.mean }),
		exhibit.Amount("sd", "SD", func(d *deal) float64 { return d.sd }),
		exhibit.Amount("safety_level", "Safety level", func(d *deal) float64 { return d.payments[0].SafetyLevel }).
			Where((*deal).single).Noted("The loss that the funds must cover."),
		exhibit.Text("technique", "Technique", func(d *deal) string { return techniqueWords[d.technique] }).
			Noted("A switch holds the risk-free asset; an option holds the target investment and a put."),
		exhibit.Text("constraint", "Constraint", func(d *deal) string { return constraintWords[d.constraint()] }).
			Noted(
				"Whichever needs more assets: covering the safety level, or a variance no greater than the target's."),
		exhibit.Amount("assets", "Assets", func(d *deal) float64 { return d.chosen().Assets }),
		exhibit.Amount("risk_load", "Risk load", func(d *deal) float64 { return d.chosen().RiskLoad }).Strong(),
		exhibit.Amount("discounted_loss", "Discounted loss", discounted).Noted("At the risk-free rate."),
		exhibit.Derived[*deal]("premium", "Premium before expenses", compute.Amount,
			"risk_load + discounted_loss").Unprinted(),
		exhibit.Derived[*deal]("total_premium", "Total premium", compute.Amount,
			"(risk_load + discounted_loss) / (1 - param.expense_ratio)"),
		exhibit.Derived[*deal]("expense", "Expense", compute.Amount, "total_premium - premium").Unprinted(),
		exhibit.Amount("limit", "Limit", func(d *deal) float64 { return d.payments[0].limit }).
			Where((*deal).single).Unprinted(),
		exhibit.Derived[*deal]("rate_on_line", "Rate on line", compute.Percent, "total_premium / limit").
			Digits(2).Worded("the total premium over the limit"),
		exhibit.Amount("initial_investment", "Initial investment",
			func(d *deal) float64 { return d.chosen().Funds[0] }).Unprinted(),
		exhibit.Amount("option_cost", "Cost of the put", func(d *deal) float64 { return d.chosen().OptionCost }).
			Unprinted(),
		exhibit.Count("safety_years", "Safety in years", safetyYears).
			Where((*deal).single).Noted("The return period of a loss that exceeds the funds."),
		exhibit.Factor("sd_ratio", "SD ratio", func(d *deal) float64 { return d.chosen().SDRatio }).
			Noted("The annualized risk of the return, over the target's."),
		exhibit.Derived[*deal]("safety_sds", "Safety level in SDs", compute.Number,
			"(safety_level - expected_loss) / sd").Unprinted(),
	}
}

func (s *study) contractTable(a *compute.Analysis) *compute.Table {
	columns := append(s.dealColumns("Contract"),
		exhibit.Derived[*deal]("scaled_risk_load", "Share of the portfolio load", compute.Amount,
			"risk_load * param.portfolio_risk_load / summary.risk_load").OnlyIf(s.portfolioLoad.Given),
	)
	t := exhibit.Rows(a, "contracts", "Each contract priced alone", s.contracts, columns...)
	t.RankBy = "total_premium"
	return t.Table
}

func (s *study) poolTable(a *compute.Analysis) {
	separateLoads := func(pool *deal) (sum float64) {
		for _, member := range pool.members {
			sum += member.chosen().RiskLoad
		}
		return sum
	}
	columns := append(s.dealColumns("Pool"),
		exhibit.Amount("separate_safety_level", "Separate safety levels",
			func(d *deal) float64 { return d.separate }).Unprinted(),
		exhibit.Derived[*deal]("safety_ratio", "Safety level, pooled over separate", compute.Percent,
			"safety_level / separate_safety_level").Unprinted(),
		exhibit.Amount("separate_risk_load", "Separate risk loads", separateLoads),
		exhibit.Derived[*deal]("risk_load_ratio", "Pooled over separate", compute.Percent,
			"risk_load / separate_risk_load"),
	)
	t := exhibit.Rows(a, "pools", "Pools priced as one", s.pools, columns...)
	t.RankBy = "total_premium"
	t.Note(
		"Each loss is accumulated at the risk-free rate to the pool's last payment. Their sum is taken as lognormal.")
}

func (s *study) candidateTable(a *compute.Analysis) *compute.Table {
	type row struct {
		deal       *deal
		technique  Technique
		constraint Constraint
	}
	candidate := func(r row) Candidate { return r.deal.candidates[r.technique][r.constraint] }
	dominant := func(r row) bool { return r.constraint == r.deal.candidates.Dominant(r.technique) }
	load := func(r row) compute.Value {
		if dominant(r) && r.technique == r.deal.technique {
			return compute.Num(candidate(r).RiskLoad).Marked(compute.Strong)
		}
		return compute.Num(candidate(r).RiskLoad)
	}
	t := exhibit.Rows(a, "candidates", "The load under each technique and constraint", nil,
		exhibit.Text("contract", "Contract", func(r row) string { return r.deal.name.Text() }).Group(),
		exhibit.Text("technique", "Technique", func(r row) string { return techniqueWords[r.technique] }).Key(),
		exhibit.Text("constraint", "Constraint", func(r row) string { return constraintWords[r.constraint] }).Key(),
		exhibit.Amount("assets", "Assets", func(r row) float64 { return candidate(r).Assets }),
		exhibit.Amount("risk_load", "Risk load", load),
		exhibit.Text("dominant", "Dominant", dominant).
			Noted("Of a technique's two constraints, the one that needs more assets. "+
				"The load in bold is the one chosen."),
	)
	t.RankBy = "risk_load"
	for _, d := range s.deals() {
		for _, technique := range []Technique{Switch, Option} {
			t.Add(row{deal: d, technique: technique, constraint: Variance})
			t.Add(row{deal: d, technique: technique, constraint: Safety})
		}
	}
	return t.Table
}

func (s *study) paymentTable(a *compute.Analysis) {
	type row struct {
		Payment
		contract string
		fund     float64
	}
	t := exhibit.Rows(a, "payments", "Contracts with several payments", nil,
		exhibit.Text("contract", "Contract", func(r row) string { return r.contract }).Group(),
		exhibit.Number("time", "Time", func(r row) float64 { return r.Time }).Digits(2).Key(),
		exhibit.Amount("expected_loss", "Expected loss", func(r row) float64 { return r.Mean }),
		exhibit.Amount("sd", "SD", func(r row) float64 { return r.SD }),
		exhibit.Amount("safety_level", "Safety level", func(r row) float64 { return r.SafetyLevel }),
		exhibit.Amount("fund", "Fund", func(r row) float64 { return r.fund }).
			Noted("What is invested at the start of the period that ends with this payment."),
	)
	for _, d := range s.contracts {
		if d.single() {
			continue
		}
		for k, p := range d.payments {
			t.Add(row{Payment: p.Payment, contract: d.name.Text(), fund: d.chosen().Funds[k]})
		}
	}
}

// termsUsed gives the times of the payments and the periods between them, rising and each once.
func (s *study) termsUsed() []float64 {
	var terms []float64
	for _, d := range s.deals() {
		start := 0.0
		for _, p := range d.payments {
			terms = append(terms, p.Time, p.Time-start)
			start = p.Time
		}
	}
	slices.Sort(terms)
	return slices.CompactFunc(terms, func(x, y float64) bool { return math.Abs(x-y) < 1e-11*x })
}

func (s *study) investmentTable(a *compute.Analysis) {
	type row struct {
		Investment
		term float64
	}
	rate := compute.Percent.Digits(2)
	t := exhibit.Rows(a, "investment", "The investment over each term", nil,
		exhibit.Number("time", "Term in years", func(r row) float64 { return r.term }).Digits(2).Key(),
		exhibit.Number("log_mean", "Mean of the logarithm", func(r row) float64 { return r.LogMean }).Unprinted(),
		exhibit.Number("log_sd", "SD of the logarithm", func(r row) float64 { return r.LogSD }).Unprinted(),
		exhibit.Derived[row]("risk_free_return", "Risk-free return", rate, "(1 + param.risk_free_rate) ^ time - 1"),
		exhibit.Derived[row]("target_return", "Target return", rate, "(1 + param.target_yield) ^ time - 1"),
		exhibit.Typed("target_sd", "Target SD", rate, func(r row) float64 { return r.TargetSD }),
		exhibit.Typed("option_rate", "Option rate", rate, func(r row) float64 { return r.Funds[Option].OptionRate }).
			Noted("The Black-Scholes price of a put at the risk-free return."),
		exhibit.Typed("protected_return", "Return with the put", rate,
			func(r row) float64 { return r.Funds[Option].Mean - 1 }),
		exhibit.Typed("protected_sd", "SD with the put", rate, func(r row) float64 { return r.Funds[Option].SD }),
		exhibit.Derived[row]("safety_sds_threshold", "Safety threshold in SDs", compute.Number,
			"(1 + target_return) / target_sd").
			Noted("A switch is bound by variance if its safety level is fewer SDs than this above the mean."),
		exhibit.Derived[row]("minimum_rate_on_line_switch", "Least rate on line, switch", rate,
			"(target_return - risk_free_return) / ((1 + risk_free_return) * (1 + target_return))"),
		exhibit.Typed("minimum_rate_on_line_option", "Least rate on line, option", rate,
			func(r row) float64 { return r.MinimumRateOnLine(Option) }).
			Noted("Like that for the switch, it is before expenses, as the chance of loss goes to 0."),
	)
	for _, term := range s.termsUsed() {
		t.Add(row{Investment: s.Over(term), term: term})
	}
}

func (s *study) remarks(a *compute.Analysis) {
	holdsTotalLoss := func(d *deal) bool {
		return slices.ContainsFunc(d.payments, func(p paymentRow) bool { return p.totalLoss })
	}
	var unsafe, rough, unmet []string
	for _, d := range s.deals() {
		if slices.ContainsFunc(d.payments, func(p paymentRow) bool { return p.SafetyLevel <= p.Mean }) {
			unsafe = append(unsafe, d.name.Text())
		}
		if slices.ContainsFunc(d.members, holdsTotalLoss) {
			rough = append(rough, d.name.Text())
		}
		if math.IsInf(d.candidates[1-d.technique][Variance].Assets, 1) {
			unmet = append(unmet, d.name.Text())
		}
		if !d.single() && s.withInvestment.Number != 0 {
			a.Warn("Investment correlation is not used for contracts with several payments.")
		}
	}
	exhibit.WarnOf(a, unsafe,
		"The safety level is not above the expected loss for %s. Raise the safety probability, or type a safety level.")
	exhibit.WarnOf(a, rough, "The lognormal is a rough guide to a pool that holds total-loss layers, as in %s.")
	exhibit.WarnOf(a, unmet,
		"For %s, no amount of assets meets the variance constraint under the technique that was not chosen.")
	a.Note("Taxes are ignored. Puts of more than a year may not be on sale.")
}

func (s *study) charts(a *compute.Analysis, contracts, candidates *compute.Table) {
	rows := exhibit.LargestRows(contracts, "assets", len(s.contracts), 12)
	slices.Sort(rows.Rows)
	note := ""
	if len(rows.Rows) < len(s.contracts) {
		note = "The 12 contracts that need the most assets are drawn."
	}
	a.Chart(compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: "What makes up the premium",
		After: contracts,
		Note:  note,
		X:     compute.Axis{Title: "Contract"},
		Y:     compute.Axis{Title: "Total premium", Type: compute.Amount},
		Series: []compute.Series{
			rows.Series("Discounted loss", "contract", "discounted_loss"),
			rows.Series("Risk load", "contract", "risk_load"),
			rows.Series("Expense", "contract", "expense"),
		},
	})
	var series []compute.Series
	names := []string{"Switch, variance", "Switch, safety", "Option, variance", "Option, safety"}
	for i, name := range names {
		of := compute.Selection{Table: candidates}
		for _, row := range rows.Rows {
			of.Rows = append(of.Rows, len(names)*row+i)
		}
		series = append(series, of.Series(name, "contract", "risk_load"))
	}
	a.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  "The four candidate loads, and the one chosen",
		After:  candidates,
		Note:   note,
		X:      compute.Axis{Title: "Contract"},
		Y:      compute.Axis{Title: "Risk load", Type: compute.Amount},
		Series: append(series, exhibit.Drawn(rows.Series("Chosen", "contract", "risk_load"), compute.Points)),
	})
}
