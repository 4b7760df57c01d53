package reader

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"
)

// Figures is one measure of a triangle table, freed from its layout: a wide
// table gives one, and a long one gives one for each column of amounts. A
// premium column beside a wide triangle gives one more, at the first age; and
// rows marked Paid and Incurred, or Gross and Net, give one for each mark.
type Figures struct {
	Table    *Table
	Label    string     // the words that name the measure: header, else caption, corner, sheet or file
	Context  []string   // every other heading around it, nearest first, where Cumulative or Incremental may be said
	Wide     bool       // blank cells inside the grid are entries too
	Valued   bool       // entries have valuations, which rule over ages
	AgeUnit  int        // months to a unit of age if the headers say so, as "15 Months" does; else 0
	Keys     []string   // headers of the columns that name the segment
	Segments [][]string // each segment's values under Keys, in order of first appearance; one, if no Keys
	Origins  []string   // where origins are names such as "Block A": the name of index number 1, 2 and so on
	Entries  []Entry    // in the file's order; repeated keys are not yet added

	Segment      string   // the segment that the user stated for the table, or ""
	Alternative  string   // the scenario, version or currency of these rows, where the table has several
	UnknownKeys  []string // those of Keys whose headers do not say that they name parts of a whole
	Itemized     bool     // the rows are claims, policies or transactions, and so add up
	Transactions bool     // the valuations are the days on which the amounts moved
	Claims       []string // each claim's name, in a list with a claim column
	PerPremium   bool     // the cells held loss ratios, and have been multiplied by the premium beside them
	Warnings     []Remark
}

// Entry is one cell of a triangle. Its Cell may be of any kind: only the
// valuation tells whether a dash or a text lies in the future half.
type Entry struct {
	Segment   int     // index into Segments
	Origin    Period  // dates are widened to the periods that they stand for
	Age       float64 // as written; NaN where only a valuation is given
	Valuation int     // the month that ends at it, as 12 × year + month - 1; if Valued
	Cell      Cell
	Claim     int // index into Claims, if there are any
}

// Figures unfolds a table that fits Triangle. The error is Faults, for origins
// or ages that cannot be read. The columns in Unused are left out.
func (t *Table) Figures() ([]Figures, error) { return t.FiguresBy(-1) }

// FiguresBy is Figures for a list whose origins are to be those in a given
// column, such as report years in place of accident years. -1 leaves them as they are.
func (t *Table) FiguresBy(originColumn int) ([]Figures, error) {
	if t.layout == nil {
		return nil, Faults{
			Faultf(t.At, "the table is no triangle; give it origins down the side and ages across the top"),
		}
	}
	l := *t.layout
	if originColumn >= 0 && l.form == long && originColumn != l.origin {
		if l.valuation < 0 {
			return nil, Faults{Faultf(t.At, "the ages count from %s; add a valuation column to have other origins",
				t.Columns[l.origin].Name)}
		}
		l.origin, l.originPart = originColumn, t.partOf(originColumn)
	}
	u := unfolding{t: t, l: &l, headedMonths: t.monthsHeaded()}
	segments, splits := t.group(l.keys), t.group(slices.Concat(l.splits, l.alternatives))
	u.segment, u.segments = segments.of, segments.values
	u.split, u.splits = splits.of, splits.values
	u.warnings = slices.Concat(segments.respelt, splits.respelt)
	var figures []Figures
	if u.l.form == long {
		figures = u.long()
	} else {
		figures = u.wide()
	}
	if len(u.faults) > 0 {
		slices.SortStableFunc(u.faults, func(a, b *Fault) int { return cmp.Compare(a.At.Row, b.At.Row) })
		return nil, u.faults
	}
	return figures, nil
}

// unfolding is the state of one call of Figures.
type unfolding struct {
	t                *Table
	l                *layout
	segment, split   []int // of each row
	segments, splits [][]string
	headedMonths     []int // by column
	scattered        bool  // the origins are the days of single claims
	warnings         []Remark
	faults           Faults
}

func (u *unfolding) fault(at Address, format string, args ...any) {
	if len(u.faults) <= MaxFaults {
		u.faults = append(u.faults, Faultf(at, format, args...))
	}
}

// start makes the Figures of one split under a heading, which may be "".
func (u *unfolding) start(split int, heading string, when moments) Figures {
	f := Figures{
		Table:       u.t,
		Segments:    u.segments,
		Valued:      when.valuations != nil,
		AgeUnit:     when.unit,
		Segment:     u.t.stated.segment,
		Alternative: strings.Join(u.splits[split][len(u.l.splits):], ", "),
		Warnings:    u.warnings,
	}
	for _, col := range u.l.keys {
		c := u.t.Columns[col]
		f.Keys = append(f.Keys, cmp.Or(c.Name, "Segment"))
		if c.Name != "" && c.means == unstated && !partWords.in(c.Name) {
			f.UnknownKeys = append(f.UnknownKeys, c.Name)
		}
	}
	for row := 0; u.l.named && row < u.t.Len(); row++ {
		f.Origins = append(f.Origins, u.t.Cell(row, u.l.origin).String())
	}
	if u.l.named && u.t.newestFirst() {
		slices.Reverse(f.Origins)
	}
	mark := strings.Join(u.splits[split][:len(u.l.splits)], " ")
	f.Label, f.Context = u.t.describe(heading)
	switch {
	case marksMeasure(mark) && !namesMeasure(heading):
		f.Label, f.Context = mark, append([]string{f.Label}, f.Context...)
	case mark != "":
		f.Label = mark + " " + f.Label
	}
	return f
}

