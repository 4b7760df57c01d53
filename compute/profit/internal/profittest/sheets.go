// Package profittest holds the parts of a sheet that the tests of several profit methods share.
package profittest

// Parameters, and then blocks, each of which starts with its blank row.
const (
	RiskFree = "Risk-free rate,5%\n"
	Amounts  = "Expected loss,700\nExpenses,250\n" + RiskFree

	Expenses = "\nExpenses\nItem,Provision,Basis,Timing\nCommission,15%,premium,1\n"
	Payout   = "\nPayout pattern\nYear,Share\n1,50%\n2,30%\n3,20%\n"
	Paid     = "\nCumulative paid losses\nAccident year,12,24,36\n2021,50,80,100\n2022,60,96,\n2023,70,,\n"
)
