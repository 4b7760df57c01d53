package aggregate

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

const (
	meyersSource = `Glenn Meyers, Fredrick Klinker and David Lalonde, "The Aggregation and Correlation of Reinsurance Exposure", Casualty Actuarial Society Forum, 2003`
	// lastYear bounds the years for which capital is held.
	lastYear = 200
)

var (
	requiredReturnField   = &compute.Field{Label: "Required return", Type: compute.Percent, Range: compute.Above(-1), Default: "18%", Help: "What investors want on their capital."}
	investmentReturnField = &compute.Field{Label: "Investment return", Type: compute.Percent, Range: compute.Above(-1), Default: "6%", Help: "What the capital earns while it is held."}
	heterogeneityField    = &compute.Field{Label: "Heterogeneity multiplier", Type: compute.Factor, Range: compute.Above(0), Default: "1",
		Help: "Total capital over the sum of the marginal capitals."}

	contractField     = &compute.Field{Label: "Contract", Help: "A name for the contract."}
	expectedLossField = &compute.Field{Label: "Expected loss", Type: compute.Amount, Help: "The contract's expected loss, for the charge ratio."}
	yearCapitalField  = &compute.Field{Label: "Year", Type: compute.Amount, MayBeEmpty: true}

	portfolioField = &compute.Field{Label: "Portfolio", Help: "Reference for the book as it stands. Any other name is that book plus the contract of that name."}
	runMeanField   = &compute.Field{Label: "Mean", Type: compute.Amount, Help: "The portfolio's mean loss."}
	runTVaRField   = &compute.Field{Label: "TVaR", Also: []string{"Tail value at risk"}, Type: compute.Amount, Help: "Its tail value at risk."}
	runYearField   = &compute.Field{Label: "Year", Type: compute.Year, Range: compute.AtLeast(0).AtMost(lastYear), Default: "0", Help: "Years since the contract was written."}
	runLevelField  = &compute.Field{Label: "Level", Type: compute.Percent, Range: compute.Above(0).Below(1), Otherwise: "the parameter", Help: "The level of the tail value at risk."}

	multiplierYearField = &compute.Field{Label: "Year", Type: compute.Year, Range: compute.AtLeast(0).AtMost(lastYear), Help: "From 0. A year left out takes the latest earlier one."}
	multiplierField     = &compute.Field{Label: "Multiplier", Type: compute.Factor, Range: compute.Above(0), Otherwise: "the ratio of the next two", Help: "The year's heterogeneity multiplier."}
	totalCapitalField   = &compute.Field{Label: "Total capital", Type: compute.Amount, Range: compute.Above(0), Help: "The book's capital in that year."}
	sumOfMarginalsField = &compute.Field{Label: "Sum of marginal capitals", Type: compute.Amount, Range: compute.Above(0), Help: "Over all the book's contracts."}

	marginalCapitalTable = &compute.TableSpec{Caption: "Marginal capital", Help: "The extra capital that each contract needs at the start of each year, until its last filled cell.",
		Required: []*compute.Field{contractField}, Optional: []*compute.Field{expectedLossField}, Key: []*compute.Field{contractField},
		Others: "the columns Year 0, Year 1 and so on", Blank: [][]string{{"Contract", "Expected loss", "Year 0", "Year 1", "Year 2"}}}
	modelRunsTable = &compute.TableSpec{Caption: "Model runs", Help: "Results of your own capital model, with and without each contract.",
		Required: []*compute.Field{portfolioField, runMeanField, runTVaRField}, Optional: []*compute.Field{runYearField, runLevelField}}
	multipliersTable = &compute.TableSpec{Caption: "Multipliers", Help: "Heterogeneity multipliers by year, in place of the parameter.",
		Required: []*compute.Field{multiplierYearField}, Optional: []*compute.Field{multiplierField, totalCapitalField, sumOfMarginalsField}, Key: []*compute.Field{multiplierYearField}}
)

// CapacityChargeMethod declares capacity-charge.
var CapacityChargeMethod = &compute.Method{
	ID:       "capacity-charge",
	Title:    "Capacity charge",
	Question: "Knowing the extra capital that a treaty needs in each year until it is settled, what must its premium carry to pay for that capital?",
	Source:   meyersSource + ", sections 3 to 5.",
	Params:   []*compute.Field{requiredReturnField, investmentReturnField, heterogeneityField, input.Level},
	Tables:   []*compute.TableSpec{marginalCapitalTable, modelRunsTable, multipliersTable},
	Unasked:  "on a table captioned Marginal capital with a column Year 0, or one captioned Model runs",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(modelRunsTable) || slices.ContainsFunc(in.Peek(marginalCapitalTable), func(t *reader.Table) bool { return t.Column("Year 0") >= 0 })
	},
	Prepare: prepareCharges,
}

