package premiumasset

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/reader"
)

func optionalColumn(label string, t compute.Type, r compute.Range, help string) *compute.Field {
	return &compute.Field{Label: label, Type: t, Range: r, Help: help}
}

var (
	basicFactorSetting = retro.SegmentSetting("Basic premium factor", compute.Percent, retro.NotNegative, "", "Basic premium over standard premium, before tax.")
	conversionSetting  = retro.SegmentSetting("Loss conversion factor", compute.Factor, compute.Above(0).AtMost(10), "1", "Loads rateable losses for the expense of settling them.")
	taxSetting         = retro.SegmentSetting("Tax multiplier", compute.Factor, compute.Above(0).AtMost(10), "1", "Loads the premium for taxes.")
	retroRatioSetting  = development.BySegment(&compute.Field{Label: "Expected loss ratio", Also: []string{"ELR"}, Type: compute.Ratio, Range: compute.Above(0).AtMost(5), Help: "To standard premium."})
	pdldBasisSetting   = development.BySegment(&compute.Field{Label: "PDLD basis", Choices: compute.Choices("empirical", "formula"), Default: "empirical",
		Help: "Which ratio of premium development to loss development comes first where none is selected."})
	averagedSetting = development.BySegment(&compute.Field{Label: "Periods averaged", Type: compute.Count, Range: compute.AtLeast(1), Choices: compute.Choices("all"), Default: "all",
		Help: "The latest so many periods, at each adjustment, enter the empirical ratios."})
	firstAgeSetting  = retro.MonthsSetting("First adjustment age", 1, "18", "The age of the losses at the first adjustment.")
	intervalSetting  = retro.MonthsSetting("Adjustment interval", 1, "12", "The time between adjustments.")
	bookingSetting   = retro.MonthsSetting("Premium lag", 0, "9", "How long after its losses an adjustment is booked.")
	retroTailSetting = development.BySegment(&compute.Field{Label: "Tail", Also: []string{"Tail factor"}, Type: compute.Factor, Range: compute.Above(0), Choices: []compute.Choice{{ID: "none", Number: 1}}, Default: "1",
		Help: "Loss development after the last adjustment, where the pattern comes from the triangle."})
	interceptSetting = development.BySegment(&compute.Field{Label: "Fitzgibbon intercept", Type: compute.Factor, Otherwise: "fitted to Mature years", Help: "K in: premium ratio = K + B × loss ratio."})
	slopeSetting     = development.BySegment(&compute.Field{Label: "Fitzgibbon slope", Type: compute.Factor, Otherwise: "fitted to Mature years", Help: "B in that line. Give both or neither."})
	businessSetting  = development.BySegment(&compute.Field{Label: "Business", Choices: compute.Choices("primary", "reinsurance"), Default: "primary", Help: "Sets the NAIC's offset: 30% or 15%."})
	chargeSettings   = [2]*development.Setting{
		retro.SegmentSetting("Premium risk charge", compute.Amount, retro.NotNegative, "", "The risk-based capital charge before any offset."),
		retro.SegmentSetting("Reserve risk charge", compute.Amount, retro.NotNegative, "", "The same for reserves.")}

	adjustmentColumn  = optionalColumn("Adjustment", compute.Count, compute.AtLeast(1).AtMost(1000), "1 for the first, 2 for the next, and so on.")
	emergedColumn     = optionalColumn("Loss emerged", compute.Percent, retro.AnyFigure, "The share of ultimate loss that emerges in that period alone. Without it, the triangle gives the pattern.")
	cappingColumn     = optionalColumn("Loss capping ratio", compute.Percent, retro.ZeroToOne, "The share of that period's loss that is rateable.")
	chargeColumn      = optionalColumn("Insurance charge", compute.Percent, compute.AtLeast(-1).AtMost(1), "In its place: the cumulative share of loss lost to the maximum, net of the minimum.")
	eliminationColumn = optionalColumn("Loss elimination ratio", compute.Percent, retro.ZeroToOne, "With it: the cumulative share lost to the per-accident limit.")
	pdldColumn        = optionalColumn("Selected PDLD", compute.Factor, retro.AnyFigure, "Premium development over loss development. It beats all else.")
	slopeColumn       = optionalColumn("Selected slope", compute.Factor, retro.AnyFigure, "The same, net of basic premium.")
	blendColumn       = optionalColumn("Fitzgibbon weight", compute.Percent, retro.ZeroToOne, "In Berry's blend; by default the share of loss still to emerge.")
	adjustmentsTable  = &compute.TableSpec{Caption: "Adjustments", Many: true, Required: []*compute.Field{adjustmentColumn},
		Optional: []*compute.Field{emergedColumn, cappingColumn, chargeColumn, eliminationColumn, pdldColumn, slopeColumn, blendColumn, development.SegmentColumn},
		Help:     "One row for each retrospective adjustment. The sheet needs this table or the two triangles."}

	standardColumn     = optionalColumn("Standard premium", compute.Amount, retro.NotNegative, "Before any retrospective adjustment.")
	ultimateLossColumn = &compute.Field{Label: "Ultimate loss", Also: []string{"Ultimate losses"}, Type: compute.Amount, Help: "For a policy period, by default its loss developed by the pattern, or the expected loss."}
	doneColumn         = optionalColumn("Adjustments done", compute.Count, compute.AtLeast(0).AtMost(1000), "By default the highest in both triangles.")
	lastLossColumn     = optionalColumn("Loss at last adjustment", compute.Amount, retro.AnyFigure, "By default the triangle's.")
	lastPremiumColumn  = optionalColumn("Premium at last adjustment", compute.Amount, retro.AnyFigure, "By default the triangle's.")
	bookedColumn       = optionalColumn("Booked premium", compute.Amount, retro.AnyFigure, "By default the last in the premium triangle, or else that at the last adjustment.")
	lossReserveColumn  = optionalColumn("Loss reserve", compute.Amount, retro.AnyFigure, "The period's weight in the reserve offset; by default its future loss.")
	periodsTable       = &compute.TableSpec{Caption: "Policy periods", Many: true, Required: []*compute.Field{development.OriginColumn},
		Optional: []*compute.Field{standardColumn, ultimateLossColumn, doneColumn, lastLossColumn, lastPremiumColumn, bookedColumn, lossReserveColumn, development.SegmentColumn},
		Help:     "The periods whose asset is wanted. Without it they are the rows of the loss triangle."}

	maturePremiumColumn = optionalColumn("Ultimate premium", compute.Amount, retro.AnyFigure, "After the last adjustment.")
	matureTable         = &compute.TableSpec{Caption: "Mature years", Many: true, Required: []*compute.Field{development.OriginColumn, standardColumn, ultimateLossColumn, maturePremiumColumn},
		Optional: []*compute.Field{development.SegmentColumn}, Help: "Three or more closed years, for Fitzgibbon's regression."}
)

