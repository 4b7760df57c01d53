package transform

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Source is the paper that both methods follow.
const Source = `Shaun Wang, "Implementation of Proportional Hazards Transforms in Ratemaking", 1998, with Gary G. ` +
	`Venter's discussion.`

// The words for the two transforms, and the parameter that sets their strength.
var (
	PHChoice         = compute.Choice{ID: "ph", Label: "PH", Also: []string{"proportional hazards"}}
	LogEsscherChoice = compute.Choice{ID: "log_esscher", Label: "Log Esscher"}
	TargetLoad       = &compute.Field{
		Label: "Target load",
		Type:  compute.Ratio,
		Range: compute.AtLeast(0),
		Help: "In place of an index or parameter: the load wanted on the first layer, as a share of its " +
			"expected loss.",
	}
)

// PriceInWords says, for an opening, what a layer costs.
func PriceInWords(loss, premium float64) string {
	if !numeric.Finite(premium / loss) {
		return "has no finite, positive premium"
	}
	return fmt.Sprintf("has an expected loss of %s and a premium of %s, a load of %s",
		compute.Amount.Prose(loss), compute.Amount.Prose(premium), compute.Percent.Prose(premium/loss-1))
}
