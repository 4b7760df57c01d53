package expected

import (
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// Kind is one of an Estimate's five ultimates.
type Kind struct {
	ID, Label string
	Of        func(*Estimate) float64
	// formula has {priors} for the table of Priors, and {chain ladder} for that column of its own table.
	formula string
}

// The kinds.
var (
	ChainLadder = Kind{
		ID:      "chain_ladder",
		Label:   "Chain ladder",
		Of:      func(e *Estimate) float64 { return e.ChainLadder },
		formula: "{priors}.latest / {priors}.developed",
	}
	Loss = Kind{
		ID:      "expected_loss",
		Label:   "Expected loss",
		Of:      func(e *Estimate) float64 { return e.ExpectedLoss },
		formula: "{priors}.expected_loss_ratio * {priors}.premium",
	}
	BF = Kind{
		ID:      "bf",
		Label:   "Bornhuetter-Ferguson",
		Of:      func(e *Estimate) float64 { return e.BF },
		formula: "{priors}.latest + (1 - {priors}.developed) * expected_loss",
	}
	Benktander = Kind{
		ID:      "benktander",
		Label:   "Benktander",
		Of:      func(e *Estimate) float64 { return e.Benktander },
		formula: "{chain ladder} + (1 - {priors}.developed) ^ {priors}.iterations * (expected_loss - {chain ladder})",
	}
	CapeCod = Kind{
		ID:      "cape_cod",
		Label:   "Cape Cod",
		Of:      func(e *Estimate) float64 { return e.CapeCod },
		formula: "{priors}.latest + (1 - {priors}.developed) * {priors}.cape_cod_loss_ratio * {priors}.premium",
	}
)

// Formula is that of the kind's column. The prefix stands before the ids of the table of Priors and of the
// chain ladder's column. The table must also have the column expected_loss.
func (k Kind) Formula(prefix string) string {
	return strings.NewReplacer("{priors}", prefix+"priors", "{chain ladder}", prefix+ChainLadder.ID).Replace(k.formula)
}

// Value is an origin's cell in that column. Without premium it is the chain ladder's.
func (k Kind) Value(e *Estimate, prefix string) compute.Value {
	if !OnPremium(e) && k.ID != ChainLadder.ID {
		return compute.Num(k.Of(e)).Is(prefix + ChainLadder.ID)
	}
	return compute.Num(k.Of(e))
}
