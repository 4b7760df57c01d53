// Package strategy splits a line's assets between taxable bonds and growth stock so that tax is lowest, under four
// theories of how personal taxes offset corporate ones. The fair premium is the one at which
//
//	shareholder income / surplus = the return on stock
//
// Its excess over the discounted loss is what an all-bond portfolio, or a limit on stock, costs the policyholder.
package strategy

import (
	"fmt"

	"github.com/exhibit/exhibit/compute/solve"
)

// Theory is a view of how taxes bear on the choice between taxable bonds and stock.
type Theory uint8

// The theories.
const (
	ModiglianiMiller Theory = iota // only corporate tax matters
	Miller                         // personal tax offsets it fully
	Compromise                     // personal tax offsets it in part
	Traditional                    // the usual cash flow model, all in bonds
	theoryCount
)

// Line is one period of insurance: premium now, and losses and tax at its end.
type Line struct {
	ExpectedLoss, Surplus float64
	Return                float64 // risk-free, for the whole period
	TaxRate               float64
	ImplicitTaxRate       float64 // by which personal taxes lower the return on stock under Compromise
	StockLimit            float64 // the largest share of assets in stock; 1 for no limit
}

// Outcome is a line's investments and their outcome at one premium.
type Outcome struct {
	Premium, Bonds, Stock float64
	BondsWanted           float64 // but for the limit on stock
	StockReturn           float64 // which is also what shareholders require
	StockSold             float64 // at cost, to pay losses
	TaxableIncome, Tax    float64
	ShareholderIncome     float64
}

func (l Line) strategy(t Theory, premium float64) Outcome {
	assets, r := premium+l.Surplus, l.Return
	s := Outcome{Premium: premium, StockReturn: r, BondsWanted: assets}
	switch t {
	case ModiglianiMiller:
		s.BondsWanted = 0
	case Miller:
		s.StockReturn = r * (1 - l.TaxRate)
	case Compromise:
		s.StockReturn = r * (1 - l.ImplicitTaxRate)
		s.BondsWanted = min(assets, max(0, l.ExpectedLoss-premium)/r)
	}
	s.Bonds = max(s.BondsWanted, (1-l.StockLimit)*assets)
	s.Stock = assets - s.Bonds
	s.StockSold = min(s.Stock, max(0, l.ExpectedLoss-s.Bonds*(1+r))/(1+s.StockReturn))
	s.TaxableIncome = premium - l.ExpectedLoss + s.Bonds*r + s.StockSold*s.StockReturn
	s.Tax = l.TaxRate * s.TaxableIncome
	s.ShareholderIncome = s.TaxableIncome + (s.Stock-s.StockSold)*s.StockReturn - s.Tax
	return s
}

func (l Line) discountedLoss() float64 { return l.ExpectedLoss / (1 + l.Return) }

// FairPremium gives the strategy at the premium that earns shareholders the return on stock.
func (l Line) FairPremium(t Theory) (Outcome, error) {
	excess := func(premium float64) float64 {
		s := l.strategy(t, premium)
		return s.ShareholderIncome/l.Surplus - s.StockReturn
	}
	discounted := l.discountedLoss()
	if !(excess(discounted) < -1e-13) {
		return l.strategy(t, discounted), nil
	}
	most := discounted + 2*(l.ExpectedLoss+l.Surplus*l.Return)/(1-l.TaxRate)
	premium, err := solve.Root(excess, discounted, most, 0)
	if err != nil {
		return Outcome{}, fmt.Errorf("no fair premium was found: %w", err)
	}
	return l.strategy(t, premium), nil
}
