package profit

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

// Strategy is a line's investments and their outcome at one premium.
type Strategy struct {
	Premium, Bonds, Stock float64
	BondsWanted           float64 // but for the limit on stock
	StockReturn           float64 // which is also what shareholders require
	StockSold             float64 // at cost, to pay losses
	TaxableIncome, Tax    float64
	ShareholderIncome     float64
}

func (l Line) strategy(t Theory, premium float64) Strategy {
	assets, r := premium+l.Surplus, l.Return
	s := Strategy{Premium: premium, StockReturn: r, BondsWanted: assets}
	switch t {
	case ModiglianiMiller:
		s.BondsWanted = 0
	case Miller:
		s.StockReturn = r * (1 - l.TaxRate)
	case Compromise:
		s.StockReturn, s.BondsWanted = r*(1-l.ImplicitTaxRate), min(assets, max(0, l.ExpectedLoss-premium)/r)
	}
	s.Bonds = max(s.BondsWanted, (1-l.StockLimit)*assets)
	s.Stock = assets - s.Bonds
	s.StockSold = min(s.Stock, max(0, l.ExpectedLoss-s.Bonds*(1+r))/(1+s.StockReturn))
	s.TaxableIncome = premium - l.ExpectedLoss + s.Bonds*r + s.StockSold*s.StockReturn
	s.Tax = l.TaxRate * s.TaxableIncome
	s.ShareholderIncome = s.TaxableIncome + (s.Stock-s.StockSold)*s.StockReturn - s.Tax
	return s
}

// FairPremium gives the strategy at the premium that earns shareholders the return on stock.
func (l Line) FairPremium(t Theory) (Strategy, error) {
	excess := func(premium float64) float64 {
		s := l.strategy(t, premium)
		return s.ShareholderIncome/l.Surplus - s.StockReturn
	}
	premium := l.ExpectedLoss / (1 + l.Return)
	if excess(premium) < -1e-13 {
		var err error
		if premium, err = solve.Root(excess, premium, premium+2*(l.ExpectedLoss+l.Surplus*l.Return)/(1-l.TaxRate), 0); err != nil {
			return Strategy{}, fmt.Errorf("no fair premium was found: %w", err)
		}
	}
	return l.strategy(t, premium), nil
}
