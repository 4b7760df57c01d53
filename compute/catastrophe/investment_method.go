package catastrophe

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	targetYield       = &compute.Field{Label: "Target yield", Type: compute.Percent, Range: compute.Above(-1), Required: true, Help: "The mean annual return of the reinsurer's target investment."}
	yieldSD           = &compute.Field{Label: "Yield SD", Type: compute.Percent, Range: compute.Above(0), Required: true, Help: "The SD of that return."}
	riskFreeRate      = &compute.Field{Label: "Risk-free rate", Type: compute.Percent, Range: compute.Above(-1), Required: true, Help: "Annual."}
	safetyProbability = &compute.Field{Label: "Safety probability", Type: compute.Percent, Range: compute.Above(0).Below(1), Default: "99.9%", Help: "The percentile of the loss that the funds must cover."}
	technique         = &compute.Field{Label: "Technique", Choices: compute.Choices("best", "switch", "option"), Default: "best",
		Help: "A switch holds the risk-free asset; an option holds the target investment and a put. The best has the smaller load."}
	investmentCorrelation = &compute.Field{Label: "Investment correlation", Type: compute.Factor, Range: correlationRange, Default: "0",
		Help: "Between the loss and the investment's return, for single payments and pools."}
	lossCorrelation   = &compute.Field{Label: "Loss correlation", Type: compute.Factor, Range: correlationRange, Default: "0", Help: "Between any two losses in a pool or in one contract."}
	portfolioRiskLoad = &compute.Field{Label: "Portfolio risk load", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The whole book's load, to be spread over the contracts."}

	paymentTime       = &compute.Field{Label: "Time", Type: compute.Number, Range: compute.Above(0).AtMost(1000), Default: "1", Help: "The years until the loss is paid."}
	poolName          = &compute.Field{Label: "Pool", Help: "Contracts with the same pool are also priced as one."}
	lossDistribution  = &compute.Field{Label: "Distribution", Type: compute.Distribution, Help: "The loss from the ground up. Give this; or Expected loss and SD; or Probability and Limit."}
	paymentAttachment = &compute.Field{Label: "Attachment", Also: attachment.Also, Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "Where the layer on that distribution starts."}
	expectedLoss      = &compute.Field{Label: "Expected loss", Type: compute.Amount, Range: compute.Above(0), Help: "The mean of the contract's own loss."}
	lossSD            = &compute.Field{Label: "SD", Also: []string{"Standard deviation"}, Type: compute.Amount, Range: compute.Above(0), Help: "Its standard deviation."}
	paymentSD         = &compute.Field{Label: lossSD.Label, Also: lossSD.Also, Type: compute.Amount, Range: compute.AtLeast(0), Help: "Its standard deviation; 0 for a payment that is certain."}
	totalLossChance   = &compute.Field{Label: "Probability", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Help: "The chance of losing the whole limit; otherwise nothing is lost."}
	safetyLevel       = &compute.Field{Label: "Safety level", Type: compute.Amount, Range: compute.Above(0), Help: "The amount that the funds must cover, in place of the percentile."}

	paymentsTable = &compute.TableSpec{Caption: "Contracts", Needed: true, Help: "A row for each payment. Several rows with one name are one contract.",
		Required: []*compute.Field{contractName},
		Optional: []*compute.Field{paymentTime, poolName, lossDistribution, paymentAttachment, layerLimit, expectedLoss, paymentSD, totalLossChance, safetyProbability, safetyLevel}}
)

// InvestmentEquivalentMethod declares investment-equivalent-pricing.
var InvestmentEquivalentMethod = &compute.Method{
	ID:       "investment-equivalent-pricing",
	Title:    "Investment-equivalent reinsurance pricing",
	Question: "What risk load and allocated assets make a stand-alone contract as good, in return and in risk, as the reinsurer's target investment?",
	Source:   `Rodney E. Kreps, "Investment-Equivalent Reinsurance Pricing", 1998.`,
	Params:   []*compute.Field{targetYield, yieldSD, riskFreeRate, safetyProbability, expenseRatio, technique, investmentCorrelation, lossCorrelation, portfolioRiskLoad},
	Tables:   []*compute.TableSpec{paymentsTable},
	Prepare:  prepareInvestment,
}

// paymentRow is a payment, and what else its row says.
type paymentRow struct {
	Payment
	row        int
	limit      float64
	totalLoss  bool
	loss       dist.Distribution // from the ground up; nil for a total loss or none
	attachment float64
}

