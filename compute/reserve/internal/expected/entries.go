package expected

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

var (
	// YourLossRatio is the entry for an origin's expected loss ratio.
	YourLossRatio = &compute.EntryField{
		Field: &compute.Field{
			Label: "Your loss ratio",
			Type:  compute.Ratio,
			Range: development.LossRatioSetting.Plain.Range,
			Help:  "The origin's expected loss ratio, or on exposure its loss cost.",
		},
		For: development.PremiumTable,
	}
	yourLossCost = &compute.EntryField{
		Field: &compute.Field{Label: YourLossRatio.Field.Label, Type: compute.Amount, Range: compute.AtLeast(0)},
		For:   development.PremiumTable,
	}
)

// selectRatios lets an entry beat the input's expected loss ratio, and that one carried forward.
func (b *Basis) selectRatios(entries func(*compute.EntryField) *compute.Entries, carry *development.Carry) {
	field := YourLossRatio
	if b.onExposure {
		field = yourLossCost
	}
	b.ratioEntries = entries(field)
	b.standing = slices.Clone(b.Exposures)
	for i, o := range b.Triangle.Origins {
		x := &b.Exposures[i]
		if !(x.Premium.Float() > 0) {
			continue
		}
		j := development.Judgment{Place: development.Place{Kind: development.OfLossRatio, Origin: o.String()}}
		if carried, ok := carriedRatio(carry, b.Segment, j.Place); ok && x.LossRatio.IsNull() {
			j.Made, j.Entered, j.Origin = carried.Made, carried.Entered, carried.Origin
			x.LossRatio = compute.Num(carried.Value.Float())
			b.standing[i].LossRatio = x.LossRatio
		} else if x.RatioIsGeneral {
			j.Origin = development.AllOrigins
		}
		if e := b.ratioEntries.Get(b.Segment.EntryKey(o.String())...); e.Given {
			j = development.Judgment{Place: development.Place{Kind: j.Kind, Origin: o.String()}, Entered: true}
			x.LossRatio = compute.Num(e.Number)
		}
		j.Value = x.LossRatio
		listed := slices.ContainsFunc(b.Ratios, func(old development.Judgment) bool { return old.Place == j.Place })
		if j.Value.IsNumber() && !listed {
			b.Ratios = append(b.Ratios, j)
		}
	}
}

func carriedRatio(
	carry *development.Carry,
	seg *development.Segment,
	at development.Place,
) (development.Judgment, bool) {
	if j, ok := carry.At(seg, at); ok {
		return j, true
	}
	at.Origin = development.AllOrigins
	return carry.At(seg, at)
}

// RatioEntry is the entry cell for the expected loss ratio of origin i; null if the origin has no premium.
func (b *Basis) RatioEntry(i int) compute.Value {
	if !(b.Exposures[i].Premium.Float() > 0) {
		return compute.Null()
	}
	return b.ratioEntries.Cell(b.Segment.EntryKey(b.Triangle.Origins[i].String())...)
}
