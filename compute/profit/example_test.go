package profit_test

import (
	"fmt"

	"github.com/exhibit/exhibit/compute/profit"
)

// Mahler's one-year example: premium comes in quarter 1, and losses are paid in quarter 5.
func ExampleMyersCohn() {
	provision, err := profit.MyersCohn{
		RiskFreeRate:        0.09,
		RiskAdjustedRate:    0.07,
		PremiumToSurplus:    2,
		UnderwritingTaxRate: 0.35,
		InvestmentTaxRate:   0.35,
		Premium:             profit.Quarterly{1: 1},
		Losses:              profit.Quarterly{5: 1},
		DeductedAsEarned:    true,
		Expenses: []profit.Expense{
			{Provision: 0.20, Basis: profit.OfPremium, Timing: profit.Quarterly{2: 1}},
			{Provision: 0.05, Basis: profit.OfLosses, Timing: profit.Quarterly{2: 1}},
			{Provision: 0.10, Basis: profit.OfLosses, WithLosses: 1},
		},
	}.Solve()
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.1f%%\n", 100*provision.Profit())
	// Output: -3.0%
}