// survival is the chance of a loss above an amount; NaN once that reaches the limit.
func (p paymentRow) survival(x float64) float64 {
	switch {
	case x >= p.limit*(1-1e-9):
		return math.NaN()
	case p.totalLoss:
		return p.Mean / p.limit
	}
	return p.loss.Survival(p.attachment + x)
}

// deal is a contract, or a pool priced as one.
type deal struct {
	name       compute.Entry
	payments   []paymentRow
	members    []*deal // of a pool
	separate   float64 // their safety levels together
	mean, sd   float64
	candidates Candidates
	technique  Technique
}

func (d *deal) chosen() Candidate {
	return d.candidates[d.technique][d.candidates.Dominant(d.technique)]
}

func (d *deal) term() float64 { return d.payments[len(d.payments)-1].Time }

func (d *deal) plainPayments() []Payment {
	payments := make([]Payment, len(d.payments))
	for i, p := range d.payments {
		payments[i] = p.Payment
	}
	return payments
}

type investmentStudy struct {
	Market
	rows                          *compute.Rows
	safety                        compute.Entry
	technique                     string
	withInvestment, betweenLosses compute.Entry
	portfolioLoad                 compute.Entry
	contracts, pools              []*deal
}

func prepareInvestment(in *compute.Inputs) (compute.Calculation, error) {
	yield := in.Get(targetYield)
	s := &investmentStudy{Market: Market{yield.Number, in.Get(yieldSD).Number, in.Get(riskFreeRate).Number}, safety: in.Get(safetyProbability), technique: in.Get(technique).Word,
		withInvestment: in.Get(investmentCorrelation), betweenLosses: in.Get(lossCorrelation), portfolioLoad: in.Get(portfolioRiskLoad), rows: in.Table(paymentsTable)}
	in.Get(expenseRatio)
	if s.TargetYield <= s.RiskFreeRate {
		in.Refuse(yield.Faultf("the target yield of %s is not above the risk-free rate of %s; raise it, or swap the two", compute.Percent.Prose(s.TargetYield), compute.Percent.Prose(s.RiskFreeRate)))
	}
	if in.Err() != nil {
		return nil, in.Err()
	}
	var names compute.Names
	for row := range s.rows.Len() {
		name := s.rows.Get(row, contractName)
		i := names.Add(name.Text())
		if i == len(s.contracts) {
			s.contracts = append(s.contracts, &deal{name: name})
		}
		s.contracts[i].payments = append(s.contracts[i].payments, s.readPayment(in, row))
	}
	s.arrange(in, &names)
	return s.run, in.Err()
}

func (s *investmentStudy) readPayment(in *compute.Inputs, row int) paymentRow {
	get := func(f *compute.Field) compute.Entry { return s.rows.Get(row, f) }
	law, mean, sd, chance, foot := get(lossDistribution), get(expectedLoss), get(paymentSD), get(totalLossChance), get(paymentAttachment)
	p := paymentRow{Payment: Payment{Time: get(paymentTime).Number}, row: row, limit: get(layerLimit).Number}
	level, limited := get(safetyProbability).Or(s.safety).Number, !math.IsInf(p.limit, 1)
	switch ways := input.Given(law, mean.Or(sd), chance); {
	case len(ways) == 0:
		in.Refuse(get(contractName).Faultf("the row describes no loss; give a Distribution, or Expected loss and SD, or Probability and Limit"))
	case len(ways) > 1:
		in.Refuse(ways[1].Faultf("the row describes its loss in two ways; keep the Distribution, or Expected loss and SD, or Probability and Limit"))
	case law.Given:
		p.loss, p.attachment = law.Dist, foot.Number
		if p.Mean, p.SD = layerOf(law.Dist, p.attachment, p.limit); !(p.SD < math.Inf(1)) {
			in.Refuse(law.Faultf("this loss has no finite variance; give the contract a Limit"))
		}
		if p.SafetyLevel = min(max(law.Dist.Quantile(level)-p.attachment, 0), p.limit); p.SafetyLevel <= p.Mean && limited {
			p.SafetyLevel = p.limit
		}
	case chance.Given && !limited:
		in.Refuse(chance.Faultf("a probability of total loss needs a Limit; type one"))
	case chance.Given:
		p.totalLoss, p.Mean, p.SD, p.SafetyLevel = true, chance.Number*p.limit, p.limit*math.Sqrt(chance.Number*(1-chance.Number)), p.limit
	case !mean.Given || !sd.Given:
		in.Refuse(ways[0].Faultf("Expected loss and SD go together; type both"))
	case mean.Number > p.limit:
		in.Refuse(mean.Faultf("the expected loss is above the limit of %s; correct one of them", money(p.limit)))
	default:
		p.loss, p.Mean, p.SD = lognormalOf(mean.Number, sd.Number), mean.Number, sd.Number
		p.SafetyLevel = min(p.loss.Quantile(level), p.limit)
	}
	if foot.Number > 0 && !law.Given {
		in.Note("Attachment applies only to a Distribution. Other rows describe the layer's own loss.")
	}
	if typed := get(safetyLevel); typed.Given {
		p.SafetyLevel = typed.Number
	}
	return p
}

