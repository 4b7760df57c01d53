package capacitycharge

import (
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/reader"
)

// study is the contracts to charge, and the runs that some came from.
type study struct {
	capacity.Pricing
	runs  []modelRun
	byKey map[runKey]modelRun
	level float64
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		Pricing: capacity.Pricing{Returns: capacity.ReadReturns(in), Multipliers: readMultipliers(in)},
		byKey:   map[runKey]modelRun{},
	}
	if !in.Has(marginalCapitalTable) && !in.Has(modelRunsTable) {
		in.Missing("capacity-charge needs a table captioned Marginal capital or Model runs; add one (`exhibit new " +
			"capacity-charge` shows the layout)")
	}
	s.readMarginalCapital(in)
	if rows := in.Table(modelRunsTable); rows != nil && in.Err() == nil {
		s.readRuns(in, rows)
	}
	return func(run *compute.Run) error {
		s.write(run.Analysis())
		return nil
	}, in.Err()
}

// readMultipliers gives the multiplier of each year up to the last that is listed.
func readMultipliers(in *compute.Inputs) []compute.Value {
	rows := in.Table(multipliersTable)
	if rows == nil {
		e := in.Get(heterogeneityField)
		if !e.Given {
			in.Warn("The heterogeneity multiplier is the default of 1, so the charges pay for marginal capital " +
				"only. They will not add up to the cost of all the capital.")
		}
		return []compute.Value{e.Value().Is(heterogeneityField.ID())}
	}
	var byYear []compute.Value
	for r := range rows.Len() {
		year := rows.Get(r, multiplierYearField).Int()
		typed := rows.Get(r, multiplierField)
		total := rows.Get(r, totalCapitalField)
		sum := rows.Get(r, sumOfMarginalsField)
		byYear = append(byYear, make([]compute.Value, max(year+1-len(byYear), 0))...)
		switch {
		case typed.Given:
			byYear[year] = typed.Value()
		case total.Given && sum.Given:
			byYear[year] = compute.Num(total.Number / sum.Number)
		default:
			in.Refuse(typed.Faultf(
				"year %d has no multiplier; type a Multiplier, or both Total capital and Sum of marginal capitals",
				year))
		}
	}
	if in.Err() == nil && byYear[0].IsNull() {
		in.Refuse(rows.Faultf(
			"the Multipliers table has no year 0; add it, since a year left out takes the latest earlier one"))
	}
	for year := 1; year < len(byYear); year++ {
		if byYear[year].IsNull() {
			byYear[year] = byYear[year-1]
		}
	}
	return byYear
}

// yearColumns binds the columns Year 0, Year 1 and so on; a year with no column is nil.
func yearColumns(in *compute.Inputs, rows *compute.Rows) (byYear []*compute.Field) {
	for _, col := range rows.Others() {
		header := rows.Table.Columns[col]
		year, err := strconv.Atoi(strings.TrimPrefix(reader.Key(header.Name), "year"))
		switch {
		case err != nil:
			rows.Unread(col)
		case year > capacity.LastYear:
			in.Refuse(reader.Faultf(header.Header.At,
				"%s is too far off; head the columns Year 0, Year 1 and so on, counting from inception", header.Name))
		case year < len(byYear) && byYear[year] != nil:
			in.Refuse(reader.Faultf(header.Header.At, "a second column is for year %d; remove one of them", year))
		default:
			byYear = append(byYear, make([]*compute.Field, max(year+1-len(byYear), 0))...)
			byYear[year] = rows.Bind(col, yearCapitalField)
		}
	}
	if len(byYear) == 0 || byYear[0] == nil {
		in.Refuse(
			rows.Faultf("the Marginal capital table has no column Year 0; add it, for the capital needed at inception"))
	}
	return byYear
}

func (s *study) readMarginalCapital(in *compute.Inputs) {
	rows := in.Table(marginalCapitalTable)
	if rows == nil {
		return
	}
	byYear := yearColumns(in, rows)
	for r := 0; r < rows.Len() && in.Err() == nil; r++ {
		name := rows.Get(r, capacity.ContractName)
		c := capacity.Contract{Name: name.Text(), ExpectedLoss: rows.Get(r, expectedLossField).Value()}
		for year, column := range byYear {
			if column != nil && rows.Get(r, column).Given {
				setMarginal(&c, year, rows.Get(r, column).Value())
			}
		}
		if c.Marginal == nil {
			in.Refuse(name.Faultf("%s has no marginal capital in any year; type it, or remove the row", c.Name))
		}
		s.Contracts = append(s.Contracts, c)
	}
}

// setMarginal gives a year its marginal capital. Earlier years with none get 0.
func setMarginal(c *capacity.Contract, year int, capital compute.Value) {
	for len(c.Marginal) <= year {
		c.Marginal = append(c.Marginal, compute.Num(0))
	}
	c.Marginal[year] = capital
}
