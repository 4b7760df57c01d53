package corporate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

const source = `Gerald S. Kirschner and William C. Scheel, "The Mechanics of a Stochastic Corporate Financial Model", PCAS 1998.`

var calendarYears = compute.AtLeast(1800).AtMost(2400)

// The tables by line, which the model shares with the two methods that stand alone.
var (
	lineName     = &compute.Field{Label: "Line", Help: "Rows with no line serve each line that has none of its own."}
	accidentYear = &compute.Field{Label: "Accident year", Type: compute.Year, Range: calendarYears, Help: "Not after the valuation."}
	heldReserve  = &compute.Field{Label: "Held reserve", Type: compute.Amount, Help: "What is carried at the valuation."}
	deficiency   = &compute.Field{Label: "Deficiency", Type: compute.Amount, Default: "0", Help: "How far it falls short; negative for a redundancy."}
	neededAmount = &compute.Field{Label: "Needed reserve", Type: compute.Amount, Help: "In place of Deficiency, the held reserve plus it."}
	adjustment   = &compute.Field{Label: "Adjustment", Type: compute.Percent, Default: "0", Help: "Points added to the share, to speed or slow the payout."}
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
			} else if names.Index(name.Text()) < 0 {
				names.Add(name.Text())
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

// shares gives a line's pattern as typed, or nil.
func (b byLine) shares(line string) []float64 {
	if rows := b.of(line); rows != nil {
		return input.Shares(b.Rows, rows)
	}
	return nil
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

// readRunoff gives a line's patterns. Its Payout is nil if it has none.
func readRunoff(in *compute.Inputs, line string, payout, recognition byLine) Runoff {
	r := Runoff{Payout: payout.shares(line), Recognition: recognition.shares(line)}
	if r.Payout != nil {
		input.Rescale(in, payout.Rows, "the payout pattern"+ofLine(line), r.Payout)
		for _, row := range payout.of(line) {
			k, change := payout.Get(row, input.PatternYear).Int()-1, payout.Get(row, adjustment)
			if r.Payout[k] += change.Number; r.Payout[k] < -1e-12 {
				in.Refuse(change.Or(payout.Get(row, input.PatternShare)).Faultf("the share for year %d comes to %s; it cannot be negative, so raise it", k+1, compute.Percent.Prose(r.Payout[k])))
			} else if r.Payout[k] < 1e-12 {
				r.Payout[k] = 0
			}
		}
		if total := floats.Sum(r.Payout); total == 0 {
			in.Refuse(payout.Faultf("the payout pattern%s pays nothing; type a share above 0", ofLine(line)))
		} else if math.Abs(total-1) > 1e-14 {
			floats.Scale(1/total, r.Payout)
		}
	}
	total := 0.0
	for k, share := range r.Recognition {
		if total += share; share < 0 || total > 1+1e-9 {
			in.Refuse(recognition.cell(line, k+1, input.PatternShare).Faultf("recognition shares cannot be negative, nor add to over 100%%; type each year's own share"))
			break
		}
	}
	return r
}

// openingReserve is a Reserve with its cells.
type openingReserve struct {
	Reserve
	year, held, deficiency compute.Value
}

func readReserves(in *compute.Inputs, line string, table byLine, valuation int, r Runoff) []openingReserve {
	var reserves []openingReserve
	var old []string
	for _, row := range table.of(line) {
		year, held, short, need := table.Get(row, accidentYear), table.Get(row, heldReserve), table.Get(row, deficiency), table.Get(row, neededAmount)
		o := openingReserve{Reserve{valuation - year.Int() + 1, held.Number, short.Number}, year.Value(), held.Value(), short.Value()}
		switch {
		case o.Age < 1:
			in.Refuse(year.Faultf("the accident year %s is after the valuation, %d; mend one of them", year.Text(), valuation))
			continue
		case short.Given && need.Given:
			in.Refuse(need.Faultf("the row has both Deficiency and Needed reserve; keep one"))
		case need.Given:
			o.Deficiency = need.Number - held.Number
			o.deficiency = compute.Num(o.Deficiency)
		}
		if o.Age >= len(r.Payout) || floats.Sum(r.Payout[o.Age:]) == 0 {
			if o.Held != 0 || o.Deficiency != 0 {
				old = append(old, year.Text())
			}
		}
		reserves = append(reserves, o)
	}
	if old != nil {
		in.Warn("The reserves%s for %s are older than the payout pattern, and are all paid in the first year.", ofLine(line), compute.Some(old))
	}
	slices.SortFunc(reserves, func(a, b openingReserve) int { return b.Age - a.Age })
	return reserves
}

func readEarning(in *compute.Inputs, line string, earning, collection byLine, reserved bool) Earning {
	e := Earning{earning.shares(line), collection.shares(line), reserved}
	// blame is where a fault of the two patterns together is reported.
	blame := collection
	if e.Collected == nil {
		e.Collected, blame = []float64{1}, earning
	}
	if e.Earned == nil {
		e.Earned = []float64{0.5, 0.5}
	}
	switch earned, collected := floats.Sum(e.Earned), floats.Sum(e.Collected); {
	case math.Abs(e.Collected[0]-1) > 1e-9:
		in.Refuse(collection.cell(line, 1, input.PatternShare).Faultf("the first year's collection must be 100%% of the initial premium; put installments among the corporate model's accruals"))
	case !reserved && atOrZero(e.Collected, 1) != 0:
		in.Refuse(collection.cell(line, 2, input.PatternShare).Faultf("an adjustment in year 2 needs a reserve; set Rate credit reserve to yes, or move it to year 3"))
	case math.Abs(earned-collected) > 1e-9 || earned <= 0:
		in.Refuse(blame.cell(line, 0, input.PatternShare).Faultf("the earning pattern%s adds to %s and the collection pattern to %s; give them the same total, above 0",
			ofLine(line), compute.Percent.Prose(earned), compute.Percent.Prose(collected)))
	case earned < 0.7 || earned > 1.3:
		in.Warn("The earning pattern%s adds to %s of the initial premium. Check that its shares are not cumulative.", ofLine(line), compute.Percent.Prose(earned))
	}
	return e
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
