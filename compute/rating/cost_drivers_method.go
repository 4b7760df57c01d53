package rating

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

var (
	autoTerritory = &compute.Field{Label: "Territory", Also: []string{"State", "Postal code", "ZIP code", "ZIP"}, Otherwise: "All", Help: "A rating territory, state or postal code."}
	autoYear      = &compute.Field{Label: "Year", Also: []string{"Accident year", "Calendar year"}, Type: compute.Year, Otherwise: "All", Help: "The year of the experience."}
	carYears      = &compute.Field{Label: "Exposure", Also: []string{"Exposures", "Car years", "Earned car years"}, Type: compute.Amount, Range: compute.AtLeast(0), Help: "Car years."}
	pdClaims      = &compute.Field{Label: "PD claims", Type: compute.Amount, Range: compute.AtLeast(0), Help: "Property damage claims, which stand for accidents."}
	biClaims      = &compute.Field{Label: "BI claims", Type: compute.Amount, Range: compute.AtLeast(0), Help: "Bodily injury claims."}
	biLosses      = &compute.Field{Label: "BI losses", Also: []string{"BI loss"}, Type: compute.Amount, Range: compute.AtLeast(0), Help: "Their cost."}
	pdFrequency   = &compute.Field{Label: "PD frequency", Type: compute.Number, Range: compute.AtLeast(0), Help: "A published frequency or index, in place of the counts."}
	biFrequency   = &compute.Field{Label: "BI frequency", Type: compute.Number, Range: compute.AtLeast(0), Help: "The same for bodily injury. Give this or the ratio."}
	biToPD        = &compute.Field{Label: "BI to PD ratio", Also: []string{"BI to PD"}, Type: compute.Number, Range: compute.AtLeast(0), Help: "BI claims for each PD claim: 0.293 or 29.3%, not 29.3."}
	biSeverity    = &compute.Field{Label: "BI severity", Type: compute.Amount, Range: compute.AtLeast(0), Help: "A published average claim or index, in place of the losses."}

	baseTerritory = &compute.Field{Label: "Base territory", Default: "Total", Help: "The territory that the others are compared with. Total is the sum of them all."}
	targetRatio   = &compute.Field{Label: "Target BI to PD ratio", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "no reform is priced",
		Help: "A level to which a reform might bring claiming down."}
	marginalSize = &compute.Field{Label: "Marginal claim size", Type: compute.Ratio, Range: compute.AtLeast(0), Default: "100%",
		Help: "The size of the claims that would go, as a share of the average claim."}

	autoTable = &compute.TableSpec{Caption: "Claim experience", Needed: true, AnyCaption: true,
		Accept:   func(t *reader.Table) bool { return hasAutoCounts(t) || hasAutoFrequencies(t) },
		Help:     "One row for each territory and year: exposure and claim counts, or else published frequencies.",
		Optional: []*compute.Field{autoTerritory, autoYear, carYears, pdClaims, biClaims, biLosses, pdFrequency, biFrequency, biToPD, biSeverity},
		Key:      []*compute.Field{autoTerritory, autoYear}}
)

// AutoCostDriversMethod declares auto-cost-drivers.
var AutoCostDriversMethod = &compute.Method{
	ID:       "auto-cost-drivers",
	Title:    "Auto injury cost drivers",
	Question: "Is bodily injury cost high in a territory, or rising, because there are more accidents or because more accidents turn into injury claims?",
	Source:   connersFeldblum,
	Params:   []*compute.Field{baseTerritory, targetRatio, marginalSize},
	Tables:   []*compute.TableSpec{autoTable},
	Unasked:  "on a table with Exposure, PD claims and BI claims",
	Applies:  func(in *compute.Inputs) bool { return slices.ContainsFunc(in.Peek(autoTable), hasAutoCounts) },
	Prepare:  prepareCostDrivers,
}

const connersFeldblum = `John B. Conners and Sholom Feldblum, "Personal Automobile: Cost Drivers, Pricing, and Public Policy", 1998.`

func hasAutoCounts(t *reader.Table) bool {
	return columnsOf(t, carYears) != nil && columnsOf(t, pdClaims) != nil && columnsOf(t, biClaims) != nil && !listsClaims(t)
}

