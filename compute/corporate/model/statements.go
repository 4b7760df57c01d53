package model

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute/cashflow"
)

// Accrual is a balance that moves in step with some figure of the year.
type Accrual struct {
	Side           Side
	Basis          Basis
	Ratio, Opening float64
}

// Side says where an accrual stands.
type Side uint8

// The sides. A penalty is a liability that moves no cash.
const (
	AccruedAsset Side = iota
	AccruedLiability
	Penalty
)

// Basis is the figure that an accrual follows.
type Basis uint8

// The bases.
const (
	OnWrittenPremium Basis = iota
	OnPaidLosses
	OnExpenses
	OnReserves
	OnInvestmentIncome
	OnTax
)

// Statements are one strategy's accounts for a year.
type Statements struct {
	Income   Income
	Balance  Balance
	CashFlow CashFlow
	Holdings []Holding // by class
	Bonds    []Bond    // the proxies
}

// Income is the statutory income statement.
type Income struct {
	Written, Earned, Incurred, Development, Expenses, UnderwritingIncome, CombinedRatio float64
	InvestmentIncome, RealizedGains, TaxableIncome, Tax, NetIncome                      float64
	UnrealizedGains, Dividends, GAAPNetIncome                                           float64
}

func (x *Income) figures() []*float64 {
	return []*float64{
		&x.Written, &x.Earned, &x.Incurred, &x.Development, &x.Expenses, &x.UnderwritingIncome, &x.CombinedRatio,
		&x.InvestmentIncome, &x.RealizedGains, &x.TaxableIncome, &x.Tax, &x.NetIncome, &x.UnrealizedGains, &x.Dividends,
		&x.GAAPNetIncome,
	}
}

// Balance is the statutory balance sheet, and the way from it to GAAP equity.
type Balance struct {
	Cash, Bonds, Stocks, OtherAssets, Receivables, TotalAssets                float64
	Reserves, Unearned, OtherLiabilities, Surplus                             float64
	TaxDiscount, DeferredAcquisition, DeferredTax, GAAPEquity, InvestedMarket float64

	accrued      [Penalty + 1]float64
	investedBook float64 // cash and investments, stocks at cost
	stockGains   float64 // unrealized
	taxTiming    float64 // what is taxed before GAAP counts it
}

func (x *Balance) figures() []*float64 {
	return []*float64{
		&x.Cash, &x.Bonds, &x.Stocks, &x.OtherAssets, &x.Receivables, &x.TotalAssets, &x.Reserves, &x.Unearned,
		&x.OtherLiabilities, &x.Surplus,
		&x.TaxDiscount, &x.DeferredAcquisition, &x.DeferredTax, &x.GAAPEquity, &x.InvestedMarket,
	}
}

// CashFlow is the year's cash. Outflows are positive.
type CashFlow struct {
	Collected, LossesPaid, Expenses, InvestmentCash, Matured, Sold, Bought, Tax, Dividends, Accruals, NetChange float64
}

func (x *CashFlow) figures() []*float64 {
	return []*float64{
		&x.Collected, &x.LossesPaid, &x.Expenses, &x.InvestmentCash, &x.Matured, &x.Sold, &x.Bought, &x.Tax,
		&x.Dividends, &x.Accruals, &x.NetChange,
	}
}

// ErrUnbalanced says that on some path the change in surplus was not accounted for, as when figures overflow.
var ErrUnbalanced = errors.New("on some path the accounts do not balance, since the figures grow beyond all bounds; " +
	"check the growth rates and volatilities")

// bookkeeper takes one strategy along one path.
type bookkeeper struct {
	*simulation
	prices [][]bondPrice // by year and proxy
	taxes  taxRecord
	flows  []float64 // of the portfolio, for its yield

	year int
	now  *Statements
	// The year's investment income: in cash, not in cash, and the parts that tax spares.
	received, amortization, exemptIncome, stockDividends float64
}

