package investmentequivalent

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Method declares investment-equivalent-pricing.
var Method = &compute.Method{
	ID:    "investment-equivalent-pricing",
	Title: "Investment-equivalent reinsurance pricing",
	Question: "What risk load and allocated assets make a stand-alone contract as good, in return and in risk, as " +
		"the reinsurer's target investment?",
	Source: `Rodney E. Kreps, "Investment-Equivalent Reinsurance Pricing", 1998.`,
	Params: []*compute.Field{
		targetYield, yieldSD, riskFreeRate, safetyProbability, terms.ExpenseRatio, technique, investmentCorrelation,
		lossCorrelation, portfolioRiskLoad,
	},
	Tables:  []*compute.TableSpec{paymentsTable},
	Prints:  []string{"Risk load", "Safety value", "Allocated assets", "Option rate"},
	Unasked: "on the parameters Target yield and Yield SD",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Given(targetYield) && in.Given(yieldSD)
}

var (
	targetYield = &compute.Field{
		Label:    "Target yield",
		Type:     compute.Percent,
		Range:    compute.Above(-1),
		Required: true,
		Help:     "The mean annual return of the reinsurer's target investment.",
	}
	yieldSD = &compute.Field{
		Label:    "Yield SD",
		Type:     compute.Percent,
		Range:    compute.Above(0),
		Required: true,
		Help:     "The SD of that return.",
	}
	riskFreeRate = &compute.Field{
		Label:    "Risk-free rate",
		Type:     compute.Percent,
		Range:    compute.Above(-1),
		Required: true,
		Help:     "Annual.",
	}
	safetyProbability = &compute.Field{
		Label:   "Safety probability",
		Type:    compute.Percent,
		Range:   compute.Above(0).Below(1),
		Default: "99.9%",
		Help:    "The percentile of the loss that the funds must cover.",
	}
	technique = &compute.Field{
		Label:   "Technique",
		Choices: compute.Choices("best", "switch", "option"),
		Default: "best",
		Help: "A switch holds the risk-free asset; an option holds the target investment and a put. " +
			"The best has the smaller load.",
	}
	investmentCorrelation = &compute.Field{
		Label:   "Investment correlation",
		Type:    compute.Factor,
		Range:   input.CorrelationRange,
		Default: "0",
		Help:    "Between the loss and the investment's return, for single payments and pools.",
	}
	lossCorrelation = &compute.Field{
		Label:   "Loss correlation",
		Type:    compute.Factor,
		Range:   input.CorrelationRange,
		Default: "0",
		Help:    "Between any two losses in a pool or in one contract.",
	}
	portfolioRiskLoad = &compute.Field{
		Label: "Portfolio risk load",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The whole book's load, to be spread over the contracts.",
	}

	paymentTime = &compute.Field{
		Label:   "Time",
		Type:    compute.Number,
		Range:   compute.Above(0).AtMost(1000),
		Default: "1",
		Help:    "The years until the loss is paid.",
	}
	poolName         = &compute.Field{Label: "Pool", Help: "Contracts with the same pool are also priced as one."}
	lossDistribution = &compute.Field{
		Label: "Distribution",
		Type:  compute.Distribution,
		Help:  "The loss from the ground up. Give this; or Expected loss and SD; or Probability and Limit.",
	}
	attachment      = input.Attachment("Where the layer on that distribution starts.")
	expectedLoss    = terms.ExpectedLoss(compute.Above(0))
	lossSD          = terms.SD(compute.AtLeast(0), "Its standard deviation; 0 for a payment that is certain.")
	totalLossChance = &compute.Field{
		Label: "Probability",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "The chance of losing the whole limit; otherwise nothing is lost.",
	}
	safetyLevel = &compute.Field{
		Label: "Safety level",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The amount that the funds must cover, in place of the percentile.",
	}

	paymentsTable = &compute.TableSpec{
		Caption:  "Contracts",
		Needed:   true,
		Help:     "A row for each payment. Several rows with one name are one contract.",
		Required: []*compute.Field{terms.Contract},
		Optional: []*compute.Field{
			paymentTime, poolName, lossDistribution, attachment, terms.Limit, expectedLoss, lossSD, totalLossChance,
			safetyProbability, safetyLevel,
		},
	}
)

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	yield := in.Get(targetYield)
	s := &study{
		Market: Market{
			TargetYield:  yield.Number,
			YieldSD:      in.Get(yieldSD).Number,
			RiskFreeRate: in.Get(riskFreeRate).Number,
		},
		safety:         in.Get(safetyProbability),
		technique:      in.Get(technique).Word,
		withInvestment: in.Get(investmentCorrelation),
		betweenLosses:  in.Get(lossCorrelation),
		portfolioLoad:  in.Get(portfolioRiskLoad),
		rows:           in.Table(paymentsTable),
	}
	in.Get(terms.ExpenseRatio)
	if s.TargetYield <= s.RiskFreeRate {
		in.Refuse(yield.Faultf(
			"the target yield of %s is not above the risk-free rate of %s; raise it, or swap the two",
			compute.Percent.Prose(s.TargetYield), compute.Percent.Prose(s.RiskFreeRate)))
	}
	if in.Err() != nil {
		return nil, in.Err()
	}
	var names compute.Names
	for row := range s.rows.Len() {
		name := s.rows.Get(row, terms.Contract)
		i := names.Add(name.Text())
		if i == len(s.contracts) {
			s.contracts = append(s.contracts, &deal{name: name})
		}
		s.contracts[i].payments = append(s.contracts[i].payments, s.readPayment(in, row))
	}
	s.arrange(in, &names)
	return s.run, in.Err()
}