// charged is a contract to be charged. Its figures are linked to their cells.
type charged struct {
	name         string
	expectedLoss compute.Value
	marginal     []compute.Value
	// more holds the further columns that a method adds to the charges.
	more []compute.Value
}

// modelRun is a row of Model runs.
type modelRun struct {
	portfolio  compute.Entry
	year       int
	level      float64
	mean, tail compute.Entry
}

type runKey struct {
	portfolio string
	year      int
	level     float64
}

const referenceName = "Reference"

func (r modelRun) key() runKey      { return runKey{r.name(), r.year, r.level} }
func (r modelRun) capital() float64 { return r.tail.Number - r.mean.Number }

func (r modelRun) name() string {
	if reader.Key(r.portfolio.Text()) == reader.Key(referenceName) {
		return referenceName
	}
	return r.portfolio.Text()
}

// chargeStudy is the contracts to charge, and the runs that some came from.
type chargeStudy struct {
	pricing
	runs  []modelRun
	byKey map[runKey]modelRun
	level float64
}

func (s *chargeStudy) reference(year int, level float64) (modelRun, bool) {
	r, ok := s.byKey[runKey{referenceName, year, level}]
	return r, ok
}

func prepareCharges(in *compute.Inputs) (compute.Calculation, error) {
	s := &chargeStudy{pricing: pricing{returns: readReturns(in), multipliers: readMultipliers(in)}, byKey: map[runKey]modelRun{}}
	if !in.Has(marginalCapitalTable) && !in.Has(modelRunsTable) {
		in.Missing("capacity-charge needs a table captioned Marginal capital or Model runs; add one (`exhibit new capacity-charge` shows the layout)")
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

func readReturns(in *compute.Inputs) Returns {
	required, investment := in.Get(requiredReturnField), in.Get(investmentReturnField)
	if required.Number < investment.Number {
		in.Refuse(required.Or(investment).Faultf("the required return of %s is below the investment return of %s; raise it, or swap the two",
			share(required.Number), share(investment.Number)))
	}
	if !required.Given {
		in.Warn("The required return is the default of %s, and it drives the charges. Type your own.", percentile(required.Number))
	}
	if !investment.Given {
		in.Warn("The investment return is the default of %s, and it drives the charges. Type your own.", percentile(investment.Number))
	}
	return Returns{required.Number, investment.Number}
}

// readMultipliers gives the multiplier of each year up to the last that is listed.
func readMultipliers(in *compute.Inputs) []compute.Value {
	rows := in.Table(multipliersTable)
	if rows == nil {
		e := in.Get(heterogeneityField)
		if !e.Given {
			in.Warn("The heterogeneity multiplier is the default of 1, so the charges pay for marginal capital only. They will not add up to the cost of all the capital.")
		}
		return []compute.Value{e.Value().Is(heterogeneityField.ID())}
	}
	var byYear []compute.Value
	for r := range rows.Len() {
		year, typed := rows.Get(r, multiplierYearField).Int(), rows.Get(r, multiplierField)
		total, sum := rows.Get(r, totalCapitalField), rows.Get(r, sumOfMarginalsField)
		byYear = append(byYear, make([]compute.Value, max(year+1-len(byYear), 0))...)
		switch {
		case typed.Given:
			byYear[year] = typed.Value()
		case total.Given && sum.Given:
			byYear[year] = compute.Num(total.Number / sum.Number)
		default:
			in.Refuse(typed.Faultf("year %d has no multiplier; type a Multiplier, or both Total capital and Sum of marginal capitals", year))
		}
	}
	if in.Err() == nil && byYear[0].IsNull() {
		in.Refuse(rows.Faultf("the Multipliers table has no year 0; add it, since a year left out takes the latest earlier one"))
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
		case year > lastYear:
			in.Refuse(reader.Faultf(header.Header.At, "%s is too far off; head the columns Year 0, Year 1 and so on, counting from inception", header.Name))
		case year < len(byYear) && byYear[year] != nil:
			in.Refuse(reader.Faultf(header.Header.At, "a second column is for year %d; remove one of them", year))
		default:
			byYear = append(byYear, make([]*compute.Field, max(year+1-len(byYear), 0))...)
			byYear[year] = rows.Bind(col, yearCapitalField)
		}
	}
	if len(byYear) == 0 || byYear[0] == nil {
		in.Refuse(rows.Faultf("the Marginal capital table has no column Year 0; add it, for the capital needed at inception"))
	}
	return byYear
}

func (s *chargeStudy) readMarginalCapital(in *compute.Inputs) {
	rows := in.Table(marginalCapitalTable)
	if rows == nil {
		return
	}
	byYear := yearColumns(in, rows)
	for r := 0; r < rows.Len() && in.Err() == nil; r++ {
		name := rows.Get(r, contractField)
		c := charged{name: name.Text(), expectedLoss: rows.Get(r, expectedLossField).Value()}
		for year, column := range byYear {
			if column != nil && rows.Get(r, column).Given {
				c.set(year, rows.Get(r, column).Value())
			}
		}
		if c.marginal == nil {
			in.Refuse(name.Faultf("%s has no marginal capital in any year; type it, or remove the row", c.name))
		}
		s.contracts = append(s.contracts, c)
	}
}

// set gives a year its marginal capital. Earlier years with none get 0.
func (c *charged) set(year int, capital compute.Value) {
	c.marginal = append(c.marginal, slices.Repeat(compute.Nums(0), max(year+1-len(c.marginal), 0))...)
	c.marginal[year] = capital
}

// sameLevel keeps 99.9% and 0.999 together, though they may differ in the last bit.
func sameLevel(p float64) float64 { return math.Round(p*1e12) / 1e12 }

func (s *chargeStudy) readRuns(in *compute.Inputs, rows *compute.Rows) {
	level := in.Get(input.Level)
	s.level = sameLevel(level.Number)
	for r := range rows.Len() {
		run := modelRun{rows.Get(r, portfolioField), rows.Get(r, runYearField).Int(), sameLevel(rows.Get(r, runLevelField).Or(level).Number), rows.Get(r, runMeanField), rows.Get(r, runTVaRField)}
		if first, repeated := s.byKey[run.key()]; repeated {
			in.Refuse(run.portfolio.Faultf("this run of %s repeats the year and level of row %d; keep one of the rows", run.name(), first.portfolio.Cell.At.Row))
		}
		if run.capital() < 0 {
			in.Refuse(run.tail.Faultf("the TVaR of %s is below the mean of %s; type the mean of the worst outcomes, not the capital", amount(run.tail.Number), amount(run.mean.Number)))
		}
		s.runs, s.byKey[run.key()] = append(s.runs, run), run
	}
	if !slices.ContainsFunc(s.runs, func(r modelRun) bool { return r.level == s.level }) {
		in.Refuse(level.Or(entryAt(rows)).Faultf("no model run is at the level of %s; set the parameter Level to one that the table has", percentile(s.level)))
	}
	s.chargeRuns(in)
}

// chargeRuns makes a contract of each portfolio that has runs at the level.
func (s *chargeStudy) chargeRuns(in *compute.Inputs) {
	typed, index := len(s.contracts), map[string]int{}
	for i, c := range s.contracts {
		index[c.name] = i
	}
	for _, run := range s.runs {
		if run.level != s.level || run.name() == referenceName {
			continue
		}
		i, known := index[run.name()]
		if !known {
			i, index[run.name()], s.contracts = len(s.contracts), len(s.contracts), append(s.contracts, charged{name: run.name()})
		}
		base, hasBase := s.reference(run.year, s.level)
		switch _, hasStart := s.byKey[runKey{run.name(), 0, s.level}]; {
		case i < typed:
			in.Refuse(run.portfolio.Faultf("%s is also in the Marginal capital table; keep it in one of the two", run.name()))
		case !hasBase:
			in.Refuse(run.portfolio.Faultf("there is no Reference run for year %d at %s to set against this one; add it", run.year, percentile(s.level)))
		case !hasStart:
			in.Refuse(run.portfolio.Faultf("%s has no run for year 0 at %s; add it, since years count from inception", run.name(), percentile(s.level)))
		}
		s.contracts[i].set(run.year, compute.Num(run.capital()-base.capital()).Is("capital[portfolio = contract, level = param.level].marginal_capital"))
		if run.year == 0 {
			s.contracts[i].expectedLoss = compute.Num(run.mean.Number - base.mean.Number)
		}
	}
	var uncharged []string
	for _, run := range s.runs {
		if _, known := index[run.name()]; !known && run.name() != referenceName {
			uncharged, index[run.name()] = append(uncharged, run.name()), -1
		}
	}
	if uncharged != nil {
		in.Warn("There is no charge for %s, with no run at the level of %s.", compute.Some(uncharged), percentile(s.level))
	}
	for _, c := range s.contracts[typed:] {
		for year := range c.marginal {
			if _, listed := s.byKey[runKey{c.name, year, s.level}]; !listed {
				in.Warn("Some contracts have no run for a year before their last. They are taken to need no capital in that year.")
			}
		}
	}
}
