package catastrophe

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	surplus      = &compute.Field{Label: "Surplus", Type: compute.Amount, Range: compute.Above(0), Help: "With Portfolio SD, it adds the premiums that protect the value of the company."}
	portfolioSD  = &compute.Field{Label: "Portfolio SD", Type: compute.Amount, Range: compute.Above(0), Help: "The SD of the present book's losses. Without it, each contract is taken as small."}
	surplusRatio = &compute.Field{Label: "Surplus ratio", Type: compute.Number, Range: compute.Above(0), Otherwise: "Surplus over Portfolio SD, or else 2", Help: "The surplus held, in standard deviations."}

	portfolioCorrelation = &compute.Field{Label: "Portfolio correlation", Type: compute.Factor, Range: correlationRange, Default: "1", Help: "Of the book with the one common risk factor."}
	expectedProfit       = &compute.Field{Label: "Expected profit", Type: compute.Amount, Otherwise: "the required return on the surplus", Help: "Of the book."}
	minimumSurplus       = &compute.Field{Label: "Minimum surplus", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "The surplus below which the company stops trading."}
	survivalMargin       = &compute.Field{Label: "Survival margin", Type: compute.Number, Otherwise: "(surplus + expected profit - minimum surplus) / Portfolio SD", Help: "In standard deviations."}
	factorBeta           = &compute.Field{Label: "Risk factor beta", Type: compute.Number, Default: "0", Help: "Negative if catastrophes go with falling markets."}
	marketRiskPremium    = &compute.Field{Label: "Market risk premium", Type: compute.Percent, Default: "0", Help: "The market's return above the risk-free rate."}
	capmRiskFreeRate     = &compute.Field{Label: "Risk-free rate", Type: compute.Percent, Range: compute.Above(-1), Help: "Only for the return that the CAPM would ask."}

	layerName        = &compute.Field{Label: "Layer", Also: []string{"Contract"}, Help: "Its name."}
	coverLimit       = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Help: "The layer's width."}
	lossPeriod       = &compute.Field{Label: "Return period", Type: compute.Number, Range: compute.Above(1), Help: "Of a total loss, in years. Give this or Probability, with Limit; or else Expected loss and SD."}
	lossChance       = &compute.Field{Label: "Probability", Type: compute.Percent, Range: compute.Above(0).Below(1), Help: "The annual chance of at least one total loss."}
	layerLoss        = &compute.Field{Label: expectedLoss.Label, Type: compute.Amount, Range: compute.AtLeast(0), Help: expectedLoss.Help}
	eventNumber      = &compute.Field{Label: "Event number", Type: compute.Count, Range: compute.AtLeast(1).AtMost(100), Default: "1", Help: "2 for a second-event cover, and so on."}
	quotedPremium    = &compute.Field{Label: "Premium", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The market's quote, for 100%. Give this or Rate on line."}
	rateOnLine       = &compute.Field{Label: "Rate on line", Also: []string{"ROL"}, Type: compute.Percent, Range: compute.AtLeast(0), Help: "The quote as a share of the limit."}
	layerCorrelation = &compute.Field{Label: "Correlation", Type: compute.Factor, Range: correlationRange, Default: "1", Help: "With the common risk factor."}
	layerExpense     = &compute.Field{Label: "Expense", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "An amount."}
	layerBank        = &compute.Field{Label: "Bank", Type: compute.Amount, Default: "0", Help: "The contract's accumulated past profit, which counts as surplus."}
	firstEventRate   = &compute.Field{Label: "First event rate on line", Type: compute.Percent, Range: compute.Above(0).Below(1), Help: "For a later-event cover, the quote for the ordinary layer."}

	layersTable = &compute.TableSpec{Caption: "Layers", Needed: true, Help: "A row for each layer or contract. Each stands alone.", Required: []*compute.Field{layerName}, Key: []*compute.Field{layerName},
		Optional: []*compute.Field{coverLimit, lossPeriod, lossChance, eventNumber, layerLoss, lossSD, quotedPremium, rateOnLine, layerCorrelation, layerExpense, layerBank, firstEventRate}}
)

// MarginalSurplusMethod declares marginal-surplus-pricing.
var MarginalSurplusMethod = &compute.Method{
	ID:       "marginal-surplus-pricing",
	Title:    "Minimum premium from marginal surplus",
	Question: "What is the least premium at which a layer pays for the surplus that it uses, what appetite for risk do market quotes imply, and how large a share is worth taking?",
	Source:   `Paul J. Kneuer, discussion of Rodney Kreps, "Reinsurer Risk Loads from Marginal Surplus Requirements", 1998.`,
	Params: []*compute.Field{requiredReturn, surplus, portfolioSD, surplusRatio, portfolioCorrelation, expectedProfit, minimumSurplus, survivalMargin,
		factorBeta, marketRiskPremium, capmRiskFreeRate},
	Tables:  []*compute.TableSpec{layersTable},
	Prepare: prepareSurplus,
}

// surplusLayer is a row of Layers.
type surplusLayer struct {
	name                                                string
	limit, quote, correlation, expense, bank, firstRate compute.Entry
	typedMean, typedSD                                  compute.Entry
	chance                                              float64 // of at least one total loss
	event                                               int
	mean, sd, premium                                   float64 // the last is NaN with no quote
}

type surplusStudy struct {
	layers              []surplusLayer
	y, multiplier       float64
	bookSD, correlation float64 // the first is +Inf if it is not given
	ratio, margin       compute.Value
	company             *Franchise // nil without both the surplus and the book's SD
	hasRiskFreeRate     bool
}