// Method gives the premium still to come on retrospectively rated policies.
var Method = &compute.Method{
	ID:       "premium-asset",
	Title:    "Retrospective premium asset",
	Question: "How much more premium, or return premium, will retrospectively rated policies bring as their losses develop, and how far does that offset underwriting risk?",
	Source:   retro.Feldblum,
	Params: slices.Concat(development.Fields(basicFactorSetting, conversionSetting, taxSetting, retroRatioSetting, pdldBasisSetting, averagedSetting, firstAgeSetting, intervalSetting,
		bookingSetting, retroTailSetting, interceptSetting, slopeSetting, businessSetting, chargeSettings[0], chargeSettings[1]), development.DataParams()),
	Tables: append([]*compute.TableSpec{adjustmentsTable, periodsTable, matureTable}, retro.RetroTables("Cumulative reported losses",
		"By policy period, with a second triangle captioned Cumulative booked premium. Headers are months, or 1, 2, 3 for the adjustments.", false)...),
	Unasked: "on triangles of booked premium and incurred losses, with a table Adjustments, Policy periods or Mature years",
	Applies: func(in *compute.Inputs) bool {
		if !in.Has(adjustmentsTable) && !in.Has(periodsTable) && !in.Has(matureTable) {
			return false
		}
		book, sets, err := development.ReadRetrospective(in)
		return err != nil || len(sets) > 0 && book.Has(development.BookedPremium)
	},
	Prepare: preparePremiumAsset,
}