// keep fills the years' statements, and gives the portfolio's yield; NaN if it has none.
func (k *bookkeeper) keep(
	s *Strategy,
	years []Statements,
	economy []EconomyYear,
	underwriting []underwritingYear,
) (float64, error) {
	k.open(&years[0], &underwriting[0])
	k.flows = append(k.flows[:0], -years[0].Balance.investedBook)
	for k.year = 1; k.year < len(years); k.year++ {
		last, u := &years[k.year-1], &underwriting[k.year]
		k.begin(&years[k.year], last)
		k.ageBonds()
		k.ageAssets(&economy[k.year])
		// Underwriting cash and maturities come in at mid-year.
		inflow := u.Collected - u.paid - u.expenses + k.now.CashFlow.Matured
		k.received += economy[k.year-1].ShortRate * (last.Balance.Cash + inflow/2)
		k.now.Balance.Cash += inflow + k.received
		k.trade(s)
		if err := k.close(&last.Balance, u); err != nil {
			return 0, err
		}
		was, is := &last.Balance, &k.now.Balance
		unrealized := is.InvestedMarket - is.investedBook - (was.InvestedMarket - was.investedBook)
		k.flows = append(k.flows,
			k.now.Income.InvestmentIncome+k.now.Income.RealizedGains+unrealized+was.investedBook-is.investedBook)
	}
	k.flows[len(k.flows)-1] += k.now.Balance.investedBook
	return PortfolioYield(k.flows), nil
}

// PortfolioYield gives the internal rate of return of yearly flows, from -90% to 200%; NaN if there is none.
func PortfolioYield(flows []float64) float64 {
	rate, err := cashflow.InternalRate(flows, -0.9, 2)
	if err != nil {
		return math.NaN()
	}
	return rate
}

func (k *bookkeeper) open(opening *Statements, u *underwritingYear) {
	k.now, opening.Balance = opening, Balance{Cash: k.Cash}
	k.taxes.open(&k.Tax)
	copy(opening.Bonds, k.proxies)
	k.totalBonds()
	for i, a := range k.Assets {
		opening.Holdings[bondClasses+i] = Holding{Book: a.Book, Market: a.Market}
	}
	for _, a := range k.Accruals {
		opening.Balance.accrued[a.Side] += a.Opening
	}
	k.strike(u)
}

func (k *bookkeeper) begin(now, last *Statements) {
	k.now, k.received, k.amortization, k.exemptIncome, k.stockDividends = now, 0, 0, 0, 0
	now.Balance, now.CashFlow = Balance{Cash: last.Balance.Cash}, CashFlow{}
	copy(now.Bonds, last.Bonds)
	for i, h := range last.Holdings {
		now.Holdings[i] = Holding{Book: h.Book, Market: h.Market}
	}
}

