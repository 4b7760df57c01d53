package credibility

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

func layerAmount(label, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Amount, Range: compute.AtLeast(0), MayBeEmpty: true, Help: help}
}

func maturityFactor(label string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Factor, Range: unit, Default: "1", Help: "The factor on this series' covariances between the two reports."}
}

var (
	periodYears = &compute.Field{Label: "Years", Type: compute.Count, Range: compute.AtLeast(1).AtMost(100), Default: "3", Help: "The length of the experience period."}
	splitLag    = withDefault(lag, "2")
	dRatio      = &compute.Field{Label: "D ratio", Type: compute.Percent, Range: unit, Otherwise: "that of the experience period, or else 22%",
		Help: "The primary share of expected losses. It serves only for the combined credibility."}
	splitPoint = &compute.Field{Label: "Split point", Type: compute.Amount, Range: compute.Above(0), Default: "5000", Help: "The part of each listed claim that is primary."}
	claimLimit = &compute.Field{Label: "Claim limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Help: "The cap on each listed claim."}

	expectedPrimary = layerAmount("Expected primary", "Expected losses up to the split point.")
	expectedExcess  = layerAmount("Expected excess", "Expected losses above it.")
	actualPrimary   = layerAmount("Actual primary", "Actual losses up to the split point.")
	actualExcess    = layerAmount("Actual excess", "Actual losses above it, after any limit.")

	layerChoices = []compute.Choice{{ID: "primary"}, {ID: "excess"}, {ID: "mixed"}}
	layerName    = &compute.Field{Label: "Series", Choices: layerChoices, Help: "Mixed is the covariance of primary with excess losses."}
	// structureFields are in the order of the fields of Structure.
	structureFields = []*compute.Field{scale, rho, gamma, iTerm, jTerm, kTerm, omega}
	maturityTo      = &compute.Field{Label: "To", Type: compute.Year, Range: fromReport.Range, Choices: compute.Choices("ultimate"), Help: "The later report."}
	maturityFactors = []*compute.Field{maturityFactor("Primary"), maturityFactor("Excess"), maturityFactor("Mixed")}

	splitParameters = &compute.TableSpec{Caption: "Covariance parameters", Help: "A row for primary, one for excess, and optionally one for mixed. Without the table, the paper's are used.",
		Required: []*compute.Field{layerName}, Optional: structureFields, Key: []*compute.Field{layerName}}
	splitSizes    = sizesTable("Yearly expected losses at which to show the credibilities, in place of 1,000 to 10 million.")
	maturityTable = &compute.TableSpec{Caption: "Maturity", Help: "How development weakens covariances. A pair left out has factors of 1. One row may run to ultimate.",
		Required: []*compute.Field{fromReport, maturityTo}, Optional: maturityFactors, Key: []*compute.Field{fromReport, maturityTo}}
	splitExperience = &compute.TableSpec{Caption: "Experience", Kind: reader.Panel, AnyCaption: true,
		Help:     "The risks to rate, with actual losses here or in Claims. With reports, each year is taken at its highest.",
		Required: []*compute.Field{paneltable.Risk, paneltable.Year, expectedPrimary, expectedExcess}, Optional: []*compute.Field{actualPrimary, actualExcess, paneltable.Report}}
	splitClaims = func() *compute.TableSpec {
		spec := input.ClaimList("The risks' claims, in place of the actual losses in Experience.")
		spec.Required = []*compute.Field{paneltable.Risk, paneltable.Year, input.Loss}
		return spec
	}()
)

// SplitRatingMethod declares split-experience-rating.
var SplitRatingMethod = &compute.Method{
	ID:       "split-experience-rating",
	Title:    "Split experience rating",
	Question: "What credibility should primary and excess losses of each year get at each size of risk, and what modification follows for each insured?",
	Source:   shiftingPaper + ".",
	Params:   []*compute.Field{periodYears, splitLag, dRatio, splitPoint, claimLimit},
	Tables:   []*compute.TableSpec{splitParameters, splitSizes, maturityTable, splitExperience, splitClaims},
	Prepare:  prepareSplit,
}

type splitStudy struct {
	SplitPlan
	parameters   [3][]compute.Value // primary, excess and any mixed, in the order of structureFields
	maturityRows [][]compute.Value
	years        int
	dRatio       compute.Value
	sizes        []compute.Value

	names     []string
	histories [][]SplitYear // by risk, within the period; none may be empty
	latest    int
	cells     [][4]reader.Cell // each risk-year's four amounts; nil for a long panel
}

func prepareSplit(in *compute.Inputs) (compute.Calculation, error) {
	s := &splitStudy{years: in.Get(periodYears).Int(), dRatio: in.Get(dRatio).Value(),
		sizes: listed(in.Table(splitSizes), size, 1e3, 2.5e3, 5e3, 1e4, 2.5e4, 5e4, 1e5, 2.5e5, 5e5, 1e6, 2.5e6, 5e6, 1e7)}
	s.Lag = in.Get(splitLag).Number
	s.readParameters(in, in.Table(splitParameters))
	s.readMaturity(in, in.Table(maturityTable))
	table, claims := in.Table(splitExperience), in.Table(splitClaims)
	if table == nil && claims != nil {
		in.Refuse(claims.Faultf("the claims need their risks' expected losses; add a table Experience"))
	}
	if table != nil && in.Err() == nil {
		s.readExperience(in, table, claims)
	}
	if s.dRatio.IsNull() {
		s.dRatio = compute.Num(s.primaryShare())
		in.Assume(dRatio, s.dRatio)
	}
	return s.calculate, in.Err()
}

func (s *splitStudy) primaryShare() float64 {
	var primary, all float64
	for _, h := range s.histories {
		for _, y := range h {
			primary, all = primary+y.ExpectedPrimary, all+y.Expected()
		}
	}
	if all == 0 {
		return 0.22
	}
	return primary / all
}

// structureOf makes a Structure of values in the order of structureFields.
func structureOf(v []compute.Value) Structure {
	if v == nil {
		return Structure{}
	}
	return Structure{v[0].Float(), v[1].Float(), v[2].Float(), v[3].Float(), v[4].Float(), v[5].Float(), v[6].Float()}
}

func (s *splitStudy) readParameters(in *compute.Inputs, table *compute.Rows) {
	if table == nil {
		in.Warn("The covariance parameters are the paper's, from Massachusetts workers' compensation in 1990s dollars with a split point of 5,000. Fit your own before you file.")
		s.parameters = [3][]compute.Value{
			compute.Nums(0.015, 0.85, 0.8, 18_000, 0.10, 80_000, 5000),
			compute.Nums(0.26, 0.80, 0.8, 20_000, 0.15, 315_000, 5000),
			compute.Nums(0.04, 0.83, 0.8, 20_000, 0.13, 140_000, 5000),
		}
	}
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		layer := table.Get(row, layerName).Choice()
		for _, f := range structureFields {
			e := table.Get(row, f)
			if !e.Present() {
				e = table.Get(row, rho)
			}
			s.parameters[layer] = append(s.parameters[layer], e.Value())
		}
	}
	if in.Err() == nil && (s.parameters[0] == nil || s.parameters[1] == nil) {
		in.Refuse(table.Faultf("the covariance parameters need a row for Primary and one for Excess; add the missing one"))
	}
	s.Primary, s.Excess, s.Mixed = structureOf(s.parameters[0]), structureOf(s.parameters[1]), structureOf(s.parameters[2])
}

