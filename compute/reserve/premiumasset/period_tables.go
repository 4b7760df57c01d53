package premiumasset

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
)

// byPeriod adds a table with a row for each policy period, and a total for each line that has any.
func (x *exhibits) byPeriod(id, title string, columns ...exhibit.Column[period]) *development.Segmented {
	key := retro.PeriodKey(func(p period) string { return p.name })
	t := development.NewTable(x.Exhibits, id, title, slices.Insert(columns, 0, key)...)
	for _, l := range x.lines {
		if l.periods == nil {
			continue
		}
		t.Add(l.Segment, l.periods...)
		t.AddTotal(l.Segment)
		for _, c := range t.Columns { // a sum with a part missing would mislead
			if c.Total == compute.Sum && slices.ContainsFunc(t.Of(l.Segment).Values(c.ID), compute.Value.IsNull) {
				t.SetTotal(l.Segment, c.ID, compute.Null())
			}
		}
	}
	return t.Segmented
}

// assetOn is the asset if the ultimate premium is the given one.
func (p period) assetOn(premium float64) float64 { return premium - p.booked.Float() }

func (p period) asset() float64 { return p.assetOn(p.Ultimate) }

func (p period) ultimateLoss() compute.Value {
	formula := "comparison.standard_premium * " + planTerm("expected_loss_ratio")
	if p.done > 0 {
		last := min(p.done, len(p.line.Ratios))
		formula = fmt.Sprintf("loss_at_last_adjustment / ratios[adjustment = %d].cumulative_emerged", last)
	}
	return orElse(p.ultimate, compute.Num(p.UltimateLoss).Is(formula))
}

func (p period) cpdld() compute.Value {
	if p.done >= len(p.line.Ratios) {
		return compute.Num(p.CPDLD).Fixed()
	}
	return compute.Num(p.CPDLD)
}

func (p period) enhanced() compute.Value {
	if p.done > 0 {
		return compute.Num(p.Enhanced)
	}
	return compute.Num(p.Enhanced).Is(planTerm("intercept") +
		" * comparison.standard_premium + ratios[adjustment = 1].cumulative_slope * ultimate_loss")
}

func (p period) blended() compute.Value {
	if p.done > 0 {
		return compute.Num(p.Blended)
	}
	return compute.Num(p.Blended).Is("fitzgibbon_premium")
}

func (x *exhibits) addAsset() {
	x.asset = x.byPeriod("asset", "The premium asset by policy period",
		exhibit.Count("adjustments_done", "Adjustments done", func(p period) int { return p.done }),
		exhibit.Amount("ultimate_loss", "Ultimate loss", period.ultimateLoss).Summed().
			Noted("As given; otherwise the loss over the share emerged, or before any adjustment the expected loss."),
		exhibit.Amount("loss_at_last_adjustment", "Loss at last adjustment",
			func(p period) compute.Value { return p.loss }).Summed(),
		exhibit.Amount("future_loss", "Future loss", func(p period) float64 { return p.FutureLoss }).
			Is("ultimate_loss - loss_at_last_adjustment").Summed(),
		exhibit.Factor("cpdld", "CPDLD", period.cpdld).Is("ratios[adjustment = adjustments_done + 1].cpdld").
			Worded("the cumulative ratio of the next adjustment; 0 once the plans have closed"),
		exhibit.Amount("future_premium", "Future premium", func(p period) float64 { return p.CPDLD * p.FutureLoss }).
			Is("future_loss * cpdld").Summed(),
		exhibit.Amount("premium_at_last_adjustment", "Premium at last adjustment",
			func(p period) compute.Value { return p.premium }).Summed(),
		exhibit.Amount("ultimate_premium", "Ultimate premium", func(p period) float64 { return p.Ultimate }).
			Is("premium_at_last_adjustment + future_premium").Summed(),
		exhibit.Amount("booked_premium", "Booked premium", func(p period) compute.Value { return p.booked }).Summed(),
		exhibit.Amount("asset", "Asset", period.asset).Is("ultimate_premium - booked_premium").Summed().
			Noted("A negative asset is return premium owed."),
		exhibit.Amount("enhanced_premium", "Enhanced premium", period.enhanced).
			Is("ultimate_premium").Summed().Unprinted(),
		exhibit.Amount("enhanced_asset", "Enhanced asset", func(p period) float64 { return p.assetOn(p.Enhanced) }).
			Is("enhanced_premium - booked_premium").Summed().
			Worded("the asset with basic premium kept apart from the losses, "+
				"which differs only before the first adjustment"))
}