func prepareSurplus(in *compute.Inputs) (compute.Calculation, error) {
	y, held, sd, ratio := in.Get(requiredReturn), in.Get(surplus), in.Get(portfolioSD), in.Get(surplusRatio)
	s := &surplusStudy{y: y.Number, bookSD: math.Inf(1), correlation: in.Get(portfolioCorrelation).Number, ratio: ratio.Value()}
	if sd.Given {
		s.bookSD = sd.Number
	}
	if held.Given && sd.Given {
		s.readCompany(in, held.Number)
	} else if held.Given || in.Given(survivalMargin) || in.Given(factorBeta) {
		in.Warn("The premiums that protect the value of the company are left out: they need both Surplus and Portfolio SD.")
	}
	switch {
	case ratio.Given:
	case s.company != nil:
		s.ratio = compute.Num(held.Number / sd.Number).Is("param.surplus / param.portfolio_sd")
	default:
		s.ratio = compute.Num(2)
		in.Assume(surplusRatio, s.ratio)
	}
	s.multiplier = s.y * s.ratio.Float() / (1 + s.y)
	rows := in.Table(layersTable)
	if in.Err() != nil {
		return nil, in.Err()
	}
	for row := range rows.Len() {
		s.layers = append(s.layers, readSurplusLayer(in, func(f *compute.Field) compute.Entry { return rows.Get(row, f) }))
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, in.Err()
}

func (s *surplusStudy) readCompany(in *compute.Inputs, held float64) {
	if s.margin = in.Get(survivalMargin).Value(); s.margin.IsNull() {
		profit := in.Get(expectedProfit)
		if !profit.Given {
			profit.Number = s.y * held
			in.Assume(expectedProfit, compute.Num(profit.Number))
		}
		s.margin = compute.Num((held + profit.Number - in.Get(minimumSurplus).Number) / s.bookSD).Is("(param.surplus + param.expected_profit - param.minimum_surplus) / param.portfolio_sd")
	}
	s.company = &Franchise{Surplus: held, RequiredReturn: s.y, SD: s.bookSD, Correlation: s.correlation, Margin: s.margin.Float(),
		FactorPremium: in.Get(factorBeta).Number * in.Get(marketRiskPremium).Number}
	s.hasRiskFreeRate = in.Get(capmRiskFreeRate).Given
}

func readSurplusLayer(in *compute.Inputs, get func(*compute.Field) compute.Entry) surplusLayer {
	l := surplusLayer{name: get(layerName).Text(), limit: get(coverLimit), quote: get(quotedPremium), correlation: get(layerCorrelation), expense: get(layerExpense),
		bank: get(layerBank), firstRate: get(firstEventRate), typedMean: get(layerLoss), typedSD: get(lossSD), event: get(eventNumber).Int()}
	if math.IsInf(l.limit.Number, 1) {
		l.limit.Given, l.limit.Number = false, math.NaN()
	}
	period, chance, rate := get(lossPeriod), get(lossChance), get(rateOnLine)
	l.mean, l.sd, l.premium = l.typedMean.Number, l.typedSD.Number, l.quote.Number
	switch ways := input.Given(period, chance, l.typedMean.Or(l.typedSD)); {
	case len(ways) == 0:
		in.Refuse(get(layerName).Faultf("the row describes no loss; give a Limit with a Return period or Probability, or else Expected loss and SD"))
	case len(ways) > 1:
		in.Refuse(ways[1].Faultf("the row describes its loss in two ways; keep the Return period, or the Probability, or Expected loss and SD"))
	case period.Or(chance).Given && !l.limit.Given:
		in.Refuse(ways[0].Faultf("the chance of a total loss needs a Limit; type one"))
	case period.Or(chance).Given:
		if l.chance = chance.Number; period.Given {
			l.chance = 1 / period.Number
		}
		h := Trigger(l.chance, l.event)
		l.mean, l.sd = l.limit.Number*h, l.limit.Number*math.Sqrt(h*(1-h))
	case !l.typedMean.Given || !l.typedSD.Given:
		in.Refuse(ways[0].Faultf("Expected loss and SD go together; type both"))
	case l.event > 1:
		in.Warn("Event number is not used where Expected loss and SD are given: they are taken as those of the later-event cover itself.")
		l.event = 1
	}
	switch {
	case !rate.Given:
	case l.quote.Given:
		in.Refuse(rate.Faultf("the row has both a premium and a rate on line; keep one of them"))
	case !l.limit.Given:
		in.Refuse(rate.Faultf("a rate on line needs a Limit; type one, or give the Premium"))
	default:
		l.premium = rate.Number * l.limit.Number
	}
	return l
}

func (s *surplusStudy) reluctance(l surplusLayer) float64 {
	return Reluctance(s.multiplier, l.correlation.Number*s.correlation, l.sd, s.bookSD)
}

// cost is what a premium must cover besides risk: the loss, and the expense less the return on the bank.
func (s *surplusStudy) cost(l surplusLayer) float64 {
	return l.mean + l.expense.Number - s.y*l.bank.Number/(1+s.y)
}

// marketReluctance fits a line through the origin to the quoted loads and SDs, both for a unit of limit.
func (s *surplusStudy) marketReluctance() float64 {
	var products, squares float64
	for _, l := range s.layers {
		if x, y := l.sd/l.limit.Number, (l.premium-s.cost(l))/l.limit.Number; !math.IsNaN(y) {
			products, squares = products+x*y, squares+x*x
		}
	}
	return products / squares
}
