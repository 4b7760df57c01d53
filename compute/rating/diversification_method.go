package rating

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// spreadFields keeps this method's fields apart from those of the package's other methods.
type spreadFields struct {
	model, unit, kappa, alpha                                         *compute.Field
	baseCV, basePremium, confidence, critical                         *compute.Field
	rating, surcharge, discount, targetRatio                          *compute.Field
	companyPremium, averageRatio, bookRatio, companyCV, companyMargin *compute.Field
	policyCount, items, within, between                               *compute.Field
	form, lineCritical, lineAverage, exactUpTo, tolerance             *compute.Field

	policy, location, latitude, longitude, premium, limit, line, peril *compute.Field
	distance, correlation, cvRatio, share, knownPremium                *compute.Field
}

func byRole(role reader.Role, f compute.Field) *compute.Field {
	f.Label, f.Also = role.String(), role.Headers()[1:]
	return &f
}

var spread = spreadFields{
	model: &compute.Field{Label: "Correlation model", Choices: compute.Choices("exponential", "power"), Default: "exponential",
		Help: "Correlation at distance d is exp(-kappa × d^alpha), or kappa × d^-alpha up to 1."},
	unit: &compute.Field{Label: "Distance unit", Choices: []compute.Choice{{ID: "miles", Also: []string{"mile", "mi"}}, {ID: "km", Also: []string{"kilometers", "kilometres"}}},
		Default: "miles", Help: "Of the curve, the selections and the distances reported."},
	kappa: &compute.Field{Label: "Kappa", Type: compute.Number, Range: compute.Above(0), Otherwise: "the fit, or else 1.99 (exponential) or 0.16 (power) in miles", Help: "The curve's scale."},
	alpha: &compute.Field{Label: "Alpha", Type: compute.Number, Range: compute.Above(0).AtMost(100), Otherwise: "the fit, or else 0.31 (exponential) or 0.30 (power)", Help: "The curve's shape."},

	baseCV:      &compute.Field{Label: "Base CV", Type: compute.Factor, Range: compute.Above(0), Default: "0.3", Help: "The coefficient of variation of a single exposure."},
	basePremium: &compute.Field{Label: "Base premium", Type: compute.Amount, Range: compute.Above(0), Default: "1000", Help: "Only the unit in which variances are stated."},
	confidence:  &compute.Field{Label: "Confidence", Type: compute.Percent, Range: compute.Above(0).Below(1), Default: "95%", Help: "Two-sided. It sets the critical value."},
	critical:    &compute.Field{Label: "Critical value", Type: compute.Factor, Range: compute.AtLeast(0), Otherwise: "from Confidence", Help: "The standard deviations held as margin."},

	rating: &compute.Field{Label: "Rating critical value", Type: compute.Factor, Range: compute.AtLeast(0), Otherwise: "the critical value",
		Help: "A larger one magnifies the relativities. Give at most one of this, Maximum surcharge and Target discount."},
	surcharge:   &compute.Field{Label: "Maximum surcharge", Type: compute.Percent, Range: compute.AtLeast(0), Help: "The surcharge wanted for a single exposure."},
	discount:    &compute.Field{Label: "Target discount", Type: compute.Percent, Range: compute.AtLeast(0).Below(1), Help: "The discount wanted at the Target CV ratio."},
	targetRatio: &compute.Field{Label: "Target CV ratio", Type: compute.Factor, Range: compute.AtLeast(0).AtMost(1), Default: "0", Help: "At 0, the target is the largest discount possible."},

	companyPremium: &compute.Field{Label: "Company premium", Type: compute.Amount, Range: compute.Above(0), Otherwise: "the listed total", Help: "For a list that is only part of the book."},
	averageRatio:   &compute.Field{Label: "Average CV ratio", Type: compute.Factor, Range: compute.Above(0).AtMost(1), Otherwise: "that of the listed policies", Help: "The book's, weighted by premium."},
	bookRatio:      &compute.Field{Label: "Book diversification ratio", Type: compute.Number, Range: compute.Above(0), Otherwise: "from the next three, or else from the list", Help: "The book's CV ratio over that average."},
	companyCV:      &compute.Field{Label: "Company CV", Type: compute.Number, Range: compute.Above(0), Help: "The coefficient of variation of the whole book."},
	companyMargin:  &compute.Field{Label: "Company risk margin", Type: compute.Amount, Range: compute.Above(0), Help: "The margin that the whole book needs."},
	policyCount:    &compute.Field{Label: "Policy count", Type: compute.Count, Range: compute.AtLeast(1), Help: "With Items per policy, it gives an estimate of the book diversification ratio."},
	items:          &compute.Field{Label: "Items per policy", Type: compute.Number, Range: compute.AtLeast(1), Help: "On average."},
	within:         &compute.Field{Label: "Correlation within policies", Type: compute.Number, Range: compute.AtLeast(0).AtMost(1), Default: "0.4", Help: "For that estimate: between two items of one policy."},
	between:        &compute.Field{Label: "Correlation between policies", Type: compute.Number, Range: compute.AtLeast(0).AtMost(1), Default: "0.0005", Help: "For that estimate: between items of different policies."},

	form:         &compute.Field{Label: "Package form", Choices: compute.Choices("combined", "separate"), Default: "combined", Help: "Lines enter the one correlation, or get a relativity of their own."},
	lineCritical: &compute.Field{Label: "Line critical value", Type: compute.Factor, Range: compute.AtLeast(0), Otherwise: "the critical value", Help: "For the separate line relativity."},
	lineAverage:  &compute.Field{Label: "Line average CV ratio", Type: compute.Factor, Range: compute.Above(0).AtMost(1), Otherwise: "that of the listed policies", Help: "The book's average CV ratio from lines alone."},
	exactUpTo:    &compute.Field{Label: "Exact up to", Type: compute.Count, Range: compute.AtLeast(0), Default: "5000", Help: "Up to so many exposures, and at most 50,000, every pair is summed."},
	tolerance:    &compute.Field{Label: "Book tolerance", Type: compute.Percent, Range: compute.Above(0).Below(1), Default: "0.5%", Help: "Past that, the most by which the book diversification ratio may be out."},

	policy:    byRole(reader.RolePolicy, compute.Field{Help: "The policy's number or name."}),
	location:  byRole(reader.RoleLocation, compute.Field{Help: "The item's name."}),
	latitude:  byRole(reader.RoleLatitude, compute.Field{MayBeEmpty: true, Help: "In degrees, such as 41.5868 or 41.5868 N."}),
	longitude: byRole(reader.RoleLongitude, compute.Field{MayBeEmpty: true, Help: "In degrees, such as -93.625 or 93.625 W."}),
	premium:   byRole(reader.RolePremium, compute.Field{Type: compute.Amount, Range: compute.AtLeast(0), Help: "The item's weight: premium loaded for expense, not for risk."}),
	limit:     byRole(reader.RoleLimit, compute.Field{Type: compute.Amount, Range: compute.AtLeast(0), MayBeEmpty: true, Help: "The weight where there is no premium. In an OED file, the sum of the TIV columns."}),
	line:      byRole(reader.RoleLine, compute.Field{Help: "The line of business."}),
	peril:     byRole(reader.RolePeril, compute.Field{Help: "The peril."}),

	distance:     &compute.Field{Label: "Distance", Type: compute.Number, Range: compute.Above(0), Help: "In the Distance unit."},
	correlation:  &compute.Field{Label: "Correlation", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Help: "The correlation selected at that distance."},
	cvRatio:      &compute.Field{Label: "CV ratio", Type: compute.Factor, Range: compute.AtLeast(0).AtMost(1), Help: "The policy's CV over the base CV."},
	share:        &compute.Field{Label: "Share", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Help: "Where the list has no Peril column, the part of each row that is this peril."},
	knownPremium: byRole(reader.RolePremium, compute.Field{Type: compute.Amount, Range: compute.AtLeast(0), Help: "Loaded for expense, not for risk."}),
}