func (s *splitStudy) readMaturity(in *compute.Inputs, table *compute.Rows) {
	if table == nil || in.Err() != nil {
		return
	}
	m := &Maturity{Between: map[ReportPair]Layers{}, Ultimate: Layers{1, 1, 1}}
	var ultimate compute.Entry
	for row := range table.Len() {
		from, to, values := table.Get(row, fromReport), table.Get(row, maturityTo), make([]compute.Value, 3)
		for i, f := range maturityFactors {
			values[i] = table.Get(row, f).Value()
		}
		s.maturityRows = append(s.maturityRows, append([]compute.Value{from.Value(), to.Value()}, values...))
		factors := Layers{values[0].Float(), values[1].Float(), values[2].Float()}
		switch m.Last = max(m.Last, from.Int(), to.Int()); {
		case to.Word != "" && ultimate.Given:
			in.Refuse(to.Faultf("a second row runs to ultimate; keep the one from the highest report"))
		case to.Word != "":
			m.Ultimate, ultimate = factors, from
		case to.Int() <= from.Int():
			in.Refuse(to.Faultf("report %d is not after report %d; put the earlier one under From", to.Int(), from.Int()))
		default:
			m.Between[ReportPair{from.Int(), to.Int()}] = factors
		}
	}
	if ultimate.Given && ultimate.Int() < m.Last {
		in.Warn("The maturity factors to ultimate start at report %d, but are applied from report %d, the highest named.", ultimate.Int(), m.Last)
	}
	s.Maturity = m
}

var splitAmounts = []*compute.Field{expectedPrimary, expectedExcess, actualPrimary, actualExcess}

// readSplitPanel reads a panel with expected and actual losses in two layers.
func readSplitPanel(in *compute.Inputs, table *compute.Rows, withActuals bool) *paneltable.Data {
	cols := paneltable.Columns{Risk: paneltable.Risk, Year: paneltable.Year, Report: paneltable.Report, Exposure: splitAmounts[:2], Amounts: splitAmounts[:2]}
	if withActuals {
		cols.Losses, cols.Amounts = splitAmounts[2:], splitAmounts
	}
	for _, f := range cols.Amounts {
		if !table.Has(f) {
			in.Refuse(table.Faultf("the experience has no figures under %s; add that column, with 0 where there are none", f.Label))
		}
	}
	data := paneltable.Read(in, table, cols)
	for i := 0; i < len(cols.Amounts) && in.Err() == nil; i++ {
		if f := cols.Amounts[i]; slices.ContainsFunc(data.Rows, func(r paneltable.Row) bool { return math.IsNaN(data.Amount(r, i)) }) {
			refuseEmpty(in, table, f)
		}
	}
	return data
}

