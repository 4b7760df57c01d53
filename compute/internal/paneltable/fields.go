// Package paneltable declares and reads a panel: a table with one row for each risk and year.
package paneltable

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// The usual columns of a panel.
var (
	Risk = &compute.Field{
		Label: "Risk",
		Also:  reader.RoleRisk.Headers(),
		Help:  "The name of the risk, class or territory.",
	}
	Year = &compute.Field{
		Label:    "Year",
		Also:     reader.RoleYear.Headers(),
		Type:     compute.Year,
		Range:    compute.AtLeast(0).AtMost(9999),
		FromText: yearOf,
		Help:     "The year of the experience. 2019/20 counts as 2019. Years may be missing.",
	}
	Exposure = &compute.Field{
		Label:      "Exposure",
		Also:       reader.RoleExposure.Headers(),
		Type:       compute.Amount,
		Range:      compute.AtLeast(0),
		MayBeEmpty: true,
		Help:       "The volume in that year.",
	}
	Losses = &compute.Field{
		Label:      "Losses",
		Also:       reader.RoleLosses.Headers(),
		Type:       compute.Amount,
		MayBeEmpty: true,
		Help:       "The losses of that year.",
	}
	Ratio = &compute.Field{
		Label: "Ratio",
		Also:  reader.RoleRatio.Headers(),
		Type:  compute.Number,
		Help:  "Losses over exposure, in place of Losses.",
	}
	Claims = &compute.Field{
		Label: "Claims",
		Also:  reader.RoleClaimCount.Headers(),
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The claim count, in place of Losses.",
	}
	Report = &compute.Field{
		Label: "Report",
		Type:  compute.Year,
		Range: compute.AtLeast(1).AtMost(1000),
		Help:  "1 for a year's first valuation, 2 for the next, and so on.",
	}
)

// yearOf reads a period of twelve months, such as AY 2019 or 2019/20, as the year in which it starts.
func yearOf(c reader.Cell) (float64, bool) {
	p, ok := reader.ParsePeriod(c)
	year := p.Start / 12
	// Where years are wanted, 2011-12 is one and not a month.
	spansTwo := p.Months == 1 && c.String() == fmt.Sprintf("%d-%02d", year, (year+1)%100)
	return float64(year), ok && (p.Months == 12 || spansTwo)
}

// Columns says which of a table's declared fields play which part.
type Columns struct {
	Risk   *compute.Field
	Year   *compute.Field   // nil adds the years together
	Report *compute.Field   // optional; a further key
	Keys   []*compute.Field // at most two further keys, such as line or state
	// Exposure is the sum of these columns. With none of them in the table, every row has 1.
	Exposure []*compute.Field
	// Losses is the sum of these columns; Ratio among them is first multiplied by the exposure.
	Losses []*compute.Field
	// Amounts are further columns to add up. An empty cell is NaN, or 0 if its column is among the Losses.
	Amounts []*compute.Field
}

// Outcome picks the column that holds the losses in a table that declares
// Losses, Ratio and Claims: the first of them that is filled in. With none it refuses the table.
func Outcome(in *compute.Inputs, rows *compute.Rows) []*compute.Field {
	var found []*compute.Field
	for _, f := range []*compute.Field{Losses, Ratio, Claims} {
		if Filled(rows, f) {
			found = append(found, f)
		}
	}
	if len(found) == 0 {
		in.Refuse(rows.Faultf("the table has no figures under Losses, Ratio or Claims; add one of these columns"))
		return nil
	}
	for _, f := range found[1:] {
		in.Note("The experience is taken from the column %s. The column %s is not used.", found[0].Label, f.Label)
	}
	return found[:1]
}

// Filled reports whether a table has a column with some value typed in it. A
// template's optional columns are often left there empty.
func Filled(rows *compute.Rows, f *compute.Field) bool {
	for row := 0; rows.Has(f) && row < rows.Len(); row++ {
		if rows.Get(row, f).Given {
			return true
		}
	}
	return false
}

// ByCompany reports whether a panel's risks are headed Company, which makes it an industry study.
func ByCompany(t *reader.Table) bool {
	return t.Column("Company") >= 0 && t.Column("Company") == t.Role(reader.RoleRisk)
}

// Spans reports whether an unchecked table names at least so many risks and years.
func Spans(t *reader.Table, risks, years int) bool {
	has := func(role reader.Role, n int) bool {
		col, seen := t.Role(role), map[string]bool{}
		for row := 0; row < t.Len() && len(seen) < n; row++ {
			seen[t.Cell(row, col).String()] = true
		}
		return len(seen) >= n
	}
	return has(reader.RoleRisk, risks) && has(reader.RoleYear, years)
}
