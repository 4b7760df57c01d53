package profit

import (
	"fmt"
	"math"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	quarterRange  = compute.AtLeast(-40).AtMost(4 * longestPayout)
	yearColumn    = &compute.Field{Label: "Year", Type: compute.Year, Range: compute.AtLeast(1).AtMost(longestPayout), Help: "1 for the year from the effective date, 2 for the next, and so on."}
	quarterColumn = &compute.Field{Label: "Quarter", Type: compute.Year, Range: quarterRange, Help: "Quarter 1 starts at the effective date; 0 is the one before."}
	timeColumn    = &compute.Field{Label: "Time", Type: compute.Number, Range: compute.AtLeast(0).AtMost(longestPayout), Help: "Years from the effective date."}
	shareColumn   = &compute.Field{Label: "Share", Type: compute.Number, Default: "0", Help: "The share that falls in that period alone, not the cumulative one."}
)

// flowTable declares a pattern by year, quarter or time.
func flowTable(caption, help, period string) *compute.TableSpec {
	periods := fields(yearColumn, quarterColumn, timeColumn)
	return &compute.TableSpec{Caption: caption, Help: help, Optional: append(periods[:3:3], shareColumn), Key: periods, Blank: [][]string{{period, "Share"}}}
}

// flow is a pattern as it was given: a weighted mean of columns of shares by period.
type flow struct {
	axis    *compute.Field
	periods []compute.Value
	parts   []flowPart
}

type flowPart struct {
	name   string
	weight compute.Value
	cells  []compute.Value
	shares []float64 // they add to 1
}

// readPart reads a column of shares, and refuses a total that a pattern may not have.
func readPart(in *compute.Inputs, rows *compute.Rows, f *compute.Field, what string) flowPart {
	part := flowPart{name: f.Label, weight: compute.Num(1), shares: input.Rescale(in, rows, what, rows.Numbers(f))}
	for r := range rows.Len() {
		part.cells = append(part.cells, rows.Get(r, f).Value())
	}
	return part
}

// readPeriods starts a flow with the one column that says when.
func readPeriods(in *compute.Inputs, rows *compute.Rows) flow {
	var f flow
	for _, axis := range fields(yearColumn, quarterColumn, timeColumn) {
		if rows.Has(axis) && f.axis != nil {
			in.Refuse(rows.Faultf("this table has both %s and %s; keep one of the columns", f.axis.Label, axis.Label))
		} else if rows.Has(axis) {
			f.axis = axis
		}
	}
	if f.axis == nil {
		in.Refuse(rows.Faultf("this table does not say when its shares fall; add a column Year, Quarter or Time"))
		return f
	}
	for r := range rows.Len() {
		e := rows.Get(r, f.axis)
		if !e.Given {
			in.Refuse(e.Faultf("%s has no value; type one, or remove the row", f.axis.Label))
		}
		f.periods = append(f.periods, e.Value())
	}
	return f
}

// readFlow reads a pattern that has the column Share.
func readFlow(in *compute.Inputs, rows *compute.Rows, what string) flow {
	f := readPeriods(in, rows)
	if !rows.Has(shareColumn) {
		in.Refuse(rows.Faultf("%s has no column Share; add it%s", what, pick(len(rows.Others()) > 1, ", or weigh its columns in a table Loss mix", "")))
		return f
	}
	f.parts = []flowPart{readPart(in, rows, shareColumn, what)}
	return f
}

// flowOf makes a flow of shares for periods 1, 2, ….
func flowOf(axis *compute.Field, shares ...compute.Value) flow {
	f, part := flow{axis: axis}, flowPart{name: "Share", weight: compute.Num(1), cells: shares}
	for k, s := range shares {
		f.periods, part.shares = append(f.periods, compute.Int(k+1)), append(part.shares, s.Float())
	}
	f.parts = []flowPart{part}
	return f
}

// span gives the first and last quarter over which a row is spread.
func (f flow) span(r int) (first, last int) {
	at := f.periods[r].Float()
	switch f.axis {
	case yearColumn:
		return 4*int(at) - 3, 4 * int(at)
	case timeColumn:
		at = max(1, math.Ceil(4*at))
	}
	return int(at), int(at)
}

func (f flow) share(r int) float64 {
	var share, weights float64
	for _, p := range f.parts {
		share, weights = share+p.weight.Float()*p.shares[r], weights+p.weight.Float()
	}
	return share / weights
}

func (f flow) quarterly() Quarterly {
	by := Quarterly{}
	for r := range f.periods {
		first, last := f.span(r)
		for q := first; q <= last; q++ {
			by[q] += f.share(r) / float64(last-first+1)
		}
	}
	return by
}

// exhibit adds the pattern as given, with the quarters that each row falls in.
func (f flow) exhibit(a *compute.Analysis, id, title string) {
	columns := []compute.Column{key(f.axis.ID(), f.axis.Label, f.axis.Type)}
	var terms []string
	for i, p := range f.parts {
		part := fmt.Sprint("given_", i+1)
		columns = append(columns, column(part, pick(len(f.parts) > 1, p.name, "As given"), factor6, ""))
		terms = append(terms, pick(len(f.parts) > 1, fmt.Sprintf("loss_mix[number = %d].share * ", i+1), "")+part+" / sum("+part+")")
	}
	t := a.Table(id, title, append(columns,
		worded("share", "Share", percent4, strings.Join(terms, " + "), pick(len(f.parts) > 1, "the weighted mean of the components, each divided by its total", "the figure as given, over the total")),
		column("first_quarter", "First quarter", compute.Year, "").Unprinted(), column("last_quarter", "Last quarter", compute.Year, "").Unprinted(),
		column("quarterly_share", "Share in each quarter", percent4, "share / (last_quarter - first_quarter + 1)").Unprinted())...)
	for r, period := range f.periods {
		values := []compute.Value{period}
		for _, p := range f.parts {
			values = append(values, p.cells[r])
		}
		first, last := f.span(r)
		t.Add(append(values, compute.Nums(f.share(r), float64(first), float64(last), f.share(r)/float64(last-first+1))...)...)
	}
	if f.axis == yearColumn {
		t.Note("A year's share is spread evenly over its four quarters.")
	}
	printFirst(t, 20)
	if len(f.parts) > 1 {
		mix := a.Table("loss_mix", "Mix of losses", key("number", "Number", compute.Year), column("component", "Component", compute.Text, ""),
			column("weight", "Weight", compute.Number, ""), column("share", "Share of losses", percent2, "weight / sum(weight)"))
		for i, p := range f.parts {
			mix.Add(compute.Int(i+1), compute.Str(p.name), p.weight, compute.Derived())
		}
	}
}

// printFirst has the PDF show a long table's rows whose key is up to n, and every tenth after.
func printFirst(t *compute.Table, n float64) {
	if len(t.Rows) > int(n)+10 {
		t.PrintRow = func(r int) bool {
			at := t.Rows[r][0].Float()
			return !(at > n) || math.Mod(at, 10) == 0
		}
	}
}
