package corporate

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

const source = `Gerald S. Kirschner and William C. Scheel, "The Mechanics of a Stochastic Corporate Financial Model", PCAS 1998.`

// Years may be calendar years, or be numbered from 1.
var calendarYears = compute.AtLeast(0).AtMost(9999)

// near refuses a year so far from another that the two cannot be counted alike, as 24 and 2024.
func near(in *compute.Inputs, year compute.Entry, other int) bool {
	const farthest = 200
	if gap := year.Int() - other; max(gap, -gap) > farthest {
		in.Refuse(year.Faultf("the year %s is over %d years from %d; write all the years in the same way", year.Text(), farthest, other))
		return false
	}
	return true
}

// The tables by line, which the model shares with the two methods that stand alone.
var (
	lineName     = &compute.Field{Label: "Line", Help: "Rows with no line serve each line that has none of its own."}
	accidentYear = &compute.Field{Label: "Accident year", Type: compute.Year, Range: calendarYears, Help: "Not after the valuation."}
	heldReserve  = &compute.Field{Label: "Held reserve", Type: compute.Amount, Help: "What is carried at the valuation."}
	deficiency   = &compute.Field{Label: "Deficiency", Type: compute.Amount, Default: "0", Help: "How far it falls short; negative for a redundancy."}
	neededAmount = &compute.Field{Label: "Needed reserve", Type: compute.Amount, Help: "In place of Deficiency, the held reserve plus it."}
	adjustment   = &compute.Field{Label: "Adjustment", Type: compute.Number, Default: "0", Help: "Points added to the share, to speed or slow the payout: a percentage, or a number on the scale of the shares."}
	policyYear   = &compute.Field{Label: "Policy year", Type: compute.Year, Range: calendarYears, Help: "The calendar year in which the policies start."}
	premium      = &compute.Field{Label: "Written premium", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The initial premium, before any audit or retrospective adjustment."}
	rateCredit   = &compute.Field{Label: "Rate credit reserve", Type: compute.Flag, Default: "no", Help: "Whether adjustments are earned and reserved for before they are collected."}

	reservesTable = &compute.TableSpec{Caption: "Reserves", Help: "The reserves at the valuation.", Required: []*compute.Field{accidentYear, heldReserve},
		Optional: []*compute.Field{deficiency, neededAmount, lineName}, Key: []*compute.Field{lineName, accidentYear}}
	payoutTable = func() *compute.TableSpec {
		spec := input.Pattern("Payout pattern", "How an accident year is paid. Year 1 is the accident year itself.", lineName)
		spec.Optional = []*compute.Field{adjustment, lineName}
		return spec
	}()
	recognitionTable = input.Pattern("Recognition pattern", "The share of a deficiency booked in each year after the valuation. Without it, as it is paid.", lineName)
	premiumsTable    = &compute.TableSpec{Caption: "Premiums", Help: "Premium by policy year. In the corporate model, only the years before the valuation.",
		Required: []*compute.Field{policyYear, premium}, Optional: []*compute.Field{lineName}, Key: []*compute.Field{lineName, policyYear}}
	earningTable    = input.Pattern("Earning pattern", "Shares of the initial premium, from the policy year's own. They are not rescaled. Without it, 50% and 50%.", lineName)
	collectionTable = input.Pattern("Collection pattern", "Likewise. Year 1 is 100%, and later shares are adjustments. Without it there are none.", lineName)
)

// needed declares a table as one that a method cannot do without.
func needed(spec *compute.TableSpec) *compute.TableSpec {
	copied := *spec
	copied.Needed = true
	return &copied
}

// byLine is a table's rows by line. Those with no line are under "".
type byLine struct {
	*compute.Rows
	rows map[string][]int
}

// of gives a line's own rows, or else those with no line.
func (b byLine) of(line string) []int {
	if own := b.rows[line]; own != nil {
		return own
	}
	return b.rows[""]
}

// linesOf takes the lines from the main table. If that has rows with no line,
// those that only the other tables name are lines too. With none there is one, All.
func linesOf(main *compute.Rows, others ...*compute.Rows) *compute.Names {
	names, shared := &compute.Names{}, false
	for i, table := range append([]*compute.Rows{main}, others...) {
		for row := 0; row < table.Len() && (i == 0 || shared); row++ {
			if name := table.Get(row, lineName); !name.Given {
				shared = shared || i == 0
			} else if i == 0 || names.Index(name.Text()) < 0 {
				input.AddName(names, name.Text())
			}
		}
	}
	if names.List == nil && main != nil {
		names.Add("All")
	}
	return names
}

// splitByLine refuses a line that is not among the names or, if lenient, warns of it.
func splitByLine(in *compute.Inputs, table *compute.Rows, lines *compute.Names, lenient bool) byLine {
	b := byLine{table, map[string][]int{}}
	for row := range table.Len() {
		name, line := table.Get(row, lineName), ""
		switch i := lines.Index(name.Text()); {
		case !name.Given:
		case i >= 0:
			line = lines.List[i]
		case lenient:
			in.Warn("The table %s has rows for %s, which has no amounts. They are passed over; check the spelling.", table.Table.Caption, name.Text())
			continue
		default:
			lines.Find(in, name.Cell, "one of the company's lines")
			continue
		}
		b.rows[line] = append(b.rows[line], row)
	}
	return b
}

// warnOfUnnamed is for a table of amounts, where rows with no line are lost or counted twice unless one line takes them.
func (b byLine) warnOfUnnamed(in *compute.Inputs, lines *compute.Names) {
	if b.rows[""] == nil {
		return
	}
	takers := slices.DeleteFunc(slices.Clone(lines.List), func(line string) bool { return b.rows[line] != nil })
	first := b.Get(b.rows[""][0], lineName).Cell.At.Row
	if len(takers) == 0 {
		in.Warn("Some rows of %s name no line, the first being row %d. They are left out, since every line has rows of its own. Fill in Line on every row.", b.Table.Caption, first)
	} else if len(takers) > 1 {
		in.Warn("Some rows of %s name no line, the first being row %d. Each of %s takes them in full.", b.Table.Caption, first, compute.Some(takers))
	}
}

// shares gives a line's pattern as typed, or nil.
func (b byLine) shares(line string) []float64 {
	if rows := b.of(line); rows != nil {
		return input.Shares(b.Rows, rows)
	}
	return nil
}

// fractions gives the shares of a pattern that is not rescaled, or nil.
func (b byLine) fractions(line string) []float64 {
	shares := b.shares(line)
	for _, row := range b.of(line) {
		if b.inPoints(row, input.PatternShare) {
			shares[b.Get(row, input.PatternYear).Int()-1] /= 100
		}
	}
	return shares
}

// inPoints reports whether a cell is a bare number under a header that gives the unit %.
func (b byLine) inPoints(row int, f *compute.Field) bool {
	e := b.Get(row, f)
	return e.Given && !e.Cell.Percent && b.Table.Columns[b.Table.Column(f.Label)].Unit == "%"
}

// cell gives the entry in a line's row for a year, or else in its first row.
func (b byLine) cell(line string, year int, f *compute.Field) compute.Entry {
	rows := b.of(line)
	return b.Get(rows[max(0, slices.IndexFunc(rows, func(row int) bool { return b.Get(row, input.PatternYear).Int() == year }))], f)
}

func ofLine(line string) string {
	if line == "All" {
		return ""
	}
	return " of " + line
}

// lastGroup gives the group that a chart shows: the total if there is one, else the only line.
func lastGroup(t *compute.Table) compute.Selection {
	return t.Body().Where("line", t.At(len(t.Rows)-1, "line"))
}

var (
	lineColumn = compute.Column{ID: "line", Label: "Line", Group: true}
	yearColumn = compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}
)

// amount declares a column of amounts that add up.
func amount(id, label, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Amount, Formula: formula, Total: compute.Sum}
}
