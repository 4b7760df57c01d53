package model_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/corporate/earning"
	"github.com/exhibit/exhibit/compute/corporate/model"
	"github.com/exhibit/exhibit/compute/corporate/runoff"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCorporateModelCases(t *testing.T) { methodtest.Cases(t, model.Method) }

// A table after it has its first row in row 8.
const small = "Valuation,2025\nSimulations,100\nCash,1000\n\n"

func TestCorporateModelRefusals(t *testing.T) {
	const lines = "Lines\nLine,Written premium,Loss ratio\nA,100,70%\nB,100,70%\n\n"
	methodtest.Outcomes{
		"no valuation":        {"Cash,1\n", "Valuation"},
		"rate of 0":           {"Valuation,2025\nShort rate,0\n", "B3"},
		"reversion above 1":   {"Valuation,2025\nMean reversion,1.5\n", "B3"},
		"negative volatility": {"Valuation,2025\nRate volatility,-0.1\n", "B3"},
		"negative share":      {small + "Strategies\nStrategy,Taxable bonds,Cash\nS,110%,-10%\n", "A8"},
		"unknown class":       {small + "Strategies\nStrategy,Gold,Cash\nS,50%,50%\n", "B7"},
		"matured bond":        {small + "Bonds\nMaturity year,Book value,Par value,Coupon\n2025,1,1,5%\n", "A8"},
		"new bonds short":     {small + "New bonds\nTerm,Share\n5,90%\n", "B8"},
		"term of 0":           {small + "New bonds\nTerm,Share\n0,100%\n", "A8"},
		"70 for 70%":          {small + "Lines\nLine,Written premium,Loss ratio\nA,100,70\n", "C8"},
		"unknown line":        {small + lines + "Reserves\nLine,Accident year,Held reserve\nC,2025,5\n", "A13"},
		"premium too late":    {small + lines + "Premiums\nPolicy year,Written premium\n2025,5\n", "A13"},
		"faulty matrix":       {small + lines + "Line correlations\nLine,A,B\nA,1,0.5\nB,0.2,1\n", "mirror"},
		"gap in the history":  {small + "Portfolio history\nYear,Book value\n2020,5\n2022,6\n", "A9"},
	}.Refused(t, model.Method)
}

func TestCorporateModelWarnings(t *testing.T) {
	const losing = small + "Lines\nLine,Written premium,Loss ratio\nA,5000,150%\n"
	methodtest.Outcomes{
		"tax":        {small, "1990s"},
		"economy":    {small, "Economic defaults"},
		"rare ruin":  {small, "Fewer than 20 paths"},
		"no pattern": {losing, "no payout pattern"},
		"no surplus": {losing, "opening surplus"},
		"overdrawn":  {losing, "Cash is negative"},
		"first year": {
			small + "Portfolio history\nYear,Investment income,Book value\n2020,1,5\n2021,1,6\n",
			"only the opening book value",
		},
		"no line": {
			losing + "\nReserves\nLine,Accident year,Held reserve\nA,2025,5\n,2024,5\n", "They are left out",
		},
		"mispriced": {
			small + "Bonds\nMaturity year,Book value,Par value,Coupon,Market value\n2030,100,100,4%,90\n", "E8",
		},
	}.Warned(t, model.Method)
}

func TestRateCapOfAHundredPercent(t *testing.T) {
	a := methodtest.Ask(t, model.Method,
		"Valuation,2025\nDeterministic,yes\n\nLines\n"+
			"Line,Written premium,Loss ratio,Target loss ratio,Rate cap\nA,100,90%,60%,100%\n")
	methodtest.Near(t, "rate change", methodtest.Figure(t, a, "lines", "A|2027", "rate_change"), 0.5, 1e-12)
}

