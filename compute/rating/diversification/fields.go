package diversification

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// The parameters.
var (
	modelField = &compute.Field{
		Label:   "Correlation model",
		Choices: compute.Choices("exponential", "power"),
		Default: "exponential",
		Help:    "Correlation at distance d is exp(-kappa × d^alpha), or kappa × d^-alpha up to 1.",
	}
	unitField = &compute.Field{
		Label: "Distance unit",
		Choices: []compute.Choice{
			{ID: "miles", Also: []string{"mile", "mi"}},
			{ID: "km", Also: []string{"kilometers", "kilometres"}},
		},
		Default: "miles",
		Help:    "Of the curve, the selections and the distances reported.",
	}
	kappaField = &compute.Field{
		Label:     "Kappa",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "the fit, or else 1.99 (exponential) or 0.16 (power) in miles",
		Help:      "The curve's scale.",
	}
	alphaField = &compute.Field{
		Label:     "Alpha",
		Type:      compute.Number,
		Range:     compute.Above(0).AtMost(100),
		Otherwise: "the fit, or else 0.31 (exponential) or 0.30 (power)",
		Help:      "The curve's shape.",
	}

	baseCVField = &compute.Field{
		Label:   "Base CV",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "0.3",
		Help:    "The coefficient of variation of a single exposure.",
	}
	basePremiumField = &compute.Field{
		Label:   "Base premium",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Default: "1000",
		Help:    "Only the unit in which variances are stated.",
	}
	confidenceField = &compute.Field{
		Label:   "Confidence",
		Type:    compute.Percent,
		Range:   compute.Above(0).Below(1),
		Default: "95%",
		Help:    "Two-sided. It sets the critical value.",
	}
	criticalField = &compute.Field{
		Label:     "Critical value",
		Type:      compute.Factor,
		Range:     compute.AtLeast(0),
		Otherwise: "from Confidence",
		Help:      "The standard deviations held as margin.",
	}

	ratingField = &compute.Field{
		Label:     "Rating critical value",
		Type:      compute.Factor,
		Range:     compute.AtLeast(0),
		Otherwise: "the critical value",
		Help: "A larger one magnifies the relativities. Give at most one of this, Maximum surcharge and Target " +
			"discount.",
	}
	surchargeField = &compute.Field{
		Label: "Maximum surcharge",
		Type:  compute.Percent,
		Range: compute.AtLeast(0),
		Help:  "The surcharge wanted for a single exposure.",
	}
	discountField = &compute.Field{
		Label: "Target discount",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).Below(1),
		Help:  "The discount wanted at the Target CV ratio.",
	}
	targetRatioField = &compute.Field{
		Label:   "Target CV ratio",
		Type:    compute.Factor,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "0",
		Help:    "At 0, the target is the largest discount possible.",
	}

	companyPremiumField = &compute.Field{
		Label:     "Company premium",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "the listed total",
		Help:      "For a list that is only part of the book.",
	}
	averageRatioField = &compute.Field{
		Label:     "Average CV ratio",
		Type:      compute.Factor,
		Range:     compute.Above(0).AtMost(1),
		Otherwise: "that of the listed policies",
		Help:      "The book's, weighted by premium.",
	}
	bookRatioField = &compute.Field{
		Label:     "Book diversification ratio",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "from the next three, or else from the list",
		Help:      "The book's CV ratio over that average.",
	}
	companyCVField = &compute.Field{
		Label: "Company CV",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "The coefficient of variation of the whole book.",
	}
	companyMarginField = &compute.Field{
		Label: "Company risk margin",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The margin that the whole book needs.",
	}
	policyCountField = &compute.Field{
		Label: "Policy count",
		Type:  compute.Count,
		Range: compute.AtLeast(1),
		Help:  "With Items per policy, it gives an estimate of the book diversification ratio.",
	}
	itemsField = &compute.Field{
		Label: "Items per policy",
		Type:  compute.Number,
		Range: compute.AtLeast(1),
		Help:  "On average.",
	}
	withinField = &compute.Field{
		Label:   "Correlation within policies",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "0.4",
		Help:    "For that estimate: between two items of one policy.",
	}
	betweenField = &compute.Field{
		Label:   "Correlation between policies",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "0.0005",
		Help:    "For that estimate: between items of different policies.",
	}

	formField = &compute.Field{
		Label:   "Package form",
		Choices: compute.Choices("combined", "separate"),
		Default: "combined",
		Help:    "Lines enter the one correlation, or get a relativity of their own.",
	}
	lineCriticalField = &compute.Field{
		Label:     "Line critical value",
		Type:      compute.Factor,
		Range:     compute.AtLeast(0),
		Otherwise: "the critical value",
		Help:      "For the separate line relativity.",
	}
	lineAverageField = &compute.Field{
		Label:     "Line average CV ratio",
		Type:      compute.Factor,
		Range:     compute.Above(0).AtMost(1),
		Otherwise: "that of the listed policies",
		Help:      "The book's average CV ratio from lines alone.",
	}
	exactUpToField = &compute.Field{
		Label:   "Exact up to",
		Type:    compute.Count,
		Range:   compute.AtLeast(0),
		Default: "5000",
		Help:    "Up to so many exposures, and at most 50,000, every pair is summed.",
	}
	toleranceField = &compute.Field{
		Label:   "Book tolerance",
		Type:    compute.Percent,
		Range:   compute.Above(0).Below(1),
		Default: "0.5%",
		Help:    "Past that, the most by which the book diversification ratio may be out.",
	}
)

// The columns.
var (
	policyField   = byRole(reader.RolePolicy, compute.Field{Help: "The policy's number or name."})
	locationField = byRole(reader.RoleLocation, compute.Field{Help: "The item's name."})
	latitudeField = byRole(reader.RoleLatitude, compute.Field{
		MayBeEmpty: true,
		Help:       "In degrees, such as 41.5868 or 41.5868 N.",
	})
	longitudeField = byRole(reader.RoleLongitude, compute.Field{
		MayBeEmpty: true,
		Help:       "In degrees, such as -93.625 or 93.625 W.",
	})
	premiumField = byRole(reader.RolePremium, compute.Field{
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The item's weight: premium loaded for expense, not for risk.",
	})
	limitField = byRole(reader.RoleLimit, compute.Field{
		Type:       compute.Amount,
		Range:      compute.AtLeast(0),
		MayBeEmpty: true,
		Help:       "The weight where there is no premium. In an OED file, the sum of the TIV columns.",
	})
	lineField  = byRole(reader.RoleLine, compute.Field{Help: "The line of business."})
	perilField = byRole(reader.RolePeril, compute.Field{Help: "The peril."})

	distanceField = &compute.Field{
		Label: "Distance",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "In the Distance unit.",
	}
	correlationField = &compute.Field{
		Label: "Correlation",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "The correlation selected at that distance.",
	}
	cvRatioField = &compute.Field{
		Label: "CV ratio",
		Type:  compute.Factor,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "The policy's CV over the base CV.",
	}
	shareField = &compute.Field{
		Label: "Share",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "Where the list has no Peril column, the part of each row that is this peril.",
	}
	knownPremiumField = byRole(reader.RolePremium, compute.Field{
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Loaded for expense, not for risk.",
	})
)

// byRole gives a column the headers by which the reader knows its role.
func byRole(role reader.Role, f compute.Field) *compute.Field {
	f.Label = role.String()
	f.Also = role.Headers()[1:]
	return &f
}
