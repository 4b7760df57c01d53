package autocostdrivers

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// measure is one of the CostMeasures, as the exhibits show it.
type measure struct {
	id, label string
	kind      compute.Type
	formula   string
	of        func(CostMeasures) float64
}

func (m *measure) word() compute.Value { return compute.Word(m.id, m.label) }

var (
	accidents = &measure{
		id:      "pd_frequency",
		label:   "PD frequency",
		kind:    compute.Number,
		formula: "pd_claims / exposure",
		of:      func(m CostMeasures) float64 { return m.PDFrequency },
	}
	claiming = &measure{
		id:      "bi_to_pd",
		label:   "BI to PD ratio",
		kind:    compute.Factor,
		formula: "bi_claims / pd_claims",
		of:      func(m CostMeasures) float64 { return m.BIToPD },
	}
	injuries = &measure{
		id:      "bi_frequency",
		label:   "BI frequency",
		kind:    compute.Number,
		formula: "pd_frequency * bi_to_pd",
		of:      func(m CostMeasures) float64 { return m.BIFrequency },
	}
	severity = &measure{
		id:      "bi_severity",
		label:   "BI severity",
		kind:    compute.Amount,
		formula: "bi_losses / bi_claims",
		of:      func(m CostMeasures) float64 { return m.BISeverity },
	}
	lossCost = &measure{
		id:      "bi_loss_cost",
		label:   "BI loss cost",
		kind:    compute.Number,
		formula: "bi_frequency * bi_severity",
		of:      func(m CostMeasures) float64 { return m.BILossCost },
	}

	measures = []*measure{accidents, claiming, injuries, severity, lossCost}
)

// experienceRow is a record as cells, each of which may be typed or follow from the others.
type experienceRow struct {
	record
	exposure, pdClaims, biClaims, biLosses  compute.Value
	accidents, claiming, injuries, severity compute.Value
}

func (s *study) experienceTable(a *compute.Analysis) *compute.Table {
	type row = *experienceRow
	counted := s.anyRow(func(r record) bool { return !math.IsNaN(r.PDClaims) })
	measured := func(m *measure, hasFormula bool, cell func(row) compute.Value) exhibit.Column[row] {
		if hasFormula {
			return exhibit.Typed(m.id, m.label, m.kind, cell).Is(m.formula)
		}
		return exhibit.Typed(m.id, m.label, m.kind, cell)
	}
	columns := []exhibit.Column[row]{
		exhibit.Text("territory", "Territory", func(r row) compute.Value { return r.territory.name }).Key(),
		exhibit.Year("year", "Year", func(r row) compute.Value { return s.yearKey(r.record) }).Key().PrintedIf(s.dated),
		exhibit.Amount("exposure", "Exposure", func(r row) compute.Value { return r.exposure }),
		exhibit.Amount("pd_claims", "PD claims", func(r row) compute.Value { return r.pdClaims }),
		exhibit.Amount("bi_claims", "BI claims", func(r row) compute.Value { return r.biClaims }),
		exhibit.Amount("bi_losses", "BI losses", func(r row) compute.Value { return r.biLosses }),
		measured(accidents, counted, func(r row) compute.Value { return r.accidents }),
		measured(claiming, counted, func(r row) compute.Value { return r.claiming }),
		measured(injuries, counted || !s.table.Has(biFrequency), func(r row) compute.Value { return r.injuries }),
		measured(severity, counted, func(r row) compute.Value { return r.severity }),
		measured(lossCost, true, func(r row) compute.Value { return compute.Num(r.BILossCost) }),
	}
	for _, m := range measures {
		relativity := func(r row) float64 {
			base, _ := s.base.in(r.year) // zero, and so no relativity, if it lacks the year
			return m.of(r.CostMeasures) / m.of(base.CostMeasures)
		}
		columns = append(columns, exhibit.Factor(m.id+"_relativity", m.label+" relativity", relativity).
			Is(fmt.Sprintf("%s / experience[territory = summary.base_territory].%[1]s", m.id)).
			Worded(m.label+" over the base territory's in the same year"))
	}
	t := exhibit.Rows(a, "experience", "Accidents, claiming and severity", nil, columns...)
	for _, place := range s.territories {
		for _, r := range place.years {
			t.Add(s.cellsOf(r))
		}
	}
	for c := range t.Columns {
		if !slices.ContainsFunc(t.Rows, func(cells []compute.Value) bool { return !cells[c].IsNull() }) {
			t.Columns[c].Hidden = true
		}
	}
	if counted {
		t.RankBy = "exposure"
	}
	s.limitFormulas(t.Table)
	return t.Table
}

func (s *study) cellsOf(r record) *experienceRow {
	cells := &experienceRow{
		record:    r,
		exposure:  compute.Num(r.Exposure),
		pdClaims:  compute.Num(r.PDClaims),
		biClaims:  compute.Num(r.BIClaims),
		biLosses:  compute.Num(r.BILosses),
		accidents: compute.Num(r.PDFrequency),
		claiming:  compute.Num(r.BIToPD),
		injuries:  compute.Num(r.BIFrequency),
		severity:  compute.Num(r.BISeverity),
	}
	if !s.live {
		return cells
	}
	if math.IsNaN(r.PDFrequency * r.BIToPD) {
		cells.injuries = cells.injuries.Is("bi_claims / exposure")
	}
	if r.isTotal() {
		cells.exposure = cells.exposure.Is("sum(experience[year = year], exposure)")
		cells.pdClaims = cells.pdClaims.Is("sum(experience[year = year], pd_claims)")
		cells.biClaims = cells.biClaims.Is("sum(experience[year = year], bi_claims)")
		cells.biLosses = cells.biLosses.Is("sum(experience[year = year], bi_losses)")
	} else {
		s.trace(cells)
	}
	return cells
}

// trace ties a row's cells to their input cells, or to whichever of them were typed.
func (s *study) trace(r *experienceRow) {
	typed := func(f *compute.Field) bool { return s.table.Get(r.row, f).Given }
	link := func(cell *compute.Value, f *compute.Field) {
		*cell = compute.Num(cell.Float()).From(s.table.Get(r.row, f).Cell).Fixed()
	}
	amount := func(cell *compute.Value, f *compute.Field, implied string) {
		if typed(f) {
			link(cell, f)
		} else if cell.Float() > 0 {
			*cell = cell.Is(implied)
		}
	}
	// A published measure is the source only where the counts do not give it.
	published := func(cell *compute.Value, m *measure, f, count *compute.Field) (isSource bool) {
		counted := typed(count) && typed(carYears) && !math.IsNaN(m.of(r.Measures()))
		if !typed(f) || counted {
			return false
		}
		link(cell, f)
		return true
	}
	link(&r.exposure, carYears)
	amount(&r.pdClaims, pdClaims, "exposure * pd_frequency")
	amount(&r.biClaims, biClaims, "exposure * bi_frequency")
	amount(&r.biLosses, biLosses, "bi_claims * bi_severity")
	published(&r.accidents, accidents, pdFrequency, pdClaims)
	published(&r.severity, severity, biSeverity, biLosses)
	hasRatio := published(&r.claiming, claiming, biToPD, biClaims)
	hasFrequency := published(&r.injuries, injuries, biFrequency, biClaims)
	if hasFrequency && !hasRatio {
		r.claiming = r.claiming.Is("bi_frequency / pd_frequency")
	}
}
