package premiumasset

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/reader"
)

// study is the lines of one business, with what is doubtful in them.
type study struct {
	lines    []*line // beside Set.Series
	findings development.Findings
}

// line is one segment's plan, periods and mature years, with the cells that they came from.
type line struct {
	*development.Series
	*RetroRatios
	basicFactor, conversion, tax, lossRatio compute.Entry
	rows                                    []*development.Row // of Adjustments
	losses, premiums                        adjusted
	periods                                 []period

	mature           []*development.Row
	fitzgibbon       Fitzgibbon
	intercept, slope compute.Entry // of that line, where it is typed

	premiumCharge, reserveCharge compute.Entry
	reinsurance                  bool
}

// lineReader reads the lines of one workbook.
type lineReader struct {
	in                           *compute.Inputs
	book                         *development.Book
	settings                     *development.Settings
	adjustments, periods, mature *development.Side
	findings                     *development.Findings
	thin                         error // why a method that runs unasked is left out
}

func (r *lineReader) read(series *development.Series) *line {
	l := &line{Series: series}
	get := func(s *development.Setting) compute.Entry { return r.settings.Get(s, series) }
	l.basicFactor = get(basicFactorSetting)
	l.conversion = get(conversionSetting)
	l.tax = get(taxSetting)
	l.lossRatio = get(lossRatioSetting)
	l.premiumCharge = get(premiumChargeSetting)
	l.reserveCharge = get(reserveChargeSetting)
	l.reinsurance = get(businessSetting).Word == "reinsurance"
	plan := RetroPlan{
		BasicPremiumFactor:   l.basicFactor.Number,
		LossConversionFactor: l.conversion.Number,
		TaxMultiplier:        l.tax.Number,
		ExpectedLossRatio:    l.lossRatio.Number,
		FormulaFirst:         get(pdldBasisSetting).Word == "formula",
	}
	l.losses = r.byAdjustment(series, series.Reported(), false)
	l.premiums = r.byAdjustment(series, r.book.Beside(r.in, series, development.BookedPremium), true)
	plan.Losses = l.losses.rows(l.losses.Grid)
	plan.Premiums = l.premiums.rows(cmp.Or(l.losses.Grid, l.premiums.Grid))
	plan.PeriodsAveraged = r.settings.GetIf(plan.Losses != nil && plan.Premiums != nil, averagedSetting, series).Int()
	if r.in.Err() == nil {
		r.readAdjustments(l, &plan)
	}
	if r.in.Err() != nil {
		return l
	}
	if math.IsNaN(plan.Adjustments[0].LossEmerged) {
		plan.Tail = get(tailSetting).Number
	}
	var err error
	l.RetroRatios, err = plan.Select()
	if err != nil {
		r.in.Missing("%v", err)
		return l
	}
	r.readPeriods(l)
	r.readFitzgibbon(l)
	return l
}

// lacks refuses an input that the method cannot do without, or leaves the method out if it runs unasked.
func (r *lineReader) lacks(f *reader.Fault) {
	if r.in.Asked() {
		r.in.Refuse(f)
	} else if r.thin == nil {
		r.thin = errors.New(f.Error()) // the words, without the power to refuse the file
	}
}

// strongest keeps, for each key, the row that names the segment most closely. It refuses a repeat.
func (r *lineReader) strongest(rows []*development.Row, key *compute.Field) (kept []*development.Row) {
	at := map[string]int{}
	for _, row := range rows {
		e := row.Get(key)
		switch i, seen := at[e.Text()]; {
		case !seen:
			at[e.Text()] = len(kept)
			kept = append(kept, row)
		case kept[i].Rank() == row.Rank():
			r.in.Refuse(e.Faultf("%s %s is repeated from %s; keep one of the rows", key.Label, e.Text(),
				kept[i].Get(key).Cell.At))
		default:
			kept[i] = row
		}
	}
	return kept
}