var (
	exposureList = &compute.TableSpec{Caption: "Exposures", Also: []string{"Exposure list", "Locations"}, Kind: reader.ExposureList, AnyCaption: true, Help: "A row for each insured item.",
		Required: []*compute.Field{spread.policy, spread.latitude, spread.longitude}, Optional: []*compute.Field{spread.premium, spread.limit, spread.location, spread.line, spread.peril}}
	knownPolicies = &compute.TableSpec{Caption: "Known policies", Help: "Policies whose CV ratio is given. They follow the listed ones, or stand alone.",
		Required: []*compute.Field{spread.policy, spread.knownPremium, spread.cvRatio}}
	correlationSelections = &compute.TableSpec{Caption: "Correlation selections", Help: "Two or more points to which the curve is fitted.",
		Required: []*compute.Field{spread.distance, spread.correlation}, Key: []*compute.Field{spread.distance}}
	perilCurves = &compute.TableSpec{Caption: "Perils", Help: "Each peril's share and curve. An empty Kappa or Alpha takes the sheet's.",
		Required: []*compute.Field{spread.peril}, Optional: []*compute.Field{spread.share, spread.kappa, spread.alpha}, Key: []*compute.Field{spread.peril}}
	lineMatrix = &compute.TableSpec{Caption: "Line correlations", Kind: reader.Matrix, Others: "one column for each line, and a row for each in the first column",
		Help: "Without it, lines correlate fully.", Blank: [][]string{{"Line"}}}
	perilMatrix = &compute.TableSpec{Caption: "Peril correlations", Kind: reader.Matrix, Others: "one column for each peril, and a row for each in the first column",
		Help: "Without it, perils correlate fully.", Blank: [][]string{{"Peril"}}}
	premiumByLine = &compute.TableSpec{Caption: "Company premium by line", Help: "The company's mix, for the separate form. Without it, the list's.",
		Required: []*compute.Field{spread.line, spread.knownPremium}, Key: []*compute.Field{spread.line}}
)

// DiversificationMethod declares diversification-discount.
var DiversificationMethod = &compute.Method{
	ID:       "diversification-discount",
	Title:    "Policy-size and diversification relativities",
	Question: "How much less risk margin should a policy pay because its buildings, lines or perils are spread out, with the book's premium unchanged?",
	Source:   `Jay M. Call, "A Model for Policy-Size and Diversification Discounts", Variance.`,
	Params: []*compute.Field{spread.model, spread.unit, spread.kappa, spread.alpha, spread.baseCV, spread.basePremium, spread.confidence, spread.critical,
		spread.rating, spread.surcharge, spread.discount, spread.targetRatio, spread.companyPremium, spread.averageRatio, spread.bookRatio, spread.companyCV, spread.companyMargin,
		spread.policyCount, spread.items, spread.within, spread.between, spread.form, spread.lineCritical, spread.lineAverage, spread.exactUpTo, spread.tolerance},
	Tables:  []*compute.TableSpec{exposureList, knownPolicies, correlationSelections, lineMatrix, premiumByLine, perilCurves, perilMatrix},
	Unasked: "on every exposure list",
	Applies: func(in *compute.Inputs) bool { return in.Has(exposureList) },
	Prepare: prepareDiversification,
}