func layerOf(d dist.Distribution, attachment, limit float64) (mean, sd float64) {
	if least, _ := d.Support(); attachment == 0 && least >= 0 && math.IsInf(limit, 1) {
		return dist.Mean(d), dist.SD(d)
	}
	mean, second := dist.Layer(d, attachment, limit)
	return mean, math.Sqrt(max(second-mean*mean, 0))
}

// arrange puts each contract's payments in order, and gathers the pools.
func (s *investmentStudy) arrange(in *compute.Inputs, contracts *compute.Names) {
	var pools compute.Names
	for _, d := range s.contracts {
		slices.SortStableFunc(d.payments, func(a, b paymentRow) int { return cmp.Compare(a.Time, b.Time) })
		var pool compute.Entry
		for i, p := range d.payments {
			if i > 0 && p.Time == d.payments[i-1].Time {
				in.Refuse(s.rows.Get(p.row, paymentTime).Or(s.rows.Get(p.row, contractName)).Faultf("%s has two payments at this time; join them, or give each its own Time", d.name.Text()))
			}
			own := s.rows.Get(p.row, poolName)
			if pool = pool.Or(own); own.Given && own.Text() != pool.Text() {
				in.Warn("A contract's payments name different pools. It is placed in that of its first payment.")
			}
		}
		if !pool.Given {
			continue
		}
		if contracts.Index(pool.Text()) >= 0 {
			in.Refuse(pool.Faultf("the pool %s is named like a contract; rename it", pool.Text()))
		}
		i := input.AddName(&pools, pool.Text())
		if i == len(s.pools) {
			s.pools = append(s.pools, &deal{name: pool})
		}
		s.pools[i].members = append(s.pools[i].members, d)
	}
}

func (s *investmentStudy) run(run *compute.Run) error {
	deals := slices.Concat(s.contracts, s.pools)
	for i, d := range deals {
		if err := run.Context().Err(); err != nil {
			return err
		}
		if err := s.price(d); err != nil {
			return s.betweenLosses.Faultf("a correlation of %s between all the losses of %s makes a variance negative; raise it", s.betweenLosses.Text(), d.name.Text())
		}
		if c := d.chosen(); math.IsNaN(c.RiskLoad) || math.IsInf(c.RiskLoad, 0) {
			return d.name.Faultf("no amount of assets makes %s as safe as the target investment; check its times and safety levels, the Yield SD and the Technique", d.name.Text())
		}
		run.Progress(i+1, len(deals))
	}
	s.exhibit(run.Analysis())
	return nil
}

func (s *investmentStudy) price(d *deal) (err error) {
	r := s.betweenLosses.Number
	if d.members != nil {
		var payments []Payment
		for _, member := range d.members {
			payments = append(payments, member.plainPayments()...)
		}
		p := paymentRow{limit: math.Inf(1)}
		if p.Payment, d.separate, err = s.Pool(payments, r, s.safety.Number); err != nil {
			return err
		}
		p.loss = lognormalOf(p.Mean, p.SD)
		d.payments = []paymentRow{p}
	}
	payments := d.plainPayments()
	if len(payments) == 1 {
		d.mean, d.sd, d.candidates = payments[0].Mean, payments[0].SD, s.Price(payments[0], s.withInvestment.Number)
	} else if d.mean, d.sd, err = sumOf(payments, r); err == nil {
		d.candidates, err = s.PriceSeveral(payments, r)
	}
	switch s.technique {
	case "best":
		d.technique = d.candidates.Best()
	case "option":
		d.technique = Option
	}
	return err
}
