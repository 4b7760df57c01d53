package marketequilibrium

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/limits/internal/equilibrium"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
)

// Method declares market-equilibrium.
var Method = &compute.Method{
	ID:    "market-equilibrium",
	Title: "Best underwriting mix and equilibrium risk loads",
	Question: "How much of each line should an insurer write at the risk loads on offer, and what loads would clear " +
		"the market?",
	Source: equilibrium.Source,
	Params: []*compute.Field{
		maximumSD, equilibrium.SeverityUncertainty, equilibrium.FrequencyUncertainty, equilibrium.CountDispersion,
		equilibrium.LoadMultiplier, equilibrium.TotalRiskLoad, equilibrium.AverageRiskLoad,
	},
	Tables:  []*compute.TableSpec{linesTable, insurersTable},
	Unasked: "on Maximum SD, or on a table Lines with Mean severity",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Given(maximumSD) || input.HasColumn(in, insurersTable, maximumSD) ||
		input.HasColumn(in, linesTable, meanSeverity)
}

var (
	maximumSD = &compute.Field{
		Label: "Maximum SD",
		Also:  []string{"Maximum standard deviation"},
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help: "The most that an insurer's yearly loss may vary. Needed with Demand mix, and with Risk load unless " +
			"there is a table Insurers.",
	}
	marketLineName = &compute.Field{Label: "Line", Help: "A name for the line and limit."}
	marketGroup    = &compute.Field{
		Label:     "Group",
		Otherwise: "the row stands alone",
		Help:      "Rows of a group share the same uncertain factors.",
	}
	meanSeverity = &compute.Field{
		Label: "Mean severity",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The mean payment for each occurrence.",
	}
	severitySD = &compute.Field{
		Label: "Severity SD",
		Also:  []string{"Severity standard deviation"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Its standard deviation.",
	}
	lineSeverity = &compute.Field{
		Label: "Severity",
		Type:  compute.Distribution,
		Help:  "In place of those two, a distribution, to which Attachment and Limit apply.",
	}
	offeredLoad = &compute.Field{
		Label: "Risk load",
		Type:  compute.Amount,
		Help:  "The load on offer for each expected occurrence. This column asks for the best mix.",
	}
	marketClaims = &compute.Field{
		Label: "Expected claims",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The average insurer's yearly occurrences. This column asks for the equilibrium.",
	}
	demandMix = &compute.Field{
		Label: "Demand mix",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "In place of Expected claims, their proportions on any scale.",
	}
	insurerName  = &compute.Field{Label: "Insurer", Help: "A name."}
	linesWritten = &compute.Field{
		Label:     "Lines written",
		Otherwise: "all",
		Help:      "Names of lines or groups, set apart by semicolons.",
	}

	linesTable = &compute.TableSpec{
		Caption:  "Lines",
		Needed:   true,
		Help:     "A row for each line and limit.",
		Required: []*compute.Field{marketLineName},
		Key:      []*compute.Field{marketLineName},
		Optional: []*compute.Field{
			marketGroup, meanSeverity, severitySD, lineSeverity, terms.Attachment, terms.LayerLimit,
			equilibrium.SeverityUncertainty, equilibrium.FrequencyUncertainty, equilibrium.CountDispersion, offeredLoad,
			marketClaims, demandMix,
		},
	}
	insurersTable = &compute.TableSpec{
		Caption:  "Insurers",
		Help:     "The insurers in the market. Without it there is one.",
		Required: []*compute.Field{insurerName, maximumSD},
		Optional: []*compute.Field{linesWritten},
		Key:      []*compute.Field{insurerName},
	}
)
