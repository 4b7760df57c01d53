package myerscohn

import (
	"fmt"
	"math"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

var (
	quarterRange  = compute.AtLeast(-40).AtMost(4 * pricing.LongestPayout)
	quarterColumn = &compute.Field{
		Label: "Quarter",
		Type:  compute.Year,
		Range: quarterRange,
		Help:  "Quarter 1 starts at the effective date; 0 is the one before.",
	}
	timeColumn = &compute.Field{
		Label: "Time",
		Type:  compute.Number,
		Range: compute.AtLeast(0).AtMost(pricing.LongestPayout),
		Help:  "Years from the effective date.",
	}
	shareColumn = &compute.Field{
		Label:   "Share",
		Type:    compute.Number,
		Default: "0",
		Help:    "The share that falls in that period alone, not the cumulative one.",
	}
)

// flowTable declares a pattern by year, quarter or time.
func flowTable(caption, help, period string) *compute.TableSpec {
	periods := []*compute.Field{pricing.YearColumn, quarterColumn, timeColumn}
	return &compute.TableSpec{
		Caption:  caption,
		Help:     help,
		Optional: append(periods[:3:3], shareColumn),
		Key:      periods,
		Blank:    [][]string{{period, "Share"}},
	}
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
	for _, axis := range []*compute.Field{pricing.YearColumn, quarterColumn, timeColumn} {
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
		fix := "add it"
		if len(rows.Others()) > 1 {
			fix += ", or weigh its columns in a table Loss mix"
		}
		in.Refuse(rows.Faultf("%s has no column Share; %s", what, fix))
		return f
	}
	f.parts = []flowPart{readPart(in, rows, shareColumn, what)}
	return f
}

// flowOf makes a flow of shares for periods 1, 2, ….
func flowOf(axis *compute.Field, shares ...compute.Value) flow {
	f, part := flow{axis: axis}, flowPart{name: "Share", weight: compute.Num(1), cells: shares}
	for k, s := range shares {
		f.periods = append(f.periods, compute.Int(k+1))
		part.shares = append(part.shares, s.Float())
	}
	f.parts = []flowPart{part}
	return f
}

// firstQuarter and lastQuarter bound those over which a row is spread.
func (f flow) firstQuarter(r int) int {
	if f.axis == pricing.YearColumn {
		return f.lastQuarter(r) - 3
	}
	return f.lastQuarter(r)
}

func (f flow) lastQuarter(r int) int {
	at := f.periods[r].Float()
	switch f.axis {
	case pricing.YearColumn:
		return 4 * int(at)
	case timeColumn:
		return int(max(1, math.Ceil(4*at)))
	}
	return int(at)
}

func (f flow) quarterlyShare(r int) float64 {
	return f.share(r) / float64(f.lastQuarter(r)-f.firstQuarter(r)+1)
}

func (f flow) share(r int) float64 {
	var share, weights float64
	for _, p := range f.parts {
		share += p.weight.Float() * p.shares[r]
		weights += p.weight.Float()
	}
	return share / weights
}

func (f flow) quarterly() Quarterly {
	by := Quarterly{}
	for r := range f.periods {
		for q := f.firstQuarter(r); q <= f.lastQuarter(r); q++ {
			by[q] += f.quarterlyShare(r)
		}
	}
	return by
}

// exhibit adds the pattern as given, with the quarters that each row falls in.
func (f flow) exhibit(a *compute.Analysis, id, title string) {
	mixed := len(f.parts) > 1
	columns := []exhibit.Column[int]{exhibit.Typed(f.axis.ID(), f.axis.Label, f.axis.Type, exhibit.At(f.periods)).Key()}
	var addends []string
	for i, p := range f.parts {
		part, label, weight := fmt.Sprint("given_", i+1), "As given", ""
		if mixed {
			label, weight = p.name, fmt.Sprintf("loss_mix[number = %d].share * ", i+1)
		}
		columns = append(columns, exhibit.Factor(part, label, exhibit.At(p.cells)).Digits(6))
		addends = append(addends, weight+part+" / sum("+part+")")
	}
	words := "the figure as given, over the total"
	if mixed {
		words = "the weighted mean of the components, each divided by its total"
	}
	t := exhibit.Rows(a, id, title, exhibit.Indexes(len(f.periods)), append(columns,
		exhibit.Percent("share", "Share", f.share).Is(strings.Join(addends, " + ")).Worded(words).Digits(4),
		exhibit.Year("first_quarter", "First quarter", f.firstQuarter).Unprinted(),
		exhibit.Year("last_quarter", "Last quarter", f.lastQuarter).Unprinted(),
		exhibit.Percent("quarterly_share", "Share in each quarter", f.quarterlyShare).
			Is("share / (last_quarter - first_quarter + 1)").Digits(4).Unprinted(),
	)...)
	if f.axis == pricing.YearColumn {
		t.Note("A year's share is spread evenly over its four quarters.")
	}
	printFirst(t.Table, 20)
	if mixed {
		exhibit.Rows(a, "loss_mix", "Mix of losses", exhibit.Indexes(len(f.parts)),
			exhibit.Year("number", "Number", exhibit.Ordinal).Key(),
			exhibit.Text("component", "Component", func(i int) string { return f.parts[i].name }),
			exhibit.Number("weight", "Weight", func(i int) compute.Value { return f.parts[i].weight }),
			exhibit.Derived[int]("share", "Share of losses", pricing.Percent2, "weight / sum(weight)"))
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
