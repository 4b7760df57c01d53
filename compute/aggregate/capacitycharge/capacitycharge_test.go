package capacitycharge

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, Method) }

func TestInvestorEarnsExactlyTheRequiredReturn(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := Returns{
			Required:   rapid.Float64Range(0.08, 0.3).Draw(t, "required"),
			Investment: rapid.Float64Range(0, 0.08).Draw(t, "investment"),
		}
		c := r.Charge(rapid.SliceOfN(rapid.Float64Range(-10, 100), 1, 30).Draw(t, "marginal"),
			rapid.SliceOfN(rapid.Float64Range(1, 2), 0, 5).Draw(t, "multipliers"))
		outlay := c.Flows[0].Allocated
		for n, f := range c.Flows {
			outlay -= f.Release / math.Pow(1+r.Required, float64(n+1))
		}
		methodtest.Near(t, "charge", c.Total, outlay, 1e-10)
	})
}

const (
	marginals = "\nMarginal capital\nContract,Year 0,Year 1,Year 2\nA,100,,50\n"
	runs      = "\nModel runs\nPortfolio,Year,Mean,TVaR\nReference,0,100,200\n"
)

func TestYearsLeftOut(t *testing.T) {
	a := methodtest.Run(t, Method,
		marginals+"\nMultipliers\nYear,Multiplier,Total capital,Sum of marginal capitals\n0,2,,\n1,,30,10\n")
	methodtest.Near(t, "charge", a.Item("total_charge").Float(), 0.12*(200/1.18+150/(1.18*1.18*1.18)), 1e-12)
}

func TestRefusals(t *testing.T) {
	methodtest.Faults{
		{"Heterogeneity multiplier,0\n" + marginals, "B2", "out of range"},
		{marginals + "\nMultipliers\nYear,Multiplier\n1,2", "A7", "no year 0"},
		{marginals + "A,1,2,3", "A6", "repeated"},
		{runs + "Reference,0,100,300", "A6", "repeats the year"},
		{runs + "A,0,300,200", "D6", "below the mean"},
		{runs + "A,0,110,215\nA,1,110,215", "A7", "no Reference run for year 1"},
		{runs + "Reference,1,100,200\nA,1,110,215", "A7", "no run for year 0"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"required return is the default": {marginals, "required return is the default"},
		"multiplier is the default":      {marginals, "multiplier is the default"},
		"is below 1":                     {"Heterogeneity multiplier,0.9\n" + marginals, "is below 1"},
		"as for a hedge":                 {runs + "A,0,110,205", "as for a hedge"},
		"over a tenth":                   {runs + "A,0,110,250", "over a tenth"},
	}.Warned(t, Method)
}
