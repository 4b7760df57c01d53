package premiumasset

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
)

var (
	basicFactorSetting = development.BySegment(&compute.Field{
		Label: "Basic premium factor",
		Type:  compute.Percent,
		Range: compute.AtLeast(0),
		Help:  "Basic premium over standard premium, before tax.",
	})
	conversionSetting = development.BySegment(&compute.Field{
		Label:   "Loss conversion factor",
		Type:    compute.Factor,
		Range:   compute.Above(0).AtMost(10),
		Default: "1",
		Help:    "Loads rateable losses for the expense of settling them.",
	})
	taxSetting = development.BySegment(&compute.Field{
		Label:   "Tax multiplier",
		Type:    compute.Factor,
		Range:   compute.Above(0).AtMost(10),
		Default: "1",
		Help:    "Loads the premium for taxes.",
	})
	lossRatioSetting = development.BySegment(&compute.Field{
		Label: "Expected loss ratio",
		Also:  []string{"ELR"},
		Type:  compute.Ratio,
		Range: compute.Above(0).AtMost(5),
		Help:  "To standard premium.",
	})
	pdldBasisSetting = development.BySegment(
		&compute.Field{
			Label:   "PDLD basis",
			Choices: compute.Choices("empirical", "formula"),
			Default: "empirical",
			Help:    "Which ratio of premium development to loss development comes first where none is selected.",
		})
	averagedSetting = development.BySegment(&compute.Field{
		Label:   "Periods averaged",
		Type:    compute.Count,
		Range:   compute.AtLeast(1),
		Choices: compute.Choices("all"),
		Default: "all",
		Help:    "The latest so many periods, at each adjustment, enter the empirical ratios.",
	})
	firstAgeSetting = retro.MonthsSetting("First adjustment age", 1, "18",
		"The age of the losses at the first adjustment.")
	intervalSetting = retro.MonthsSetting("Adjustment interval", 1, "12", "The time between adjustments.")
	bookingSetting  = retro.MonthsSetting("Premium lag", 0, "9", "How long after its losses an adjustment is booked.")
	tailSetting     = development.BySegment(&compute.Field{
		Label:   "Tail",
		Also:    []string{"Tail factor"},
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Choices: []compute.Choice{{ID: "none", Number: 1}},
		Default: "1",
		Help:    "Loss development after the last adjustment, where the pattern comes from the triangle.",
	})
	interceptSetting = development.BySegment(&compute.Field{
		Label:     "Fitzgibbon intercept",
		Type:      compute.Factor,
		Otherwise: "fitted to Mature years",
		Help:      "K in: premium ratio = K + B × loss ratio.",
	})
	slopeSetting = development.BySegment(&compute.Field{
		Label:     "Fitzgibbon slope",
		Type:      compute.Factor,
		Otherwise: "fitted to Mature years",
		Help:      "B in that line. Give both or neither.",
	})
	businessSetting = development.BySegment(&compute.Field{
		Label:   "Business",
		Choices: compute.Choices("primary", "reinsurance"),
		Default: "primary",
		Help:    "Sets the NAIC's offset: 30% or 15%.",
	})
	premiumChargeSetting = development.BySegment(&compute.Field{
		Label: "Premium risk charge",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The risk-based capital charge before any offset.",
	})
	reserveChargeSetting = development.BySegment(&compute.Field{
		Label: "Reserve risk charge",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The same for reserves.",
	})

	adjustmentColumn = &compute.Field{
		Label: "Adjustment",
		Type:  compute.Count,
		Range: compute.AtLeast(1).AtMost(1000),
		Help:  "1 for the first, 2 for the next, and so on.",
	}
	emergedColumn = &compute.Field{
		Label: "Loss emerged",
		Type:  compute.Percent,
		Help: "The share of ultimate loss that emerges in that period alone. " +
			"Without it, the triangle gives the pattern.",
	}
	cappingColumn = &compute.Field{
		Label: "Loss capping ratio",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "The share of that period's loss that is rateable.",
	}
	chargeColumn = &compute.Field{
		Label: "Insurance charge",
		Type:  compute.Percent,
		Range: compute.AtLeast(-1).AtMost(1),
		Help:  "In its place: the cumulative share of loss lost to the maximum, net of the minimum.",
	}
	eliminationColumn = &compute.Field{
		Label: "Loss elimination ratio",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "With it: the cumulative share lost to the per-accident limit.",
	}
	pdldColumn = &compute.Field{
		Label: "Selected PDLD",
		Type:  compute.Factor,
		Help:  "Premium development over loss development. It beats all else.",
	}
	slopeColumn = &compute.Field{
		Label: "Selected slope",
		Type:  compute.Factor,
		Help:  "The same, net of basic premium.",
	}
	blendColumn = &compute.Field{
		Label: "Fitzgibbon weight",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "In Berry's blend; by default the share of loss still to emerge.",
	}
	adjustmentsTable = &compute.TableSpec{
		Caption:  "Adjustments",
		Many:     true,
		Required: []*compute.Field{adjustmentColumn},
		Optional: []*compute.Field{
			emergedColumn, cappingColumn, chargeColumn, eliminationColumn, pdldColumn, slopeColumn, blendColumn,
			development.SegmentColumn,
		},
		Help: "One row for each retrospective adjustment. The sheet needs this table or the two triangles.",
	}

	standardColumn = &compute.Field{
		Label: "Standard premium",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Before any retrospective adjustment.",
	}
	ultimateLossColumn = &compute.Field{
		Label: "Ultimate loss",
		Also:  []string{"Ultimate losses"},
		Type:  compute.Amount,
		Help:  "For a policy period, by default its loss developed by the pattern, or the expected loss.",
	}
	doneColumn = &compute.Field{
		Label: "Adjustments done",
		Type:  compute.Count,
		Range: compute.AtLeast(0).AtMost(1000),
		Help:  "By default the highest in both triangles.",
	}
	lastLossColumn = &compute.Field{
		Label: "Loss at last adjustment",
		Type:  compute.Amount,
		Help:  "By default the triangle's.",
	}
	lastPremiumColumn = &compute.Field{
		Label: "Premium at last adjustment",
		Type:  compute.Amount,
		Help:  "By default the triangle's.",
	}
	bookedColumn = &compute.Field{
		Label: "Booked premium",
		Type:  compute.Amount,
		Help:  "By default the last in the premium triangle, or else that at the last adjustment.",
	}
	lossReserveColumn = &compute.Field{
		Label: "Loss reserve",
		Type:  compute.Amount,
		Help:  "The period's weight in the reserve offset; by default its future loss.",
	}
	periodsTable = &compute.TableSpec{
		Caption:  "Policy periods",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn},
		Optional: []*compute.Field{
			standardColumn, ultimateLossColumn, doneColumn, lastLossColumn, lastPremiumColumn, bookedColumn,
			lossReserveColumn, development.SegmentColumn,
		},
		Help: "The periods whose asset is wanted. Without it they are the rows of the loss triangle.",
	}

	maturePremiumColumn = &compute.Field{
		Label: "Ultimate premium",
		Type:  compute.Amount,
		Help:  "After the last adjustment.",
	}
	matureTable = &compute.TableSpec{
		Caption:  "Mature years",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn, standardColumn, ultimateLossColumn, maturePremiumColumn},
		Optional: []*compute.Field{development.SegmentColumn},
		Help:     "Three or more closed years, for Fitzgibbon's regression.",
	}
)