// randomCompany scales all its variability by risk.
func randomCompany(t *rapid.T, risk float64) *model.Company {
	draw := func(low, high float64) float64 {
		return low + (high-low)*float64(rapid.IntRange(0, 100).Draw(t, "x"))/100
	}
	c := &model.Company{
		Years:             rapid.IntRange(1, 8).Draw(t, "years"),
		Cash:              draw(-50, 500),
		FixedExpenses:     draw(0, 20),
		AnnualEffects:     rapid.Bool().Draw(t, "annual"),
		InvestmentExpense: draw(0, 0.01),
		DividendPayout:    draw(0, 1),
		DeferrableShare:   0.5,
		AvailableForSale:  draw(0, 1),
		Economy: model.Economy{
			MeanRate:            draw(0.01, 0.08),
			ShortRate:           draw(0.01, 0.1),
			MeanReversion:       draw(0, 1),
			RateVolatility:      0.3 * risk,
			Inflation:           0.03,
			InflationVolatility: 0.02 * risk,
			MarketReturn:        0.06,
			MarketVolatility:    0.4 * risk,
			CreditSpread:        draw(0, 0.02),
			TaxExemptRatio:      0.8,
		},
		Tax: model.Tax{
			Rate:               0.35,
			MinimumRate:        0.2,
			Proration:          0.15,
			DividendsDeduction: 0.7,
			CarrybackYears:     rapid.IntRange(0, 3).Draw(t, "carryback"),
			PriorTaxableIncome: draw(0, 50),
			DiscountRate:       0.04,
		},
		Bonds: []model.Bond{
			{Maturity: 1, Book: draw(90, 110), Par: 100, Market: math.NaN(), Coupon: 5},
			{Class: model.TaxExemptBonds, Maturity: 6, Book: draw(800, 1100), Par: 1000, Market: 990, Coupon: 30},
		},
		Assets: []model.Asset{
			{Stock: true, Book: draw(0, 300), Market: draw(0, 300), Yield: 0.02, Beta: draw(0, 2)},
			{Book: draw(0, 50), Market: 60, Growth: 0.02, Depreciation: draw(0, 20)},
		},
		NewBonds: []model.Term{{Years: 1, Share: 0.5}, {Years: 7, Share: 0.5}},
		Trades: []model.Trade{
			{
				Year:      1,
				Class:     rapid.IntRange(0, 3).Draw(t, "class"),
				ShareSold: draw(0, 1),
				Purchase:  draw(0, 100),
				Term:      3,
			},
		},
		Strategies: []model.Strategy{
			{Name: "Hold"},
			{
				Name: "Mix",
				Targets: []model.Target{
					{Class: 0, Share: draw(0, 0.4)},
					{Class: 1, Share: draw(0, 0.3)},
					{Class: 2, Share: draw(0, 0.3)},
				},
			},
		},
	}
	for side := range model.Penalty + 1 {
		c.Accruals = append(c.Accruals, model.Accrual{
			Side:    side,
			Basis:   model.Basis(rapid.IntRange(0, 5).Draw(t, "basis")),
			Ratio:   draw(0, 0.2),
			Opening: draw(0, 30),
		})
	}
	for range rapid.IntRange(0, 3).Draw(t, "lines") {
		audit := draw(-0.1, 0.1)
		l := model.Line{
			Premiums:     []float64{draw(0, 500), draw(100, 500)},
			Growth:       draw(-0.1, 0.1),
			ExpenseRatio: draw(0.1, 0.3),
			LossRatio:    dist.Constant{Value: draw(0.5, 1.2)},
			Earning: earning.Earning{
				Earned:            []float64{0.5, 0.5 + audit},
				Collected:         []float64{1, 0, audit},
				RateCreditReserve: rapid.Bool().Draw(t, "reserve"),
			},
			Persistence:      draw(0, 1),
			Ceiling:          math.Inf(1),
			TargetLossRatio:  0.7,
			RateCap:          0.1,
			PremiumInflation: 0.02,
			LossInflation:    draw(0, 0.08),
			Reserves: []runoff.Reserve{
				{Age: 1, Held: draw(0, 300), Deficiency: draw(-30, 60)},
				{Age: 9, Held: draw(0, 20)},
			},
			Runoff:           runoff.Runoff{Payout: []float64{0.4, 0.3, 0.2, 0.1}, Recognition: []float64{draw(0, 1)}},
			ReserveCV:        0.2 * risk,
			PayoutVolatility: 0.3 * risk,
		}
		if risk > 0 {
			l.LossRatio = dist.LognormalFromMean(dist.Mean(l.LossRatio), 0.3)
		}
		c.Lines = append(c.Lines, l)
	}
	return c
}

