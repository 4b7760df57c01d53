package investmentequivalent

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/solve"
)

// ErrNegativeVariance reports a correlation between losses that so many losses cannot all have.
var ErrNegativeVariance = errors.New("the correlation between losses makes a variance negative")

// Payment is a loss paid at a time, in years. SafetyLevel is the amount that the funds must cover.
type Payment struct{ Time, Mean, SD, SafetyLevel float64 }

// Constraint is what sets the assets allocated to a contract.
type Constraint uint8

// The constraints.
const (
	Safety   Constraint = iota // the funds cover the safety level
	Variance                   // the return is no riskier than the target's
)

// Candidate is a contract's price under one technique and one constraint.
type Candidate struct {
	// Assets is +Inf if no amount meets the constraint, and NaN if it does not bind.
	Assets, RiskLoad float64
	// Funds has the amount invested for each period, and OptionCost the price of the first period's put.
	Funds      []float64
	OptionCost float64
	// SDRatio is the annualized risk of the return over the target's.
	SDRatio float64
}

// Candidates are a contract's prices, by [Technique] and then by [Constraint].
type Candidates [2][2]Candidate

// Dominant returns the constraint that needs the more assets.
func (c Candidates) Dominant(t Technique) Constraint {
	if c[t][Variance].Assets > c[t][Safety].Assets {
		return Variance
	}
	return Safety
}

// Best returns the technique whose dominant load is the smaller.
func (c Candidates) Best() Technique {
	if c[Option][c.Dominant(Option)].RiskLoad < c[Switch][c.Dominant(Switch)].RiskLoad {
		return Option
	}
	return Switch
}

// Discounted returns the payments' expected value at the risk-free rate.
func (m Market) Discounted(payments ...Payment) (sum float64) {
	for _, p := range payments {
		sum += p.Mean * math.Pow(1+m.RiskFreeRate, -p.Time)
	}
	return sum
}

// Price prices one payment, whose loss has the given correlation with the investment's return.
func (m Market) Price(p Payment, correlation float64) (c Candidates) {
	v := m.Over(p.Time)
	for t, f := range v.Funds {
		lossPart, fundPart := p.SD*f.Mean, p.Mean*f.SD
		b := v.Target * f.SD * (fundPart - correlation*lossPart)
		d := max(fundPart*fundPart+lossPart*lossPart-2*correlation*fundPart*lossPart, 0)
		root := math.Sqrt(b*b + f.calm*d)
		byVariance := (b + root) / f.calm
		if b < 0 { // the same root, without the cancellation
			byVariance = d / (root - b)
		}
		bySafety := (f.Mean/v.RiskFree*p.SafetyLevel - p.Mean) / v.Target
		for constraint, assets := range [2]float64{Safety: bySafety, Variance: byVariance} {
			fund := (v.Target*assets + p.Mean) / f.Mean
			sd := math.Sqrt(max(fund*fund*f.SD*f.SD+p.SD*p.SD-2*correlation*fund*f.SD*p.SD, 0))
			load := assets*((1+f.OptionRate)*v.Target/f.Mean-1) + p.Mean*((1+f.OptionRate)/f.Mean-1/v.RiskFree)
			c[t][constraint] = Candidate{
				Assets:     assets,
				RiskLoad:   load,
				Funds:      []float64{fund},
				OptionCost: f.OptionRate * fund,
				SDRatio:    m.sdRatio(assets, sd, p.Time),
			}
		}
	}
	return c
}

