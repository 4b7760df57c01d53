package autocostdrivers

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/rating/internal/column"
)

// record is a territory's year. Its experience has the counts that published frequencies imply.
type record struct {
	Experience
	CostMeasures
	territory *territory
	year      int
	row       int // in the table; -1 for the total
}

func (r record) isTotal() bool { return r.row < 0 }

type territory struct {
	name  compute.Value
	years []record // oldest first
}

type study struct {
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

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	base, target := in.Get(baseTerritory), in.Get(targetRatio)
	s := &study{table: in.Table(autoTable), target: target.Number, baseName: compute.Total()}
	if target.Given {
		s.marginal = in.Get(marginalSize).Number
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.dated = s.table.Get(0, autoYear).Given
	s.live = s.table.Len() <= mostLiveRows
	names := s.read(in)
	switch i := names.Index(base.Text()); {
	case i >= 0:
		s.base, s.baseName = s.territories[i], s.territories[i].name
	case strings.EqualFold(base.Text(), "Total"):
		s.addTotal(in)
	default:
		in.Refuse(base.Faultf("%s is not a territory in the table; type Total, or one of them, such as %s", base.Text(),
			names.List[0]))
	}
	if target.Number > 2 && !s.anyRow(func(r record) bool { return r.BIToPD > 2 }) {
		in.Refuse(target.Faultf(
			"a target of %s injury claims for each accident cannot be meant; if it is per 100, type %[1]s%%",
			target.Text()))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if !s.anyRow(func(r record) bool { return !math.IsNaN(r.BIToPD) }) {
		return nil, errors.New("no row gives a BI to PD ratio; fill in PD claims and BI claims, or PD frequency " +
			"with BI frequency or BI to PD ratio")
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, nil
}

func (s *study) anyRow(test func(record) bool) bool {
	return slices.ContainsFunc(s.territories, func(t *territory) bool { return slices.ContainsFunc(t.years, test) })
}

func (s *study) read(in *compute.Inputs) *compute.Names {
	var names compute.Names
	for row := range s.table.Len() {
		name := column.NameOrAll(in, s.table, row, autoTerritory)
		i := names.Add(name)
		if i == len(s.territories) {
			s.territories = append(s.territories, &territory{name: compute.Str(name)})
		}
		column.NameOrAll(in, s.table, row, autoYear)
		r := s.readRow(in, row)
		r.territory = s.territories[i]
		r.territory.years = append(r.territory.years, r)
	}
	for _, t := range s.territories {
		slices.SortFunc(t.years, func(x, y record) int { return cmp.Compare(x.year, y.year) })
	}
	return &names
}

// published gives a frequency or ratio. These may be index numbers, so their fields are not percentages, yet
// a header's % still counts.
func (s *study) published(row int, f *compute.Field) float64 {
	e := s.table.Get(row, f)
	if e.Given && !e.Cell.Percent && s.table.Table.Columns[column.Headed(s.table.Table, f)[0]].Unit == "%" {
		return e.Number / 100
	}
	return e.Number
}

func (s *study) readRow(in *compute.Inputs, row int) record {
	get := func(f *compute.Field) compute.Entry { return s.table.Get(row, f) }
	exposure := get(carYears)
	e := Experience{
		Exposure: exposure.Number,
		PDClaims: get(pdClaims).Number,
		BIClaims: get(biClaims).Number,
		BILosses: get(biLosses).Number,
	}
	m, frequency := e.Measures(), s.published(row, biFrequency)
	m.PDFrequency = numeric.FirstKnown(m.PDFrequency, s.published(row, pdFrequency))
	if (e.PDClaims > 0 || e.BIClaims > 0) && (e.Exposure == 0 || !exposure.Given && math.IsNaN(m.PDFrequency)) {
		in.Refuse(
			exposure.Faultf("there are claims but no exposure; type the car years under Exposure, or remove the row"))
	}
	m.BIToPD = numeric.FirstKnown(m.BIToPD, s.published(row, biToPD),
		numeric.Quotient(numeric.FirstKnown(m.BIFrequency, frequency), m.PDFrequency))
	m.BIFrequency = numeric.FirstKnown(m.BIFrequency, m.PDFrequency*m.BIToPD, frequency)
	if math.Abs(frequency-m.BIFrequency) > 0.05*m.BIFrequency {
		in.Warn("Some typed BI frequencies differ by over 5%% from PD frequency times the BI to PD ratio, which is " +
			"used in their place.")
	}
	e.PDClaims = numeric.FirstKnown(e.PDClaims, e.Exposure*m.PDFrequency)
	e.BIClaims = numeric.FirstKnown(e.BIClaims, e.Exposure*m.BIFrequency)
	m.BISeverity = numeric.FirstKnown(numeric.Quotient(e.BILosses, e.BIClaims), get(biSeverity).Number)
	m.BILossCost = m.BIFrequency * m.BISeverity
	e.BILosses = numeric.FirstKnown(e.BILosses, e.BIClaims*m.BISeverity)
	if e.BIClaims == 0 && s.table.Has(biLosses) { // an empty cell must not spoil the total
		e.BILosses = numeric.FirstKnown(e.BILosses, 0)
	}
	if e.Exposure == 0 {
		e.PDClaims, e.BIClaims = 0, 0
	}
	return record{Experience: e, CostMeasures: m, year: get(autoYear).Int(), row: row}
}

// addTotal sums the territories by year. A sum is NaN where any territory lacks its part.
func (s *study) addTotal(in *compute.Inputs) {
	sums := map[int]Experience{}
	for _, t := range s.territories {
		for _, r := range t.years {
			e := sums[r.year]
			sums[r.year] = Experience{
				Exposure: e.Exposure + r.Exposure,
				PDClaims: e.PDClaims + r.PDClaims,
				BIClaims: e.BIClaims + r.BIClaims,
				BILosses: e.BILosses + r.BILosses,
			}
		}
	}
	total, partial := &territory{name: compute.Total()}, false
	for _, year := range slices.Sorted(maps.Keys(sums)) {
		m := sums[year].Measures()
		partial = partial || math.IsNaN(m.BIToPD+m.PDFrequency)
		if !math.IsNaN(numeric.FirstKnown(m.PDFrequency, m.BIFrequency)) {
			total.years = append(total.years, record{
				Experience:   sums[year],
				CostMeasures: m,
				territory:    total,
				year:         year,
				row:          -1,
			})
		}
	}
	if total.years == nil {
		in.Warn("A total cannot be formed without exposure and claims for every territory, so there are no " +
			"relativities. Add them, or name a base territory.")
		return
	}
	if partial {
		in.Warn(
			"A total cannot be formed in full, as some rows lack exposure or claims, so some relativities are missing.")
	}
	if slices.ContainsFunc(s.territories, func(t *territory) bool { return len(t.years) < len(sums) }) {
		in.Warn("Not every territory has every year, so the trend of the total partly reflects a changing mix.")
	}
	s.base = total
	s.territories = append(s.territories, total)
}

// in gives the territory's row for a year.
func (t *territory) in(year int) (record, bool) {
	if t != nil {
		if i, ok := slices.BinarySearchFunc(t.years, year, func(r record, year int) int {
			return cmp.Compare(r.year, year)
		}); ok {
			return t.years[i], true
		}
	}
	return record{}, false
}

// latest gives the territories other than the base in their latest year, and the names of those that lack it.
func (s *study) latest() (rows []record, absent []string) {
	others := slices.DeleteFunc(slices.Clone(s.territories), func(t *territory) bool { return t == s.base })
	year := math.MinInt
	for _, t := range others {
		year = max(year, t.years[len(t.years)-1].year)
	}
	for _, t := range others {
		if r, ok := t.in(year); ok {
			rows = append(rows, r)
		} else {
			absent = append(absent, t.name.Text())
		}
	}
	return rows, absent
}