func (s *study) readPayment(in *compute.Inputs, row int) paymentRow {
	get := func(f *compute.Field) compute.Entry { return s.rows.Get(row, f) }
	law := get(lossDistribution)
	mean := get(expectedLoss)
	sd := get(lossSD)
	chance := get(totalLossChance)
	start := get(attachment)
	p := paymentRow{Payment: Payment{Time: get(paymentTime).Number}, row: row, limit: get(terms.Limit).Number}
	level, limited := get(safetyProbability).Or(s.safety).Number, !math.IsInf(p.limit, 1)
	switch ways := input.Given(law, mean.Or(sd), chance); {
	case len(ways) == 0:
		in.Refuse(get(terms.Contract).
			Faultf("the row describes no loss; give a Distribution, or Expected loss and SD, or Probability and Limit"))
	case len(ways) > 1:
		in.Refuse(ways[1].Faultf("the row describes its loss in two ways; keep the Distribution, or Expected loss " +
			"and SD, or Probability and Limit"))
	case law.Given:
		p.loss, p.attachment = law.Dist, start.Number
		p.Mean, p.SD = layerOf(law.Dist, p.attachment, p.limit)
		if !(p.SD < math.Inf(1)) {
			in.Refuse(law.Faultf("this loss has no finite variance; give the contract a Limit"))
		}
		p.SafetyLevel = min(max(law.Dist.Quantile(level)-p.attachment, 0), p.limit)
		if p.SafetyLevel <= p.Mean && limited {
			p.SafetyLevel = p.limit
		}
	case chance.Given && !limited:
		in.Refuse(chance.Faultf("a probability of total loss needs a Limit; type one"))
	case chance.Given:
		p.totalLoss = true
		p.Mean = chance.Number * p.limit
		p.SD = p.limit * math.Sqrt(chance.Number*(1-chance.Number))
		p.SafetyLevel = p.limit
	case !mean.Given || !sd.Given:
		in.Refuse(ways[0].Faultf("Expected loss and SD go together; type both"))
	case mean.Number > p.limit:
		in.Refuse(mean.Faultf("the expected loss is above the limit of %s; correct one of them",
			compute.Amount.Prose(p.limit)))
	default:
		p.loss = lognormalOf(mean.Number, sd.Number)
		p.Mean = mean.Number
		p.SD = sd.Number
		p.SafetyLevel = min(p.loss.Quantile(level), p.limit)
	}
	if start.Number > 0 && !law.Given {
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
func (s *study) arrange(in *compute.Inputs, contracts *compute.Names) {
	var pools compute.Names
	for _, d := range s.contracts {
		slices.SortStableFunc(d.payments, func(a, b paymentRow) int { return cmp.Compare(a.Time, b.Time) })
		var pool compute.Entry
		for i, p := range d.payments {
			if i > 0 && p.Time == d.payments[i-1].Time {
				in.Refuse(s.rows.Get(p.row, paymentTime).Or(s.rows.Get(p.row, terms.Contract)).
					Faultf("%s has two payments at this time; join them, or give each its own Time", d.name.Text()))
			}
			own := s.rows.Get(p.row, poolName)
			pool = pool.Or(own)
			if own.Given && own.Text() != pool.Text() {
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
