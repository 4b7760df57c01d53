package autocostdrivers

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/rating/internal/column"
	"github.com/exhibit/exhibit/reader"
)

// Method declares auto-cost-drivers.
var Method = &compute.Method{
	ID:    "auto-cost-drivers",
	Title: "Auto injury cost drivers",
	Question: "Is bodily injury cost high in a territory, or rising, because there are more accidents or because " +
		"more accidents turn into injury claims?",
	Source: `John B. Conners and Sholom Feldblum, ` +
		`"Personal Automobile: Cost Drivers, Pricing, and Public Policy", 1998.`,
	Params:  []*compute.Field{baseTerritory, targetRatio, marginalSize},
	Tables:  []*compute.TableSpec{autoTable},
	Unasked: "on a table with Exposure, PD claims and BI claims",
	Applies: func(in *compute.Inputs) bool { return slices.ContainsFunc(in.Peek(autoTable), hasAutoCounts) },
	Prepare: prepare,
}

var (
	autoTerritory = &compute.Field{
		Label:     "Territory",
		Also:      []string{"State", "Postal code", "ZIP code", "ZIP"},
		Otherwise: "All",
		Help:      "A rating territory, state or postal code.",
	}
	autoYear = &compute.Field{
		Label:     "Year",
		Also:      []string{"Accident year", "Calendar year"},
		Type:      compute.Year,
		Otherwise: "All",
		Help:      "The year of the experience.",
	}
	carYears = &compute.Field{
		Label: "Exposure",
		Also:  []string{"Exposures", "Car years", "Earned car years"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Car years.",
	}
	pdClaims = &compute.Field{
		Label: "PD claims",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Property damage claims, which stand for accidents.",
	}
	biClaims = &compute.Field{
		Label: "BI claims",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Bodily injury claims.",
	}
	biLosses = &compute.Field{
		Label: "BI losses",
		Also:  []string{"BI loss"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Their cost.",
	}
	pdFrequency = &compute.Field{
		Label: "PD frequency",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "A published frequency or index, in place of the counts.",
	}
	biFrequency = &compute.Field{
		Label: "BI frequency",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The same for bodily injury. Give this or the ratio.",
	}
	biToPD = &compute.Field{
		Label: "BI to PD ratio",
		Also:  []string{"BI to PD"},
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "BI claims for each PD claim: 0.293 or 29.3%, not 29.3.",
	}
	biSeverity = &compute.Field{
		Label: "BI severity",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "A published average claim or index, in place of the losses.",
	}

	baseTerritory = &compute.Field{
		Label:   "Base territory",
		Default: "Total",
		Help:    "The territory that the others are compared with. Total is the sum of them all.",
	}
	targetRatio = &compute.Field{
		Label:     "Target BI to PD ratio",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "no reform is priced",
		Help:      "A level to which a reform might bring claiming down.",
	}
	marginalSize = &compute.Field{
		Label:   "Marginal claim size",
		Type:    compute.Ratio,
		Range:   compute.AtLeast(0),
		Default: "100%",
		Help:    "The size of the claims that would go, as a share of the average claim.",
	}

	autoTable = &compute.TableSpec{
		Caption:    "Claim experience",
		Needed:     true,
		AnyCaption: true,
		Accept:     func(t *reader.Table) bool { return hasAutoCounts(t) || hasAutoFrequencies(t) },
		Help:       "One row for each territory and year: exposure and claim counts, or else published frequencies.",
		Optional: []*compute.Field{
			autoTerritory, autoYear, carYears, pdClaims, biClaims, biLosses, pdFrequency, biFrequency, biToPD,
			biSeverity,
		},
		Key: []*compute.Field{autoTerritory, autoYear},
	}
)

func hasAutoCounts(t *reader.Table) bool {
	return column.Headed(t, carYears) != nil && column.Headed(t, pdClaims) != nil &&
		column.Headed(t, biClaims) != nil && !column.ListsClaims(t)
}

func hasAutoFrequencies(t *reader.Table) bool {
	return column.Headed(t, pdFrequency) != nil && column.Headed(t, biFrequency, biToPD) != nil &&
		!column.ListsClaims(t)
}