func hasAutoFrequencies(t *reader.Table) bool {
	return columnsOf(t, pdFrequency) != nil && columnsOf(t, biFrequency, biToPD) != nil && !listsClaims(t)
}

// autoRow is a territory's year. Its experience has the counts that published frequencies imply.
type autoRow struct {
	AutoExperience
	CostMeasures
	year int
	row  int // in the table; -1 for the total
}

type territory struct {
	name  compute.Value
	years []autoRow // oldest first
}

type driverStudy struct {
	table       *compute.Rows
	territories []*territory // the base among them
	base        *territory   // nil if no total can be formed
	baseName    compute.Value
	dated       bool
	live        bool // few enough rows for formulas
	target      float64
	marginal    float64
}

// mostLiveRows bounds the rows whose figures are formulas, to keep the workbook usable.
const mostLiveRows = 10_000

func prepareCostDrivers(in *compute.Inputs) (compute.Calculation, error) {
	base, target := in.Get(baseTerritory), in.Get(targetRatio)
	s := &driverStudy{table: in.Table(autoTable), target: target.Number, baseName: compute.Total()}
	if target.Given {
		s.marginal = in.Get(marginalSize).Number
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.dated, s.live = s.table.Get(0, autoYear).Given, s.table.Len() <= mostLiveRows
	names := s.read(in)
	switch i := names.Index(base.Text()); {
	case i >= 0:
		s.base, s.baseName = s.territories[i], s.territories[i].name
	case strings.EqualFold(base.Text(), "Total"):
		s.addTotal(in)
	default:
		in.Refuse(base.Faultf("%s is not a territory in the table; type Total, or one of them, such as %s", base.Text(), names.List[0]))
	}
	if target.Number > 2 && !s.anyRow(func(r autoRow) bool { return r.BIToPD > 2 }) {
		in.Refuse(target.Faultf("a target of %s injury claims for each accident cannot be meant; if it is per 100, type %[1]s%%", target.Text()))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if !s.anyRow(func(r autoRow) bool { return !math.IsNaN(r.BIToPD) }) {
		return nil, errors.New("no row gives a BI to PD ratio; fill in PD claims and BI claims, or PD frequency with BI frequency or BI to PD ratio")
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, nil
}

func (s *driverStudy) anyRow(test func(autoRow) bool) bool {
	return slices.ContainsFunc(s.territories, func(t *territory) bool { return slices.ContainsFunc(t.years, test) })
}

func (s *driverStudy) read(in *compute.Inputs) *compute.Names {
	var names compute.Names
	for row := range s.table.Len() {
		name := keyOrAll(in, s.table, row, autoTerritory)
		i := names.Add(name)
		if i == len(s.territories) {
			s.territories = append(s.territories, &territory{name: compute.Str(name)})
		}
		keyOrAll(in, s.table, row, autoYear)
		s.territories[i].years = append(s.territories[i].years, s.readRow(in, row))
	}
	for _, t := range s.territories {
		slices.SortFunc(t.years, func(x, y autoRow) int { return cmp.Compare(x.year, y.year) })
	}
	return &names
}

// published gives a frequency or ratio. These may be index numbers, so their fields are not percentages, yet a header's % still counts.
func (s *driverStudy) published(row int, f *compute.Field) float64 {
	e := s.table.Get(row, f)
	if e.Given && !e.Cell.Percent && s.table.Table.Columns[columnsOf(s.table.Table, f)[0]].Unit == "%" {
		return e.Number / 100
	}
	return e.Number
}

// firstKnown gives the first figure that exists.
func firstKnown(xs ...float64) float64 {
	for _, x := range xs {
		if !math.IsNaN(x) {
			return x
		}
	}
	return math.NaN()
}

func (s *driverStudy) readRow(in *compute.Inputs, row int) autoRow {
	get := func(f *compute.Field) compute.Entry { return s.table.Get(row, f) }
	exposure := get(carYears)
	e := AutoExperience{exposure.Number, get(pdClaims).Number, get(biClaims).Number, get(biLosses).Number}
	m, frequency := e.Measures(), s.published(row, biFrequency)
	m.PDFrequency = firstKnown(m.PDFrequency, s.published(row, pdFrequency))
	if (e.PDClaims > 0 || e.BIClaims > 0) && (e.Exposure == 0 || !exposure.Given && math.IsNaN(m.PDFrequency)) {
		in.Refuse(exposure.Faultf("there are claims but no exposure; type the car years under Exposure, or remove the row"))
	}
	m.BIToPD = firstKnown(m.BIToPD, s.published(row, biToPD), quotient(firstKnown(m.BIFrequency, frequency), m.PDFrequency))
	m.BIFrequency = firstKnown(m.BIFrequency, m.PDFrequency*m.BIToPD, frequency)
	if math.Abs(frequency-m.BIFrequency) > 0.05*m.BIFrequency {
		in.Warn("Some typed BI frequencies differ by over 5%% from PD frequency times the BI to PD ratio, which is used in their place.")
	}
	e.PDClaims, e.BIClaims = firstKnown(e.PDClaims, e.Exposure*m.PDFrequency), firstKnown(e.BIClaims, e.Exposure*m.BIFrequency)
	m.BISeverity = firstKnown(quotient(e.BILosses, e.BIClaims), get(biSeverity).Number)
	m.BILossCost = m.BIFrequency * m.BISeverity
	e.BILosses = firstKnown(e.BILosses, e.BIClaims*m.BISeverity)
	if e.BIClaims == 0 && s.table.Has(biLosses) { // an empty cell must not spoil the total
		e.BILosses = firstKnown(e.BILosses, 0)
	}
	if e.Exposure == 0 {
		e.PDClaims, e.BIClaims = 0, 0
	}
	return autoRow{e, m, get(autoYear).Int(), row}
}

// addTotal sums the territories by year. A sum is NaN where any territory lacks its part.
func (s *driverStudy) addTotal(in *compute.Inputs) {
	sums := map[int]AutoExperience{}
	for _, t := range s.territories {
		for _, r := range t.years {
			e := sums[r.year]
			sums[r.year] = AutoExperience{e.Exposure + r.Exposure, e.PDClaims + r.PDClaims, e.BIClaims + r.BIClaims, e.BILosses + r.BILosses}
		}
	}
	total, partial := &territory{name: compute.Total()}, false
	for _, year := range slices.Sorted(maps.Keys(sums)) {
		m := sums[year].Measures()
		partial = partial || math.IsNaN(m.BIToPD+m.PDFrequency)
		if !math.IsNaN(firstKnown(m.PDFrequency, m.BIFrequency)) {
			total.years = append(total.years, autoRow{sums[year], m, year, -1})
		}
	}
	if total.years == nil {
		in.Warn("A total cannot be formed without exposure and claims for every territory, so there are no relativities. Add them, or name a base territory.")
		return
	}
	if partial {
		in.Warn("A total cannot be formed in full, as some rows lack exposure or claims, so some relativities are missing.")
	}
	if slices.ContainsFunc(s.territories, func(t *territory) bool { return len(t.years) < len(sums) }) {
		in.Warn("Not every territory has every year, so the trend of the total partly reflects a changing mix.")
	}
	s.base, s.territories = total, append(s.territories, total)
}

// in gives the territory's row for a year.
func (t *territory) in(year int) (autoRow, bool) {
	if t != nil {
		if i, ok := slices.BinarySearchFunc(t.years, year, func(r autoRow, year int) int { return cmp.Compare(r.year, year) }); ok {
			return t.years[i], true
		}
	}
	return autoRow{}, false
}

// latestRow is a territory other than the base, in the latest year.
type latestRow struct {
	autoRow
	name compute.Value
}

// latest gives the territories other than the base in their latest year, and the names of those that lack it.
func (s *driverStudy) latest() (rows []latestRow, absent []string) {
	others := slices.DeleteFunc(slices.Clone(s.territories), func(t *territory) bool { return t == s.base })
	year := math.MinInt
	for _, t := range others {
		year = max(year, t.years[len(t.years)-1].year)
	}
	for _, t := range others {
		if r, ok := t.in(year); ok {
			rows = append(rows, latestRow{r, t.name})
		} else {
			absent = append(absent, t.name.Text())
		}
	}
	return rows, absent
}