// retroLine is one segment's plan, periods and mature years, with the cells that they came from.
type retroLine struct {
	*development.Series
	*RetroRatios
	terms       [4]compute.Entry // the basic premium factor, conversion factor, tax multiplier and expected loss ratio
	rows        []*development.Row
	losses      adjusted
	premiums    adjusted
	periods     []retroPeriod
	mature      []*development.Row
	line        retro.Fitzgibbon
	typedLine   [2]compute.Entry
	charges     [2]compute.Entry
	reinsurance bool
}

// retroReader reads the lines of one workbook.
type retroReader struct {
	in                           *compute.Inputs
	book                         *development.Book
	settings                     *development.Settings
	adjustments, periods, mature *development.Side
	findings                     *development.Findings
	thin                         error // why a method that runs unasked is left out
}

func preparePremiumAsset(in *compute.Inputs) (compute.Calculation, error) {
	book, sets, err := development.ReadRetrospective(in)
	if err != nil {
		return nil, err
	}
	if len(sets) == 0 {
		if !in.Has(adjustmentsTable) {
			in.Missing("premium-asset has no pattern of losses; add a table captioned Adjustments with Loss emerged, or a triangle captioned Cumulative reported losses")
			return nil, in.Err()
		}
		var set *development.Set
		book, set = book.WithoutLosses(in.Peek(adjustmentsTable)[0], segmentsNamed(in, adjustmentsTable, periodsTable, matureTable))
		sets = append(sets, set)
	}
	r := &retroReader{in: in, book: book, settings: book.Settings(in), adjustments: book.Side(in, adjustmentsTable), periods: book.Side(in, periodsTable), mature: book.Side(in, matureTable)}
	if err := in.Err(); err != nil {
		return nil, err
	}
	all := make([]*assetExhibits, len(sets))
	for i, set := range sets {
		all[i] = &assetExhibits{Exhibits: development.Exhibits{Set: set}}
		for _, series := range set.Series {
			if r.findings = &all[i].findings; in.Err() == nil {
				all[i].lines = append(all[i].lines, r.read(series))
			}
		}
	}
	if in.Err() == nil && r.thin != nil {
		return nil, r.thin
	}
	return func(run *compute.Run) error {
		for _, x := range all {
			x.write(run)
		}
		return nil
	}, in.Err()
}

func segmentsNamed(in *compute.Inputs, specs ...*compute.TableSpec) (names []string) {
	for _, spec := range specs {
		for _, rows := range in.Tables(spec) {
			for row := range rows.Len() {
				if e := rows.Get(row, development.SegmentColumn); e.Given && reader.Key(e.Text()) != "all" {
					names = append(names, e.Text())
				}
			}
		}
	}
	return names
}

func (r *retroReader) read(series *development.Series) *retroLine {
	l := &retroLine{Series: series}
	get := func(s *development.Setting) compute.Entry { return r.settings.Get(s, series) }
	l.terms = [4]compute.Entry{get(basicFactorSetting), get(conversionSetting), get(taxSetting), get(retroRatioSetting)}
	l.charges, l.reinsurance = [2]compute.Entry{get(chargeSettings[0]), get(chargeSettings[1])}, get(businessSetting).Word == "reinsurance"
	plan := RetroPlan{BasicPremiumFactor: l.terms[0].Number, LossConversionFactor: l.terms[1].Number, TaxMultiplier: l.terms[2].Number, ExpectedLossRatio: l.terms[3].Number,
		FormulaFirst: get(pdldBasisSetting).Word == "formula"}
	l.losses, l.premiums = r.byAdjustment(series, series.Reported(), false), r.byAdjustment(series, r.book.Beside(r.in, series, development.BookedPremium), true)
	plan.Losses, plan.Premiums = l.losses.rows(l.losses.Grid), l.premiums.rows(terse.Pick(l.losses.Grid != nil, l.losses.Grid, l.premiums.Grid))
	plan.PeriodsAveraged = r.settings.GetIf(plan.Losses != nil && plan.Premiums != nil, averagedSetting, series).Int()
	if r.in.Err() != nil {
		return l
	}
	if r.readAdjustments(l, &plan); r.in.Err() != nil {
		return l
	}
	if math.IsNaN(plan.Adjustments[0].LossEmerged) {
		plan.Tail = get(retroTailSetting).Number
	}
	var err error
	if l.RetroRatios, err = plan.Select(); err != nil {
		r.in.Missing("%v", err)
		return l
	}
	r.readPeriods(l)
	r.readFitzgibbon(l)
	return l
}

