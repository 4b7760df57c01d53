package splitrating

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

func maturityFactor(label string) *compute.Field {
	return &compute.Field{
		Label:   label,
		Type:    compute.Factor,
		Range:   input.ZeroToOne,
		Default: "1",
		Help:    "The factor on this series' covariances between the two reports.",
	}
}

var (
	periodYears = &compute.Field{
		Label:   "Years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(100),
		Default: "3",
		Help:    "The length of the experience period.",
	}
	lag    = field.WithDefault(field.Lag, "2")
	dRatio = &compute.Field{
		Label:     "D ratio",
		Type:      compute.Percent,
		Range:     input.ZeroToOne,
		Otherwise: "that of the experience period, or else 22%",
		Help:      "The primary share of expected losses. It serves only for the combined credibility.",
	}
	splitPoint = &compute.Field{
		Label:   "Split point",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Default: "5000",
		Help:    "The part of each listed claim that is primary.",
	}
	claimLimit = &compute.Field{
		Label:   "Claim limit",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Help:    "The cap on each listed claim.",
	}

	layerName = &compute.Field{
		Label:   "Series",
		Choices: splitloss.LayerChoices,
		Help:    "Mixed is the covariance of primary with excess losses.",
	}
	maturityTo = &compute.Field{
		Label:   "To",
		Type:    compute.Year,
		Range:   field.FromReport.Range,
		Choices: compute.Choices("ultimate"),
		Help:    "The later report.",
	}
	primaryFactor = maturityFactor("Primary")
	excessFactor  = maturityFactor("Excess")
	mixedFactor   = maturityFactor("Mixed")

	parametersTable = &compute.TableSpec{
		Caption: "Covariance parameters",
		Help: "A row for primary, one for excess, and optionally one for mixed. " +
			"Without the table, the paper's are used.",
		Required: []*compute.Field{layerName},
		Optional: covariance.Fields,
		Key:      []*compute.Field{layerName},
	}
	sizesTable = field.List("Sizes", field.Size,
		"Yearly expected losses at which to show the credibilities, in place of 1,000 to 10 million.")
	maturityTable = &compute.TableSpec{
		Caption:  "Maturity",
		Help:     "How development weakens covariances. A pair left out has factors of 1. One row may run to ultimate.",
		Required: []*compute.Field{field.FromReport, maturityTo},
		Optional: []*compute.Field{primaryFactor, excessFactor, mixedFactor},
		Key:      []*compute.Field{field.FromReport, maturityTo},
	}
	experienceTable = &compute.TableSpec{
		Caption:    "Experience",
		Kind:       reader.Panel,
		AnyCaption: true,
		Help: "The risks to rate, with actual losses here or in Claims. " +
			"With reports, each year is taken at its highest.",
		Required: []*compute.Field{
			paneltable.Risk, paneltable.Year, splitloss.ExpectedPrimary, splitloss.ExpectedExcess,
		},
		Optional: []*compute.Field{splitloss.ActualPrimary, splitloss.ActualExcess, paneltable.Report},
	}
	claimsTable = func() *compute.TableSpec {
		spec := input.ClaimList("The risks' claims, in place of the actual losses in Experience.")
		spec.Required = []*compute.Field{paneltable.Risk, paneltable.Year, input.Loss}
		return spec
	}()
)

// Method declares split-experience-rating.
var Method = &compute.Method{
	ID:    "split-experience-rating",
	Title: "Split experience rating",
	Question: "What credibility should primary and excess losses of each year get at each size of risk, and what " +
		"modification follows for each insured?",
	Source:  field.ShiftingPaper + ".",
	Params:  []*compute.Field{periodYears, lag, dRatio, splitPoint, claimLimit},
	Tables:  []*compute.TableSpec{parametersTable, sizesTable, maturityTable, experienceTable, claimsTable},
	Unasked: "on D ratio, Split point, or experience with Expected primary",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return input.AnyGiven(in, dRatio, splitPoint) || input.HasColumn(in, experienceTable, splitloss.ExpectedPrimary)
}

