package diversification

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Method declares diversification-discount.
var Method = &compute.Method{
	ID:    "diversification-discount",
	Title: "Policy-size and diversification relativities",
	Question: "How much less risk margin should a policy pay because its buildings, lines or perils are spread out, " +
		"with the book's premium unchanged?",
	Source: `Jay M. Call, "A Model for Policy-Size and Diversification Discounts", Variance.`,
	Params: []*compute.Field{
		modelField, unitField, kappaField, alphaField, baseCVField, basePremiumField, confidenceField, criticalField,
		ratingField, surchargeField, discountField, targetRatioField, companyPremiumField, averageRatioField,
		bookRatioField, companyCVField, companyMarginField,
		policyCountField, itemsField, withinField, betweenField, formField, lineCriticalField, lineAverageField,
		exactUpToField, toleranceField,
	},
	Tables: []*compute.TableSpec{
		exposureList, knownPolicies, correlationSelections, lineMatrix, premiumByLine, perilCurves, perilMatrix,
	},
	Unasked: "on every exposure list",
	Applies: func(in *compute.Inputs) bool { return in.Has(exposureList) },
	Prepare: prepare,
}

var (
	exposureList = &compute.TableSpec{
		Caption:    "Exposures",
		Also:       []string{"Exposure list", "Locations"},
		Kind:       reader.ExposureList,
		AnyCaption: true,
		Help:       "A row for each insured item.",
		Required:   []*compute.Field{policyField, latitudeField, longitudeField},
		Optional:   []*compute.Field{premiumField, limitField, locationField, lineField, perilField},
	}
	knownPolicies = &compute.TableSpec{
		Caption:  "Known policies",
		Help:     "Policies whose CV ratio is given. They follow the listed ones, or stand alone.",
		Required: []*compute.Field{policyField, knownPremiumField, cvRatioField},
	}
	correlationSelections = &compute.TableSpec{
		Caption:  "Correlation selections",
		Help:     "Two or more points to which the curve is fitted.",
		Required: []*compute.Field{distanceField, correlationField},
		Key:      []*compute.Field{distanceField},
	}
	perilCurves = &compute.TableSpec{
		Caption:  "Perils",
		Help:     "Each peril's share and curve. An empty Kappa or Alpha takes the sheet's.",
		Required: []*compute.Field{perilField},
		Optional: []*compute.Field{shareField, kappaField, alphaField},
		Key:      []*compute.Field{perilField},
	}
	lineMatrix = &compute.TableSpec{
		Caption: "Line correlations",
		Kind:    reader.Matrix,
		Others:  "one column for each line, and a row for each in the first column",
		Help:    "Without it, lines correlate fully.",
		Blank:   [][]string{{"Line"}},
	}
	perilMatrix = &compute.TableSpec{
		Caption: "Peril correlations",
		Kind:    reader.Matrix,
		Others:  "one column for each peril, and a row for each in the first column",
		Help:    "Without it, perils correlate fully.",
		Blank:   [][]string{{"Peril"}},
	}
	premiumByLine = &compute.TableSpec{
		Caption:  "Company premium by line",
		Help:     "The company's mix, for the separate form. Without it, the list's.",
		Required: []*compute.Field{lineField, knownPremiumField},
		Key:      []*compute.Field{lineField},
	}
)