// adjusted is a triangle with the age, in months, at which each adjustment reads it.
type adjusted struct {
	*development.Grid
	ages []int
}

func (a adjusted) at(origin string, adjustment int) compute.Value {
	if adjustment > len(a.ages) {
		return compute.Null()
	}
	return a.At(origin, a.ages[adjustment-1])
}

// rows gives the amounts by adjustment, for the origins of a triangle.
func (a adjusted) rows(origins *development.Grid) (rows [][]float64) {
	if a.Grid == nil {
		return nil
	}
	names := slices.Clone(origins.Names)
	for _, name := range a.Names {
		if origins.Row(name) < 0 {
			names = append(names, name)
		}
	}
	for _, name := range names {
		row := make([]float64, len(a.ages))
		for j := range row {
			row[j] = a.at(name, j+1).Float()
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *retroReader) byAdjustment(series *development.Series, g *development.Grid, premium bool) adjusted {
	if g == nil {
		return adjusted{}
	}
	if g.Numbered(r.in) {
		r.in.Note("The headers 1, 2 and so on of %q are taken as the numbers of the adjustments.", g.Source.Label)
		return adjusted{Grid: g, ages: g.Ages}
	}
	first, interval := r.settings.Get(firstAgeSetting, series).Int(), max(1, r.settings.Get(intervalSetting, series).Int())
	if premium {
		first += r.settings.Get(bookingSetting, series).Int()
	}
	a, filled := adjusted{Grid: g}, 0
	for age := first; age < g.Ages[len(g.Ages)-1]+interval; age += interval {
		if a.ages = append(a.ages, age); slices.ContainsFunc(g.Names, func(name string) bool { return g.At(name, age).IsNumber() }) {
			filled = len(a.ages)
		}
	}
	if a.ages = a.ages[:filled]; filled == 0 {
		r.lacks(reader.Faultf(g.HeaderAt(g.Ages[0]), "no column of %q falls on an adjustment, at %d, %d, … months; set First adjustment age, Adjustment interval and Premium lag to match, or head the columns 1, 2, 3",
			g.Source.Label, first, first+interval))
	}
	return a
}

// lacks refuses an input that the method cannot do without, or leaves the method out if it runs unasked.
func (r *retroReader) lacks(f *reader.Fault) {
	if r.in.Asked() {
		r.in.Refuse(f)
	} else if r.thin == nil {
		r.thin = thinData(f.Error())
	}
}

// thinData is a fault's words without its power to refuse the file.
type thinData string

func (e thinData) Error() string { return string(e) }

// strongest keeps, for each key, the row that names the segment most closely. It refuses a repeat.
func (r *retroReader) strongest(rows []*development.Row, key *compute.Field) (kept []*development.Row) {
	at := map[string]int{}
	for _, row := range rows {
		e := row.Get(key)
		switch i, seen := at[e.Text()]; {
		case !seen:
			at[e.Text()], kept = len(kept), append(kept, row)
		case kept[i].Rank() == row.Rank():
			r.in.Refuse(e.Faultf("%s %s is repeated from %s; keep one of the rows", key.Label, e.Text(), kept[i].Get(key).Cell.At))
		default:
			kept[i] = row
		}
	}
	return kept
}

func (r *retroReader) readAdjustments(l *retroLine, plan *RetroPlan) {
	l.rows = r.strongest(r.adjustments.For(l.Segment), adjustmentColumn)
	slices.SortFunc(l.rows, func(a, b *development.Row) int { return a.Get(adjustmentColumn).Int() - b.Get(adjustmentColumn).Int() })
	patterned, sum := slices.ContainsFunc(l.rows, func(row *development.Row) bool { return row.Get(emergedColumn).Given }), 0.0
	for j, row := range l.rows {
		number, emerged := row.Get(adjustmentColumn), row.Get(emergedColumn)
		switch sum += emerged.Number; {
		case number.Int() != j+1:
			r.in.Refuse(number.Faultf("adjustment %d is missing; number the adjustments 1, 2, 3 with no gaps", j+1))
			return
		case patterned && !emerged.Given:
			r.in.Refuse(emerged.Faultf("Loss emerged is given for some adjustments only; fill in every row, or empty the column"))
		case sum > 1.001+1e-12:
			r.in.Refuse(emerged.Faultf("the shares add to %s by this row; type the share that emerges in each period, not the cumulative one", terse.Percent1.Prose(sum)))
			return
		}
		figure := func(f *compute.Field) float64 { return row.Get(f).Number }
		plan.Adjustments = append(plan.Adjustments, Adjustment{LossEmerged: emerged.Number, CappingRatio: figure(cappingColumn), InsuranceCharge: figure(chargeColumn), EliminationRatio: figure(eliminationColumn), SelectedPDLD: figure(pdldColumn), SelectedSlope: figure(slopeColumn), FitzgibbonWeight: figure(blendColumn)})
		if net := row.Get(slopeColumn).Or(row.Get(cappingColumn)).Or(row.Get(chargeColumn)).Or(row.Get(eliminationColumn)); j == 0 && net.Given && l.terms[0].Given && !l.terms[3].Given {
			r.in.Refuse(net.Faultf("the basic premium cannot be added to the first adjustment's ratio without an expected loss ratio; add the parameter Expected loss ratio"))
		}
	}
	if !patterned && l.losses.Grid == nil {
		r.in.Refuse(reader.Faultf(l.Table.At, "nothing says how the losses emerge; fill in Loss emerged, or add a triangle captioned Cumulative reported losses"))
	}
	if patterned && len(l.losses.ages) > len(l.rows) {
		r.findings.Add("The loss triangle has more adjustments than Loss emerged covers%s. No loss is taken to emerge at the later ones.", l.Segment, "")
	}
	for none := math.NaN(); len(plan.Adjustments) < max(1, len(l.losses.ages)); {
		plan.Adjustments = append(plan.Adjustments, Adjustment{LossEmerged: none, CappingRatio: none, InsuranceCharge: none, EliminationRatio: none, SelectedPDLD: none, SelectedSlope: none, FitzgibbonWeight: none})
	}
}

func (r *retroReader) readFitzgibbon(l *retroLine) {
	l.typedLine = [2]compute.Entry{r.settings.Get(interceptSetting, l.Series), r.settings.Get(slopeSetting, l.Series)}
	intercept, slope := l.typedLine[0], l.typedLine[1]
	if l.line = (retro.Fitzgibbon{Intercept: intercept.Number, Slope: slope.Number, RSquared: math.NaN()}); intercept.Given != slope.Given {
		r.in.Refuse(intercept.Or(slope).Faultf("Fitzgibbon's line needs both Fitzgibbon intercept and Fitzgibbon slope; add the other, or remove this row"))
	}
	var losses, premiums []float64
	l.mature = r.strongest(r.mature.For(l.Segment), development.OriginColumn)
	for _, row := range l.mature {
		standard := row.Get(standardColumn)
		if standard.Number == 0 {
			r.in.Refuse(standard.Faultf("a mature year needs a standard premium above 0; correct it, or remove the row"))
		}
		losses, premiums = append(losses, row.Get(ultimateLossColumn).Number/standard.Number), append(premiums, row.Get(maturePremiumColumn).Number/standard.Number)
	}
	switch {
	case l.mature == nil || r.in.Err() != nil:
	case len(l.mature) < 3:
		r.in.Refuse(l.mature[0].Rows.Faultf("Fitzgibbon's regression needs at least 3 mature years, not %d; add more, or remove the table", len(l.mature)))
	case !intercept.Given:
		var err error
		if l.line, err = retro.FitFitzgibbon(losses, premiums); err != nil {
			r.findings.Add("The mature years all have one loss ratio%s, so Fitzgibbon's line cannot be fitted.", l.Segment, "")
		}
	}
}