type study struct {
	Plan
	parameters [3][]compute.Value // primary, excess and any mixed, in the order of covariance.Fields
	maturity   *compute.Rows
	years      int
	dRatio     compute.Value
	sizes      []compute.Value

	names     []string
	histories [][]splitloss.Year // by risk, within the period; none may be empty
	latest    int
	cells     [][4]reader.Cell // each risk-year's four amounts; nil for a long panel
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		years:  in.Get(periodYears).Int(),
		dRatio: in.Get(dRatio).Value(),
		sizes:  field.Listed(in, sizesTable, 1e3, 2.5e3, 5e3, 1e4, 2.5e4, 5e4, 1e5, 2.5e5, 5e5, 1e6, 2.5e6, 5e6, 1e7),
	}
	s.Lag = in.Get(lag).Number
	s.readParameters(in, in.Table(parametersTable))
	s.readMaturity(in, in.Table(maturityTable))
	table, claims := in.Table(experienceTable), in.Table(claimsTable)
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

func (s *study) readParameters(in *compute.Inputs, table *compute.Rows) {
	if table == nil {
		in.Warn("The covariance parameters are the paper's, from Massachusetts workers' compensation in 1990s " +
			"dollars with a split point of 5,000. Fit your own before you file.")
		s.parameters = [3][]compute.Value{
			compute.Nums(0.015, 0.85, 0.8, 18_000, 0.10, 80_000, 5000),
			compute.Nums(0.26, 0.80, 0.8, 20_000, 0.15, 315_000, 5000),
			compute.Nums(0.04, 0.83, 0.8, 20_000, 0.13, 140_000, 5000),
		}
	}
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		layer := table.Get(row, layerName).Choice()
		for _, f := range covariance.Fields {
			e := table.Get(row, f)
			if !e.Present() {
				e = table.Get(row, covariance.Rho)
			}
			s.parameters[layer] = append(s.parameters[layer], e.Value())
		}
	}
	if in.Err() == nil && (s.parameters[0] == nil || s.parameters[1] == nil) {
		in.Refuse(
			table.Faultf("the covariance parameters need a row for Primary and one for Excess; add the missing one"))
	}
	s.Primary = covariance.StructureOf(s.parameters[0])
	s.Excess = covariance.StructureOf(s.parameters[1])
	s.Mixed = covariance.StructureOf(s.parameters[2])
}

func (s *study) readMaturity(in *compute.Inputs, table *compute.Rows) {
	if table == nil || in.Err() != nil {
		return
	}
	m := &Maturity{Between: map[splitloss.ReportPair]Layers{}, Ultimate: Layers{Primary: 1, Excess: 1, Mixed: 1}}
	var ultimate compute.Entry
	for row := range table.Len() {
		from, to := table.Get(row, field.FromReport), table.Get(row, maturityTo)
		factors := Layers{
			Primary: table.Get(row, primaryFactor).Number,
			Excess:  table.Get(row, excessFactor).Number,
			Mixed:   table.Get(row, mixedFactor).Number,
		}
		m.Last = max(m.Last, from.Int(), to.Int())
		switch {
		case to.Word != "" && ultimate.Given:
			in.Refuse(to.Faultf("a second row runs to ultimate; keep the one from the highest report"))
		case to.Word != "":
			m.Ultimate, ultimate = factors, from
		case to.Int() <= from.Int():
			in.Refuse(
				to.Faultf("report %d is not after report %d; put the earlier one under From", to.Int(), from.Int()))
		default:
			m.Between[splitloss.ReportPair{From: from.Int(), To: to.Int()}] = factors
		}
	}
	if ultimate.Given && ultimate.Int() < m.Last {
		in.Warn(
			"The maturity factors to ultimate start at report %d, but are applied from report %d, the highest named.",
			ultimate.Int(), m.Last)
	}
	s.Maturity, s.maturity = m, table
}