func simulate(t *rapid.T, c *model.Company, paths int, seed int64) *model.Projection {
	p, err := c.Simulate(t.Context(), paths, seed, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// A projection of one path has that path as its mean, so each statement is checked against the others path by path.
func TestTheBooksBalanceOnEveryPath(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		c := randomCompany(t, 1)
		for seed := range int64(20) {
			for _, years := range simulate(t, c, 1, seed).Mean.Statements {
				penalty := c.Accruals[model.Penalty].Opening
				for i, y := range years[1:] {
					last, b, x, f := years[i].Balance, y.Balance, y.Income, y.CashFlow
					a := c.Accruals[model.Penalty]
					now := a.Ratio * []float64{
						x.Written, f.LossesPaid, x.Expenses, b.Reserves, x.InvestmentIncome, x.Tax,
					}[a.Basis]
					methodtest.Near(t, "balance", b.Cash+b.Bonds+b.Stocks+b.OtherAssets+b.Receivables,
						b.Reserves+b.Unearned+b.OtherLiabilities+b.Surplus, 1e-9)
					methodtest.Near(t, "surplus", b.Surplus-last.Surplus,
						x.NetIncome+x.UnrealizedGains-x.Dividends-(now-penalty), 1e-8)
					methodtest.Near(t, "reserves", b.Reserves-last.Reserves, x.Incurred-f.LossesPaid, 1e-8)
					methodtest.Near(t, "cash", b.Cash-last.Cash,
						f.Collected-f.LossesPaid-f.Expenses+f.InvestmentCash+f.Matured+f.Sold-f.Bought-f.Tax-
							f.Dividends+f.Accruals, 1e-8)
					penalty = now
				}
			}
		}
	})
}

func TestWithNoVariabilityEveryPathIsTheDeterministicOne(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		c := randomCompany(t, 0)
		random := simulate(t, c, 10, 1)
		c.Deterministic = true
		for s, want := range simulate(t, c, 10, 2).Strategies {
			for _, got := range random.Strategies[s].Surplus[c.Years] {
				methodtest.Near(t, "final surplus", got, want.Surplus[c.Years][0], 1e-12)
			}
		}
	})
}

func TestPathsDependOnNeitherCoresNorStrategies(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		c := randomCompany(t, 1)
		want := simulate(t, c, 600, 7).Mean.Statements[1][c.Years].Balance.Surplus
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		c.Strategies = c.Strategies[1:]
		if got := simulate(t, c, 600, 7).Mean.Statements[0][c.Years].Balance.Surplus; got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func BenchmarkCorporateModelOf30LinesAnd10Strategies(b *testing.B) {
	var sheet strings.Builder
	rows := func(head string, n int, row func(int) string) {
		sheet.WriteString(head)
		for i := range n {
			sheet.WriteString(row(i) + "\n")
		}
	}
	rows("Valuation,2025\nYears,10\n\nLines\nLine,Written premium,Loss ratio,Reserve CV,Payout volatility\n", 30,
		func(i int) string { return fmt.Sprintf(`L%d,1000,"lognormal(mean=0.9, cv=0.1)",10%%,0.1`, i) })
	rows("\nPayout pattern\nYear,Share\n", 25, func(i int) string { return fmt.Sprint(i+1, ",4%") })
	rows("\nReserves\nAccident year,Held reserve\n", 20, func(i int) string { return fmt.Sprint(2025-i, ",100") })
	rows("\nBonds\nMaturity year,Book value,Par value,Coupon,Tax-exempt\n", 5000, func(i int) string {
		return fmt.Sprintf("%d,25,25,4%%,%t", 2026+i/2%30, i%2 == 0)
	})
	rows("\nStrategies\nStrategy,Taxable bonds,Tax-exempt bonds\n", 10, func(i int) string {
		return fmt.Sprintf("S%d,%d%%,%d%%", i, 10*i, 100-10*i)
	})
	for b.Loop() {
		methodtest.Ask(b, model.Method, sheet.String())
	}
}
