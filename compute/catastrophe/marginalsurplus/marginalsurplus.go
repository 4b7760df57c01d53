// Package marginalsurplus finds the least premium at which a layer pays for the surplus that it
// uses, after Kneuer's discussion (1998) of Kreps.
//
// A book with SD S holds z·S of surplus, and wants a return y on it. A layer with SD σ raises S to
// S′, so its premium must cover its expected loss, its expense and a load of R·σ, where
//
//	R = y·z / (1 + y) · (S′ - S) / σ
//
// is the reluctance. Given the surplus itself, [Franchise] also prices the layer so as to protect
// the value of the company, and finds the share that is worth taking at a quote.
package marginalsurplus

import (
	"math"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/solve"
)

// Trigger returns the chance of n or more total losses in a year, where they are Poisson and
// the chance of at least one is p.
func Trigger(p float64, n int) float64 {
	if n == 1 {
		return p
	}
	return dist.Poisson{Mean: events.Rate(p)}.Survival(float64(n - 1))
}

// Reluctance returns the risk load for each unit of a contract's SD: the multiplier times the
// rise in the book's SD, over the contract's. A book's SD of +Inf stands for a small contract.
func Reluctance(multiplier, correlation, sd, bookSD float64) float64 {
	r := sd / bookSD
	return multiplier * (2*correlation + r) / (1 + math.Sqrt(max(1+2*correlation*r+r*r, 0)))
}

// Franchise is a company with a normal book of losses, which prices to protect its own value.
type Franchise struct {
	Surplus, RequiredReturn float64
	// SD is that of the book, and Correlation is the book's with the one common risk factor.
	SD, Correlation float64
	// Margin is the fall in results, in SDs, at which the company stops trading.
	Margin float64
	// FactorPremium is the risk factor's beta times the market risk premium.
	FactorPremium float64
}

// Survival is the chance of surviving the year.
func (f Franchise) Survival() float64 { return dist.NormalCDF(f.Margin) }

// Slope is the rise in that chance for each unit of expected profit.
func (f Franchise) Slope() float64 { return dist.NormalDensity(f.Margin) / f.SD }

// SurvivingSurplus is the expected surplus at the end of the year, given survival.
func (f Franchise) SurvivingSurplus() float64 {
	return f.Surplus * (1 + f.RequiredReturn) / f.Survival()
}

// FranchiseLoad is what a further sliver of a contract must earn above its loss and expense, stated for 100%.
type FranchiseLoad struct {
	Market, Survival float64
	// Divisor is what both have been divided by. The paper's approximation takes it as 1.
	Divisor float64
}

// Total is both loads together.
func (l FranchiseLoad) Total() float64 { return l.Market + l.Survival }

// Load returns the load on a contract of which the company already holds a share. The correlation is with the
// risk factor.
func (f Franchise) Load(sd, correlation, share float64) FranchiseLoad {
	covariance := correlation * f.Correlation * f.SD * sd
	held := math.Sqrt(max(f.SD*f.SD+2*share*covariance+share*share*sd*sd, 0))
	margin, w := f.Margin*f.SD/held, f.SurvivingSurplus()
	slope := dist.NormalDensity(margin) / held
	l := FranchiseLoad{Divisor: dist.NormalCDF(margin) + w*slope}
	if held == 0 { // a perfect hedge
		l.Divisor = 1
	} else {
		l.Survival = w * margin * slope * (share*sd*sd + covariance) / held / l.Divisor
	}
	l.Market = -correlation * sd * f.FactorPremium / l.Divisor
	return l
}

// BestShare returns the share worth taking of a contract that offers a load, stated for 100%.
func (f Franchise) BestShare(sd, correlation, offered float64) float64 {
	shortfall := func(share float64) float64 { return f.Load(sd, correlation, share).Total() - offered }
	switch {
	case shortfall(0) >= 0:
		return 0
	case shortfall(1) <= 0:
		return 1
	}
	share, err := solve.Root(shortfall, 0, 1, 0)
	if err != nil {
		return math.NaN()
	}
	return share
}
