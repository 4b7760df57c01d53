package marginalsurplus

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/internal/input"
)

type study struct {
	layers                     []layer
	requiredReturn, multiplier float64
	bookSD                     float64 // +Inf if it is not given
	bookCorrelation            float64 // with the common risk factor
	ratio, margin              compute.Value
	company                    *Franchise // nil without both the surplus and the book's SD
	hasRiskFreeRate            bool
}

// layer is a row of Layers. Its limit and premium are NaN where it has none.
type layer struct {
	name                                        string
	limit, mean, sd, premium                    compute.Entry // typed, or worked out from the others
	correlation, expense, bank, firstRateOnLine compute.Entry
	chance                                      float64 // of at least one total loss
	event                                       int
}

func (l layer) quoted() bool { return !math.IsNaN(l.premium.Number) }

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := readBook(in)
	rows := in.Table(layersTable)
	if in.Err() != nil {
		return nil, in.Err()
	}
	for row := range rows.Len() {
		s.layers = append(s.layers, readLayer(in, func(f *compute.Field) compute.Entry { return rows.Get(row, f) }))
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, in.Err()
}

func readBook(in *compute.Inputs) *study {
	s := &study{requiredReturn: in.Get(terms.RequiredReturn).Number, bookSD: math.Inf(1)}
	held := in.Get(surplus)
	sd := in.Get(portfolioSD)
	ratio := in.Get(surplusRatio)
	s.bookCorrelation = in.Get(portfolioCorrelation).Number
	if sd.Given {
		s.bookSD = sd.Number
	}
	if held.Given && sd.Given {
		s.readCompany(in, held.Number)
	} else if held.Given || in.Given(survivalMargin) || in.Given(factorBeta) {
		in.Warn(
			"The premiums that protect the value of the company are left out: they need both Surplus and Portfolio SD.")
	}
	switch {
	case ratio.Given:
		s.ratio = ratio.Value()
	case s.company != nil:
		s.ratio = compute.Num(held.Number / sd.Number).Is("param.surplus / param.portfolio_sd")
	default:
		s.ratio = compute.Num(2)
		in.Assume(surplusRatio, s.ratio)
	}
	s.multiplier = s.requiredReturn * s.ratio.Float() / (1 + s.requiredReturn)
	return s
}

func (s *study) readCompany(in *compute.Inputs, held float64) {
	s.margin = in.Get(survivalMargin).Value()
	if s.margin.IsNull() {
		profit := in.Get(expectedProfit)
		if !profit.Given {
			profit.Number = s.requiredReturn * held
			in.Assume(expectedProfit, compute.Num(profit.Number))
		}
		s.margin = compute.Num((held + profit.Number - in.Get(minimumSurplus).Number) / s.bookSD).
			Is("(param.surplus + param.expected_profit - param.minimum_surplus) / param.portfolio_sd")
	}
	s.company = &Franchise{
		Surplus:        held,
		RequiredReturn: s.requiredReturn,
		SD:             s.bookSD,
		Correlation:    s.bookCorrelation,
		Margin:         s.margin.Float(),
		FactorPremium:  in.Get(factorBeta).Number * in.Get(marketRiskPremium).Number,
	}
	s.hasRiskFreeRate = in.Get(riskFreeRate).Given
}

func readLayer(in *compute.Inputs, get func(*compute.Field) compute.Entry) layer {
	l := layer{
		name:            get(layerName).Text(),
		limit:           get(limit),
		mean:            get(expectedLoss),
		sd:              get(lossSD),
		premium:         get(premium),
		correlation:     get(correlation),
		expense:         get(expense),
		bank:            get(bank),
		firstRateOnLine: get(firstEventRate),
		event:           get(eventNumber).Int(),
	}
	if math.IsInf(l.limit.Number, 1) {
		l.limit = compute.Entry{Number: math.NaN()}
	}
	period, chance := get(returnPeriod), get(probability)
	switch ways := input.Given(period, chance, l.mean.Or(l.sd)); {
	case len(ways) == 0:
		in.Refuse(get(layerName).Faultf("the row describes no loss; " +
			"give a Limit with a Return period or Probability, or else Expected loss and SD"))
	case len(ways) > 1:
		in.Refuse(ways[1].Faultf("the row describes its loss in two ways; " +
			"keep the Return period, or the Probability, or Expected loss and SD"))
	case period.Or(chance).Given && !l.limit.Given:
		in.Refuse(ways[0].Faultf("the chance of a total loss needs a Limit; type one"))
	case period.Or(chance).Given:
		l.chance = chance.Number
		if period.Given {
			l.chance = 1 / period.Number
		}
		h := Trigger(l.chance, l.event)
		l.mean.Number = l.limit.Number * h
		l.sd.Number = l.limit.Number * math.Sqrt(h*(1-h))
	case !l.mean.Given || !l.sd.Given:
		in.Refuse(ways[0].Faultf("Expected loss and SD go together; type both"))
	case l.event > 1:
		in.Warn("Event number is not used where Expected loss and SD are given: " +
			"they are taken as those of the later-event cover itself.")
		l.event = 1
	}
	switch rate := get(rateOnLine); {
	case !rate.Given:
	case l.premium.Given:
		in.Refuse(rate.Faultf("the row has both a premium and a rate on line; keep one of them"))
	case !l.limit.Given:
		in.Refuse(rate.Faultf("a rate on line needs a Limit; type one, or give the Premium"))
	default:
		l.premium.Number = rate.Number * l.limit.Number
	}
	return l
}

func (s *study) reluctance(l layer) float64 {
	return Reluctance(s.multiplier, l.correlation.Number*s.bookCorrelation, l.sd.Number, s.bookSD)
}

// cost is what a premium must cover besides risk: the loss, and the expense less the return on the bank.
func (s *study) cost(l layer) float64 {
	return l.mean.Number + l.expense.Number - s.requiredReturn*l.bank.Number/(1+s.requiredReturn)
}

func (s *study) minimumPremium(l layer) float64 { return s.cost(l) + s.reluctance(l)*l.sd.Number }

func (s *study) writes(l layer) bool {
	return l.premium.Number >= s.minimumPremium(l)-1e-12*l.premium.Number
}

// marketReluctance fits a line through the origin to the quoted loads and SDs, both for a unit of limit.
func (s *study) marketReluctance() float64 {
	var products, squares float64
	for _, l := range s.layers {
		if l.quoted() && l.limit.Given {
			sd := l.sd.Number / l.limit.Number
			load := (l.premium.Number - s.cost(l)) / l.limit.Number
			products += sd * load
			squares += sd * sd
		}
	}
	return products / squares
}
