package weathersmoothing

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/rating/internal/column"
	"github.com/exhibit/exhibit/reader"
)

// Method declares weather-smoothing.
var Method = &compute.Method{
	ID:    "weather-smoothing",
	Title: "Weather loss smoothing",
	Question: "What wind, hail or freeze loss ratio should go into a rate indication, so that neither a stormy nor " +
		"a calm run of years swings it?",
	Source: `Curtis Gary Dean, David N. Hafling, Mark S. Wenger and William F. ` +
		`Wilson, "Smoothing Weather Losses: A Two-Sided Percentile Model", 1998.`,
	Params:  []*compute.Field{lowerPercentile, upperPercentile, experienceYears, loadBasis},
	Tables:  []*compute.TableSpec{weatherTable, rangesTable, widthsTable},
	Unasked: "on a table with Year, Earned premium and weather losses or their ratio",
	Applies: func(in *compute.Inputs) bool { return slices.ContainsFunc(in.Peek(weatherTable), isWeatherHistory) },
	Prepare: prepare,
}

var (
	weatherYear = &compute.Field{
		Label: "Year",
		Also:  []string{"Accident year", "Calendar year"},
		Type:  compute.Year,
		Help:  "One row a year, in any order.",
	}
	weatherPremium = &compute.Field{
		Label: "Earned premium",
		Also:  []string{"Premium"},
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The year's premium, which weights its loss ratio.",
	}
	weatherRatio = &compute.Field{
		Label: "Weather loss ratio",
		Also:  []string{"Wind loss ratio", "Hail loss ratio", "Catastrophe loss ratio"},
		Type:  compute.Ratio,
		Help:  "Weather losses over earned premium. Give this or the losses.",
	}
	weatherLosses = &compute.Field{
		Label: "Weather losses",
		Type:  compute.Amount,
		Help:  "The year's weather losses, in the units of the premium.",
		Also: []string{
			"Wind losses", "Hail losses", "Catastrophe losses", "Weather loss", "Wind loss", "Hail loss",
			"Catastrophe loss",
		},
	}
	otherRatio = &compute.Field{
		Label: "Other loss ratio",
		Type:  compute.Ratio,
		Help:  "All other causes. Needed only in the experience years, for the combined loss ratios.",
	}
	otherLosses = &compute.Field{
		Label: "Other losses",
		Also:  []string{"Other loss"},
		Type:  compute.Amount,
		Help:  "The same as an amount.",
	}
	weatherSegment = &compute.Field{
		Label: "Segment",
		Also:  []string{"State", "Line", "Territory"},
		Help:  "A state or a line. Each is smoothed by itself.",
	}

	lowerPercentile = &compute.Field{
		Label:   "Lower percentile",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "33%",
		Help:    "Calmer years are raised to the loss ratio at this percentile. 0% gives the usual one-sided cap.",
	}
	upperPercentile = &compute.Field{
		Label:   "Upper percentile",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "67%",
		Help:    "Stormier years are lowered to the loss ratio at this percentile.",
	}
	experienceYears = &compute.Field{
		Label:   "Experience years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1),
		Default: "5",
		Help:    "How many of the latest years the indication rests on.",
	}
	loadBasis = &compute.Field{
		Label:   "Load basis",
		Choices: compute.Choices("premium", "simple"),
		Default: "premium",
		Help:    "Whether the load weights the years by premium or equally.",
	}
	rangeLower = &compute.Field{
		Label: "Lower percentile",
		Type:  compute.Percent,
		Range: input.ZeroToOne,
		Help:  "The foot of a range to compare.",
	}
	rangeUpper = &compute.Field{
		Label: "Upper percentile",
		Type:  compute.Percent,
		Range: input.ZeroToOne,
		Help:  "Its top.",
	}
	fitWidth = &compute.Field{
		Label: "Width",
		Type:  compute.Percent,
		Range: compute.AtLeast(0),
		Help:  "A span of loss ratio from the lower bound to the upper.",
	}

	weatherTable = &compute.TableSpec{
		Caption:    "Weather history",
		Needed:     true,
		AnyCaption: true,
		Accept:     isWeatherHistory,
		Help:       "Premium and weather losses for as many years as there are.",
		Required:   []*compute.Field{weatherYear, weatherPremium},
		Optional:   []*compute.Field{weatherRatio, weatherLosses, otherRatio, otherLosses, weatherSegment},
		Key:        []*compute.Field{weatherSegment, weatherYear},
	}
	rangesTable = &compute.TableSpec{
		Caption:  "Ranges",
		Help:     "Pairs of percentiles to compare, in place of eight from 0–100 to 50–50.",
		Required: []*compute.Field{rangeLower, rangeUpper},
		Key:      []*compute.Field{rangeLower, rangeUpper},
	}
	widthsTable = &compute.TableSpec{
		Caption:  "Widths",
		Help:     "Widths for which to find the best bounds, in place of seven from 0 to 40%.",
		Required: []*compute.Field{fitWidth},
		Key:      []*compute.Field{fitWidth},
	}
)

// isWeatherHistory leaves alone a claim list, and a panel of risks that merely shows its weather losses.
func isWeatherHistory(t *reader.Table) bool {
	panel := t.Kind == reader.Panel && column.Any(t, "Risk", "Class", "Account", "Company") &&
		column.Any(t, "Losses", "Loss", "Claims", "Ratio")
	return column.Headed(t, weatherRatio, weatherLosses) != nil && !column.ListsClaims(t) && !panel
}
