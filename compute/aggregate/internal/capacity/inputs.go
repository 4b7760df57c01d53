package capacity

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
)

// LastYear bounds the years for which capital is held.
const LastYear = 200

// The parameters that price capital, and the column that names a contract.
var (
	RequiredReturn = &compute.Field{
		Label:   "Required return",
		Type:    compute.Percent,
		Range:   compute.Above(-1),
		Default: "18%",
		Help:    "What investors want on their capital.",
	}
	InvestmentReturn = &compute.Field{
		Label:   "Investment return",
		Type:    compute.Percent,
		Range:   compute.Above(-1),
		Default: "6%",
		Help:    "What the capital earns while it is held.",
	}
	ContractName = &compute.Field{Label: "Contract", Help: "A name for the contract."}
)

// ReadReturns reads both returns, and warns of one that is left at its default.
func ReadReturns(in *compute.Inputs) Returns {
	required := in.Get(RequiredReturn)
	investment := in.Get(InvestmentReturn)
	if required.Number < investment.Number {
		in.Refuse(required.Or(investment).
			Faultf("the required return of %s is below the investment return of %s; raise it, or swap the two",
				compute.Percent.Prose(required.Number), compute.Percent.Prose(investment.Number)))
	}
	if !required.Given {
		in.Warn("The required return is the default of %s, and it drives the charges. Type your own.",
			words.Level(required.Number))
	}
	if !investment.Given {
		in.Warn("The investment return is the default of %s, and it drives the charges. Type your own.",
			words.Level(investment.Number))
	}
	return Returns{Required: required.Number, Investment: investment.Number}
}