// close works out income, tax and dividends, pays them, strikes the balance sheet and checks it against them.
func (k *bookkeeper) close(last *Balance, u *underwritingYear) error {
	x, b, cash := &k.now.Income, &k.now.Balance, &k.now.CashFlow
	expense := k.InvestmentExpense * max(last.InvestedMarket, 0)
	*x = Income{
		Written:            u.Written,
		Earned:             u.Earned,
		Incurred:           u.incurred,
		Development:        u.development,
		Expenses:           u.expenses,
		UnderwritingIncome: u.Earned - u.incurred - u.expenses,
		CombinedRatio:      u.incurred/u.Earned + u.expenses/u.Written,
		InvestmentIncome:   k.received + k.amortization - expense,
	}
	for _, h := range k.now.Holdings {
		x.RealizedGains += h.RealizedGains
		cash.Sold += h.Sold
		cash.Bought += h.Bought
	}
	pretax := x.UnderwritingIncome + x.InvestmentIncome + x.RealizedGains
	excluded := k.Tax.excluded(k.exemptIncome, k.stockDividends)
	x.TaxableIncome = pretax + revenueOffset*(u.StatementUnearned()-last.Unearned) + u.taxDiscount - last.TaxDiscount -
		excluded
	x.Tax = k.taxes.charge(&k.Tax, x.TaxableIncome, excluded)
	x.NetIncome = pretax - x.Tax
	x.Dividends = k.DividendPayout * max(x.NetIncome, 0)

	bases := [...]float64{
		OnWrittenPremium:   u.Written,
		OnPaidLosses:       u.paid,
		OnExpenses:         u.expenses,
		OnReserves:         u.reserves,
		OnInvestmentIncome: x.InvestmentIncome,
		OnTax:              x.Tax,
	}
	for _, a := range k.Accruals {
		b.accrued[a.Side] += a.Ratio * bases[a.Basis]
	}
	cash.Collected = u.Collected
	cash.LossesPaid = u.paid
	cash.Expenses = u.expenses
	cash.InvestmentCash = k.received - expense
	cash.Tax = x.Tax
	cash.Dividends = x.Dividends
	cash.Accruals = b.accrued[AccruedLiability] - last.accrued[AccruedLiability] -
		(b.accrued[AccruedAsset] - last.accrued[AccruedAsset])
	b.Cash += cash.Accruals - expense - x.Tax - x.Dividends
	cash.NetChange = b.Cash - last.Cash

	k.strike(u)
	x.UnrealizedGains = b.stockGains - last.stockGains
	x.GAAPNetIncome = x.NetIncome + b.DeferredAcquisition - last.DeferredAcquisition +
		k.Tax.Rate*(b.taxTiming-last.taxTiming)
	explained := x.NetIncome + x.UnrealizedGains - (b.accrued[Penalty] - last.accrued[Penalty]) - x.Dividends
	size := math.Abs(b.Cash) + math.Abs(b.TotalAssets) + math.Abs(last.TotalAssets) + math.Abs(b.Reserves) +
		math.Abs(u.paid) + math.Abs(u.Written) + cash.Sold + cash.Bought
	if gap := math.Abs(b.Surplus - last.Surplus - explained); !(gap <= 1e-8*(1+size)) || math.IsInf(size, 0) {
		return ErrUnbalanced
	}
	return nil
}

// strike completes the balance sheet from cash, accruals and holdings. Stocks are at market, and all else at book.
func (k *bookkeeper) strike(u *underwritingYear) {
	b := &k.now.Balance
	bondGains := 0.0
	b.InvestedMarket, b.investedBook = b.Cash, b.Cash
	for class, h := range k.now.Holdings {
		b.InvestedMarket, b.investedBook = b.InvestedMarket+h.Market, b.investedBook+h.Book
		switch {
		case class < bondClasses:
			b.Bonds, bondGains = b.Bonds+h.Book, bondGains+k.AvailableForSale*(h.Market-h.Book)
		case k.Assets[class-bondClasses].Stock:
			b.Stocks, b.stockGains = b.Stocks+h.Market, b.stockGains+h.Market-h.Book
		default:
			b.OtherAssets += h.Book
		}
	}
	b.Receivables = u.RateCreditReserve + b.accrued[AccruedAsset]
	b.TotalAssets = b.Cash + b.Bonds + b.Stocks + b.OtherAssets + b.Receivables
	b.Reserves = u.reserves
	b.Unearned = u.StatementUnearned()
	b.OtherLiabilities = b.accrued[AccruedLiability] + b.accrued[Penalty]
	b.Surplus = b.TotalAssets - b.Reserves - b.Unearned - b.OtherLiabilities

	b.TaxDiscount, b.DeferredAcquisition = u.taxDiscount, k.DeferrableShare*u.acquisition
	b.taxTiming = b.TaxDiscount + revenueOffset*b.Unearned - b.DeferredAcquisition
	b.DeferredTax = k.Tax.Rate * (b.taxTiming - bondGains - b.stockGains)
	b.GAAPEquity = b.Surplus + b.accrued[Penalty] + b.DeferredAcquisition + bondGains + b.DeferredTax
}