func (u *unfolding) long() []Figures {
	t, l := u.t, u.l
	when := u.moments(t.Len(), t.labels(l.age), t.labels(l.valuation), l.valuationPart)
	if l.age >= 0 {
		when.setUnit(t.Columns[l.age].Name + " " + t.Columns[l.age].Unit)
	}
	origins := u.origins(t.Len(), t.labels(l.origin), l.originPart, when)
	for row, origin := range origins {
		if when.valuations != nil && when.valuations[row] < origin.Start && len(u.faults) == 0 &&
			slices.ContainsFunc(l.amounts, func(col int) bool { return t.Cell(row, col).Number != 0 }) {
			u.fault(t.Cell(row, l.valuation).At, "the valuation %s is before its origin %s; correct one of them",
				t.Cell(row, l.valuation), t.Cell(row, l.origin))
		}
	}
	transactions := l.valuation >= 0 && t.Column(transactionDates...) == l.valuation
	itemized := transactions || l.itemized || u.scattered || t.ignored > 0 ||
		slices.ContainsFunc(t.Unused(), t.namesItems)
	claimOf, claims := t.numberClaims(l)
	var all []Figures
	for _, col := range l.amounts {
		for split := range u.splits {
			name := t.Columns[col].Name
			f := u.start(split, name, when)
			if len(l.splits) == 0 && f.Label != name && (len(l.amounts) > 1 || headsMeasure(name) && !t.Stated()) {
				others := slices.DeleteFunc(f.Context, func(s string) bool { return s == name })
				f.Label, f.Context = name, append([]string{f.Label}, others...)
			}
			f.Itemized, f.Transactions, f.Claims = itemized, transactions, claims
			all = append(all, f)
		}
	}
	var wg sync.WaitGroup
	for k, col := range l.amounts {
		wg.Go(func() {
			entries := make([][]Entry, len(u.splits))
			entries[0] = make([]Entry, 0, t.Len()/len(u.splits))
			for row, origin := range origins {
				e := when.entry(row, u.segment[row], origin, t.Cell(row, col))
				if claims != nil {
					e.Claim = int(claimOf[row])
				}
				entries[u.split[row]] = append(entries[u.split[row]], e)
			}
			for split := range entries {
				all[k*len(u.splits)+split].Entries = entries[split]
			}
		})
	}
	wg.Wait()
	return all
}

// numberClaims numbers each row's claim, and gives their names; nil if the list has no claim column.
func (t *Table) numberClaims(l *layout) (of []int32, names []string) {
	col := t.Role(RoleClaim)
	if col < 0 || slices.Contains(l.used(), col) {
		return nil, nil
	}
	of = make([]int32, t.Len())
	index := map[string]int32{}
	var last Cell
	for row := range of {
		c := t.Cell(row, col)
		if row > 0 && c.Kind != Empty && sameValue(c, last) {
			of[row] = of[row-1]
			continue
		}
		last = c
		name := c.String()
		n, ok := index[name]
		if !ok || name == "" {
			n = int32(len(names))
			names = append(names, name)
			index[name] = n
		}
		of[row] = n
	}
	return of, names
}

// moments are the ages or valuations, or both, of some rows or columns.
type moments struct {
	ages       []float64
	valuations []int
	unit       int
}

func (m moments) entry(i, segment int, origin Period, c Cell) Entry {
	e := Entry{Segment: segment, Origin: origin, Age: math.NaN(), Cell: c}
	if m.ages != nil {
		e.Age = m.ages[i]
	}
	if m.valuations != nil {
		e.Valuation = m.valuations[i]
	}
	return e
}

// setUnit takes the unit of age from a heading, unless the ages gave one or
// belie it: under "Development year", 12, 24, 36 are months.
func (m *moments) setUnit(heading string) {
	unit := ageUnit(heading)
	if m.unit == 0 && (unit == 1 || !slices.ContainsFunc(m.ages, func(age float64) bool {
		return age > 0 && math.Mod(age, 3) == 0
	}) ||
		slices.ContainsFunc(m.ages, func(age float64) bool { return math.Mod(age, 3) != 0 }) &&
			commonStep(m.ages) == 1) {
		m.unit = unit
	}
}