// refuseEmpty refuses the empty cells of an amount in rows that have expected losses.
func refuseEmpty(in *compute.Inputs, table *compute.Rows, f *compute.Field) {
	for row := range table.Len() {
		if e := table.Get(row, f); !e.Given && (table.Get(row, expectedPrimary).Number > 0 || table.Get(row, expectedExcess).Number > 0) {
			in.Refuse(e.Faultf("%s has no value; type it, or 0", f.Label))
		}
	}
}

func splitYearOf(data *paneltable.Data, r paneltable.Row, withActuals bool) SplitYear {
	y := SplitYear{Year: r.Year, ExpectedPrimary: data.Amount(r, 0), ExpectedExcess: data.Amount(r, 1)}
	if withActuals {
		y.ActualPrimary, y.ActualExcess = data.Amount(r, 2), data.Amount(r, 3)
	}
	return y
}

func (s *splitStudy) readExperience(in *compute.Inputs, table, claims *compute.Rows) {
	withActuals := paneltable.Filled(table, actualPrimary) || paneltable.Filled(table, actualExcess)
	if withActuals && claims != nil {
		in.Refuse(claims.Faultf("actual losses stand both here and in the Experience table at %s; remove the claims, or the actual columns", table.Table.At.Ref()))
	} else if !withActuals && claims == nil {
		in.Refuse(table.Faultf("the experience has no actual losses; add the columns Actual primary and Actual excess, or a table Claims"))
	}
	data := readSplitPanel(in, table, withActuals)
	if in.Err() != nil {
		return
	}
	rows := data.Latest()
	all, histories := make([]SplitYear, len(rows)), make([][]SplitYear, len(data.Risks.List))
	for i, r := range rows {
		all[i] = splitYearOf(data, r, withActuals)
		histories[r.Risk] = all[i-len(histories[r.Risk]) : i+1]
	}
	s.latest = int(slices.Max(table.Numbers(paneltable.Year)))
	if claims != nil {
		addClaims(in, claims, &data.Risks, histories)
	}
	s.keepPeriod(in, data.Risks.List, histories)
	for i := 0; i < len(rows) && len(rows) <= linkedRows; i++ {
		if rows[i].Year > s.latest-s.years {
			var cells [4]reader.Cell
			for k, f := range splitAmounts {
				cells[k] = table.Get(rows[i].Source, f).Cell
			}
			s.cells = append(s.cells, cells)
		}
	}
}

func addClaims(in *compute.Inputs, claims *compute.Rows, risks *compute.Names, histories [][]SplitYear) {
	point, limit := in.Get(splitPoint), in.Get(claimLimit)
	if limit.Number < point.Number {
		in.Refuse(limit.Faultf("the claim limit is below the split point of %s; raise it, or lower the split point", compute.Amount.Prose(point.Number)))
	}
	losses, most := claims.Numbers(input.Loss), numberOr(limit, math.Inf(1))
	unknown := 0
	for _, row := range input.PositiveClaims(in, claims, losses) {
		if unknown > reader.MaxFaults {
			return
		}
		name, year := claims.Get(row, paneltable.Risk), claims.Get(row, paneltable.Year)
		risk := risks.Index(name.Text())
		if risk < 0 {
			unknown++
			in.Refuse(name.Faultf("%q has no expected losses in Experience; add them there, or remove the claim", name.Text()))
		} else if at := slices.IndexFunc(histories[risk], func(y SplitYear) bool { return y.Year == year.Int() }); at < 0 {
			unknown++
			in.Refuse(year.Faultf("%s has no expected losses for %d in Experience; add them there, or remove the claim", name.Text(), year.Int()))
		} else {
			histories[risk][at].AddClaim(losses[row], point.Number, most)
		}
	}
}

// keepPeriod drops the years before the experience period, and the risks that have no others.
func (s *splitStudy) keepPeriod(in *compute.Inputs, names []string, histories [][]SplitYear) {
	older, unrated := 0, []string(nil)
	s.names, s.histories = make([]string, 0, len(names)), histories[:0]
	for risk, h := range histories {
		for ; len(h) > 0 && h[0].Year <= s.latest-s.years; h = h[1:] {
			older++
		}
		if len(h) == 0 {
			unrated = append(unrated, names[risk])
		} else {
			s.names, s.histories = append(s.names, names[risk]), append(s.histories, h)
		}
	}
	if len(s.names) == 0 {
		in.Missing("no risk has expected losses from %d to %d; fill them in, or remove the latest year's rows", s.latest-s.years+1, s.latest)
	}
	if older > 0 {
		in.Warn("The experience has %s older than the period, %d to %d, left out here.", compute.Counted(older, "row", "rows"), s.latest-s.years+1, s.latest)
	}
	if unrated != nil {
		in.Warn("With no expected losses in the period, these risks get no modification: %s.", compute.Some(unrated))
	}
}