func (r *lineReader) readAdjustments(l *line, plan *RetroPlan) {
	l.rows = r.strongest(r.adjustments.For(l.Segment), adjustmentColumn)
	slices.SortFunc(l.rows, func(a, b *development.Row) int {
		return a.Get(adjustmentColumn).Int() - b.Get(adjustmentColumn).Int()
	})
	patterned := slices.ContainsFunc(l.rows, func(row *development.Row) bool { return row.Get(emergedColumn).Given })
	sum := 0.0
	for j, row := range l.rows {
		number, emerged := row.Get(adjustmentColumn), row.Get(emergedColumn)
		sum += emerged.Number
		switch {
		case number.Int() != j+1:
			r.in.Refuse(number.Faultf("adjustment %d is missing; number the adjustments 1, 2, 3 with no gaps", j+1))
			return
		case patterned && !emerged.Given:
			r.in.Refuse(emerged.Faultf(
				"Loss emerged is given for some adjustments only; fill in every row, or empty the column"))
		case sum > 1.001+1e-12:
			r.in.Refuse(emerged.Faultf(
				"the shares add to %s by this row; type the share that emerges in each period, not the cumulative one",
				compute.Ratio.Digits(1).Prose(sum)))
			return
		}
		figure := func(f *compute.Field) float64 { return row.Get(f).Number }
		plan.Adjustments = append(plan.Adjustments, Adjustment{
			LossEmerged:      emerged.Number,
			CappingRatio:     figure(cappingColumn),
			InsuranceCharge:  figure(chargeColumn),
			EliminationRatio: figure(eliminationColumn),
			SelectedPDLD:     figure(pdldColumn),
			SelectedSlope:    figure(slopeColumn),
			FitzgibbonWeight: figure(blendColumn),
		})
		net := row.Get(slopeColumn).Or(row.Get(cappingColumn)).Or(row.Get(chargeColumn)).Or(row.Get(eliminationColumn))
		if j == 0 && net.Given && l.basicFactor.Given && !l.lossRatio.Given {
			r.in.Refuse(net.Faultf("the basic premium cannot be added to the first adjustment's ratio without an " +
				"expected loss ratio; add the parameter Expected loss ratio"))
		}
	}
	if !patterned && l.losses.Grid == nil {
		r.in.Refuse(reader.Faultf(l.Table.At,
			"nothing says how the losses emerge; fill in Loss emerged, or add a triangle captioned Cumulative "+
				"reported losses"))
	}
	if patterned && len(l.losses.ages) > len(l.rows) {
		r.findings.Add("The loss triangle has more adjustments than Loss emerged covers%s. "+
			"No loss is taken to emerge at the later ones.", l.Segment, "")
	}
	for none := math.NaN(); len(plan.Adjustments) < max(1, len(l.losses.ages)); {
		plan.Adjustments = append(plan.Adjustments, Adjustment{
			LossEmerged:      none,
			CappingRatio:     none,
			InsuranceCharge:  none,
			EliminationRatio: none,
			SelectedPDLD:     none,
			SelectedSlope:    none,
			FitzgibbonWeight: none,
		})
	}
}

func (r *lineReader) readFitzgibbon(l *line) {
	intercept := r.settings.Get(interceptSetting, l.Series)
	slope := r.settings.Get(slopeSetting, l.Series)
	l.intercept, l.slope = intercept, slope
	l.fitzgibbon = Fitzgibbon{Intercept: intercept.Number, Slope: slope.Number, RSquared: math.NaN()}
	if intercept.Given != slope.Given {
		r.in.Refuse(intercept.Or(slope).
			Faultf("Fitzgibbon's line needs both Fitzgibbon intercept and Fitzgibbon slope; add the other, or " +
				"remove this row"))
	}
	var losses, premiums []float64
	l.mature = r.strongest(r.mature.For(l.Segment), development.OriginColumn)
	for _, row := range l.mature {
		standard := row.Get(standardColumn)
		if standard.Number == 0 {
			r.in.Refuse(
				standard.Faultf("a mature year needs a standard premium above 0; correct it, or remove the row"))
		}
		losses = append(losses, row.Get(ultimateLossColumn).Number/standard.Number)
		premiums = append(premiums, row.Get(maturePremiumColumn).Number/standard.Number)
	}
	switch {
	case l.mature == nil || r.in.Err() != nil:
	case len(l.mature) < 3:
		r.in.Refuse(l.mature[0].Rows.Faultf(
			"Fitzgibbon's regression needs at least 3 mature years, not %d; add more, or remove the table",
			len(l.mature)))
	case !intercept.Given:
		var err error
		l.fitzgibbon, err = FitFitzgibbon(losses, premiums)
		if err != nil {
			r.findings.Add("The mature years all have one loss ratio%s, so Fitzgibbon's line cannot be fitted.",
				l.Segment, "")
		}
	}
}