// PriceSeveral prices a contract's payments, whose times rise and any two of whose losses have the given correlation.
// At each payment the fund is reset to what the next period needs, from an account held in the target investment.
func (m Market) PriceSeveral(payments []Payment, correlation float64) (c Candidates, err error) {
	s := schedule{
		Market:      m,
		payments:    payments,
		correlation: correlation,
		whole:       m.Over(payments[len(payments)-1].Time),
	}
	start := 0.0
	for _, p := range payments {
		s.periods = append(s.periods, m.Over(p.Time-start))
		start = p.Time
	}
	for _, t := range []Technique{Switch, Option} {
		excessRisk := func(factor float64) float64 {
			candidate, variance := s.fund(t, factor)
			if variance < 0 {
				err = ErrNegativeVariance
			}
			return math.Sqrt(max(variance, 0)) - candidate.Assets*s.whole.TargetSD
		}
		c[t][Safety], _ = s.fund(t, 1)
		c[t][Variance] = Candidate{Assets: math.NaN(), RiskLoad: math.NaN()}
		if !(excessRisk(1) > 0) {
			continue
		}
		c[t][Variance] = Candidate{Assets: math.Inf(1), RiskLoad: math.Inf(1)}
		for factor := 2.0; factor <= 1<<40; factor *= 2 {
			if excessRisk(factor) <= 0 {
				if root, failure := solve.Root(excessRisk, factor/2, factor, 0); failure == nil {
					c[t][Variance], _ = s.fund(t, root)
				}
				break
			}
		}
	}
	return c, err
}

type schedule struct {
	Market
	payments    []Payment
	periods     []Investment
	whole       Investment
	correlation float64
}

// fund prices the payments with every safety level raised by a factor, and gives the variance of the account
// at the end.
func (s schedule) fund(t Technique, factor float64) (Candidate, float64) {
	n := len(s.payments)
	funds, costs := make([]float64, n), make([]float64, n+1)
	for k := n - 1; k >= 0; k-- {
		funds[k] = max(factor*s.payments[k].SafetyLevel, s.payments[k].Mean+costs[k+1]) / s.periods[k].RiskFree
		costs[k] = (1 + s.periods[k].Funds[t].OptionRate) * funds[k]
	}
	var mean, variance, lossSDs float64 // of the account; the last is the earlier losses' SDs, grown and summed
	for k, p := range s.payments {
		v, b := s.periods[k], funds[k]
		f := v.Funds[t]
		y := v.Target
		targetVariance := v.TargetSD * v.TargetSD
		variance = variance*(y*y+targetVariance) + mean*mean*targetVariance + b*b*f.SD*f.SD +
			2*b*mean*(f.cross-y*f.Mean) +
			p.SD*p.SD + 2*s.correlation*p.SD*lossSDs*y
		mean = mean*y + b*f.Mean - p.Mean - costs[k+1]
		lossSDs = lossSDs*y + p.SD
	}
	assets := mean / s.whole.Target
	return Candidate{
		Assets:     assets,
		RiskLoad:   costs[0] - assets - s.Discounted(s.payments...),
		Funds:      funds,
		OptionCost: costs[0] - funds[0],
		SDRatio:    s.sdRatio(assets, math.Sqrt(variance), s.payments[n-1].Time),
	}, variance
}

// Pool accumulates payments at the risk-free rate to the latest time, and adds them. The safety
// level is the lognormal's at the given probability, but no more than the separate ones together.
func (m Market) Pool(payments []Payment, correlation, safety float64) (pooled Payment, separate float64, err error) {
	for _, p := range payments {
		pooled.Time = max(pooled.Time, p.Time)
	}
	grown := make([]Payment, len(payments))
	for i, p := range payments {
		g := math.Pow(1+m.RiskFreeRate, pooled.Time-p.Time)
		grown[i] = Payment{Mean: g * p.Mean, SD: g * p.SD}
		separate += g * p.SafetyLevel
	}
	pooled.Mean, pooled.SD, err = sumOf(grown, correlation)
	pooled.SafetyLevel = min(lognormalOf(pooled.Mean, pooled.SD).Quantile(safety), separate)
	return pooled, separate, err
}

// sumOf gives the mean and SD of the undiscounted sum.
func sumOf(payments []Payment, correlation float64) (mean, sd float64, err error) {
	var sds, squares float64
	for _, p := range payments {
		mean += p.Mean
		sds += p.SD
		squares += p.SD * p.SD
	}
	variance := (1-correlation)*squares + correlation*sds*sds
	if variance < -1e-12*squares {
		err = ErrNegativeVariance
	}
	return mean, math.Sqrt(max(variance, 0)), err
}

func lognormalOf(mean, sd float64) dist.Distribution {
	if !(sd > 1e-12*mean) || mean < 1e-100 {
		return dist.Constant{Value: mean}
	}
	return dist.LognormalFromMean(mean, sd/mean)
}