func (x *exhibits) addComparison() {
	isAdjusted := func(p period) bool { return p.done > 0 }
	x.comparison = x.byPeriod("comparison", "Actual against expected, and the asset by other methods",
		exhibit.Amount("standard_premium", "Standard premium", func(p period) compute.Value { return p.standard }).
			Summed(),
		exhibit.Typed("reported_loss_ratio", "Reported loss ratio", share,
			func(p period) float64 { return p.loss.Float() / p.standard.Float() }).
			Is("asset.loss_at_last_adjustment / standard_premium").Where(isAdjusted),
		exhibit.Typed("expected_premium_ratio", "Expected premium ratio", share,
			func(p period) float64 { return p.ExpectedRatio }).
			Noted("What the reported loss should have brought. "+
				"A gap moves the start of the next segment, never its slope."),
		exhibit.Typed("actual_premium_ratio", "Actual premium ratio", share,
			func(p period) float64 { return p.premium.Float() / p.standard.Float() }).
			Is("asset.premium_at_last_adjustment / standard_premium").Where(isAdjusted),
		exhibit.Amount("pdld_asset", "PDLD asset", period.asset).Is("asset.asset").Summed(),
		exhibit.Amount("fitzgibbon_premium", "Fitzgibbon premium", func(p period) float64 { return p.Fitzgibbon }).
			Is(planTerm("fitzgibbon_intercept")+" * standard_premium + "+
				planTerm("fitzgibbon_slope")+" * asset.ultimate_loss").Summed().Unprinted(),
		exhibit.Amount("fitzgibbon_asset", "Fitzgibbon asset", func(p period) float64 {
			return p.assetOn(p.Fitzgibbon)
		}).
			Is("fitzgibbon_premium - asset.booked_premium").Summed().
			Worded("his intercept × standard premium + his slope × ultimate loss, less booked premium"),
		exhibit.Amount("development_premium", "Developed premium", func(p period) float64 { return p.Development }).
			Summed().Unprinted(),
		exhibit.Amount("development_asset", "Development asset",
			func(p period) float64 { return p.assetOn(p.Development) }).
			Is("development_premium - asset.booked_premium").Summed().
			Worded("the premium at the last adjustment, developed to the last one, less booked premium"),
		exhibit.Typed("fitzgibbon_weight", "Weight on Fitzgibbon", share, func(p period) float64 { return p.Weight }),
		exhibit.Amount("blended_premium", "Blended premium", period.blended).
			Is("fitzgibbon_weight * fitzgibbon_premium + (1 - fitzgibbon_weight) * development_premium").
			Summed().Unprinted(),
		exhibit.Amount("blended_asset", "Blended asset", func(p period) float64 { return p.assetOn(p.Blended) }).
			Is("blended_premium - asset.booked_premium").Summed().
			Worded("the Fitzgibbon and development assets, by that weight"))
	x.comparison.Note("The paper names Berry's blend without defining its second method or its weights. " +
		"Premium development stands in for the one, and unless weights are given, " +
		"the share of loss still to emerge for the other.")
}

// matureYear is a row of the table mature_years.
type matureYear struct {
	name                    string
	standard, loss, premium compute.Entry
	line                    Fitzgibbon
}

func (y matureYear) fitted() float64 {
	return y.line.Intercept + y.line.Slope*y.loss.Number/y.standard.Number
}

func (x *exhibits) addMatureYears() {
	t := development.NewTable(x.Exhibits, "mature_years", "Fitzgibbon's line on the mature years",
		retro.PeriodKey(func(y matureYear) string { return y.name }),
		exhibit.Amount("standard_premium", "Standard premium", func(y matureYear) compute.Entry { return y.standard }),
		exhibit.Amount("ultimate_loss", "Ultimate loss", func(y matureYear) compute.Entry { return y.loss }),
		exhibit.Amount("ultimate_premium", "Ultimate premium", func(y matureYear) compute.Entry { return y.premium }),
		exhibit.Typed("loss_ratio", "Loss ratio", share,
			func(y matureYear) float64 { return y.loss.Number / y.standard.Number }).
			Is("ultimate_loss / standard_premium"),
		exhibit.Typed("premium_ratio", "Premium ratio", share,
			func(y matureYear) float64 { return y.premium.Number / y.standard.Number }).
			Is("ultimate_premium / standard_premium"),
		exhibit.Typed("fitted", "On the line", share, matureYear.fitted).
			Is(planTerm("fitzgibbon_intercept")+" + "+planTerm("fitzgibbon_slope")+" * loss_ratio").
			Worded("his intercept + his slope × the loss ratio"))
	for _, l := range x.lines {
		for _, row := range l.mature {
			t.Add(l.Segment, matureYear{
				name:     row.Get(development.OriginColumn).Text(),
				standard: row.Get(standardColumn),
				loss:     row.Get(ultimateLossColumn),
				premium:  row.Get(maturePremiumColumn),
				line:     l.fitzgibbon,
			})
		}
	}
}
