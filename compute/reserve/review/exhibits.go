package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/triangle"
)

// reviewExhibits sets one study's review out.
type reviewExhibits struct {
	development.Exhibits
	*reviewInputs
	source ladder.Source
	alone  bool // asked for by name, so that Bornhuetter-Ferguson may not be there to print the loss ratios

	sides    []reviewSide
	shown    []Indication // those that the data can give
	selected [][]Reviewed // by line
	findings development.Findings

	reserves, indications, weights, change, emergence, runoff, payments *development.Table
}

// reviewSide is one of a review's two measures. Plain losses stand as incurred.
type reviewSide struct {
	id, label string
	set       *development.Set
	first     Indication
	ladder    string // what formulas put before its chain ladder tables
}

func (s reviewSide) basis(l *reviewLine) *expected.Basis {
	if s.first == PaidChainLadder {
		return l.paid
	}
	return l.incurred
}

func (s reviewSide) estimate(r *Reviewed) *expected.Estimate {
	if s.first == PaidChainLadder {
		return r.Paid
	}
	return r.Incurred
}

func (x *reviewExhibits) write(run *compute.Run) error {
	x.Subject = x.Set.Study.Subject("")
	for _, s := range []reviewSide{{id: "paid", label: "Paid", set: x.paid, first: PaidChainLadder, ladder: ""}, {id: "incurred", label: "Incurred", set: x.incurred, first: IncurredChainLadder, ladder: ""}} {
		if s.set != nil {
			s.ladder = x.source.Prefix(s.set)
			x.sides = append(x.sides, s)
		}
	}
	for j := range ExpectedLoss + 1 {
		if x.lacks(j) == "" {
			x.shown = append(x.shown, j)
		}
	}
	for _, l := range x.lines {
		rows, err := l.review.Select()
		if err != nil {
			return err
		}
		x.selected = append(x.selected, rows)
	}
	x.Warnings, x.Notes = slices.Clone(x.doubts), slices.Clone(x.notes)
	x.addReserves()
	x.addIndications()
	x.addChange()
	x.addEmergence()
	x.addRunoff()
	x.addPriors()
	x.addFactors()
	x.summarize()
	x.warn()
	x.charts()
	for _, s := range x.sides {
		if err := x.source.Attach(run, x.Exhibits, s.set); err != nil {
			return err
		}
	}
	return nil
}

// eachOrigin calls visit for every origin of every line, and then totals the tables and rolls them up.
func (x *reviewExhibits) eachOrigin(visit func(l *reviewLine, i int, r *Reviewed), totaled ...*development.Table) {
	for n, l := range x.lines {
		for i := range x.selected[n] {
			visit(l, i, &x.selected[n][i])
		}
		for _, t := range totaled {
			t.AddTotal(l.segment())
		}
	}
	for _, t := range totaled {
		t.RollUp()
	}
}

// reviewColumn is a column with the way to its figure.
type reviewColumn struct {
	compute.Column
	of func(l *reviewLine, i int, r *Reviewed) compute.Value
}

// originTable adds a table by origin, with totals and a roll-up.
func (x *reviewExhibits) originTable(id, title string, columns []reviewColumn) *development.Table {
	declared := []compute.Column{development.OriginKey()}
	for _, c := range columns {
		declared = append(declared, c.Column)
	}
	t, row := x.Table(id, title, declared...), make([]compute.Value, len(declared))
	x.eachOrigin(func(l *reviewLine, i int, r *Reviewed) {
		row[0] = development.OriginValue(r.Origin)
		for c := range columns {
			row[1+c] = columns[c].of(l, i, r)
		}
		t.Add(l.segment(), row...)
	}, t)
	return t
}

func figure(c compute.Column, of func(*Reviewed) float64) reviewColumn {
	return reviewColumn{Column: c, of: func(_ *reviewLine, _ int, r *Reviewed) compute.Value { return compute.Num(of(r)) }}
}

func (x *reviewExhibits) discounts() bool {
	return x.curve != nil || slices.ContainsFunc(x.lines, func(l *reviewLine) bool { return l.paid != nil && l.rate.Number != 0 })
}

func (x *reviewExhibits) addReserves() {
	var columns []reviewColumn
	add := func(when bool, c reviewColumn) {
		if when {
			columns = append(columns, c)
		}
	}
	premium, ratio, ratioType := x.lines[0].lead().Words()
	paid, incurred := x.paid != nil, x.incurred != nil
	add(x.hasPremium, reviewColumn{Column: terse.Summed("premium", premium, ""), of: func(l *reviewLine, i int, _ *Reviewed) compute.Value { return l.lead().Exposures[i].Premium }})
	for _, s := range x.sides {
		add(true, figure(terse.Summed(s.id, s.label, s.ladder+"ultimates.latest"), func(r *Reviewed) float64 { return s.estimate(r).Latest }))
	}
	add(paid && incurred, figure(terse.Summed("case_reserve", "Case reserves", "incurred - paid"), (*Reviewed).CaseReserve))
	add(incurred, figure(terse.Summed("ibnr", "IBNR", "ultimate - incurred"), (*Reviewed).IBNR))
	add(paid, figure(terse.Summed("unpaid", "Unpaid", "ultimate - paid"), (*Reviewed).Unpaid))
	add(true, figure(terse.Summed("ultimate", "Selected ultimate", "indications.selected"), func(r *Reviewed) float64 { return r.Ultimate }))
	discounted := terse.Summed("discounted", "Discounted unpaid", "sum(payments, payment * runoff.discount_factor)")
	discounted.InWords, discounted.Hidden = "the origin's payments, each times its discount factor in the run-off", !x.discounts()
	add(paid, reviewColumn{Column: discounted, of: x.discounted})
	if slices.ContainsFunc(x.lines, func(l *reviewLine) bool { return l.ulae.Given }) {
		ulae := terse.Summed("ulae", "ULAE", "ulae_ratio * (ibnr + case_reserve / 2)")
		add(true, reviewColumn{Column: ulae, of: func(l *reviewLine, _ int, r *Reviewed) compute.Value {
			if !l.ulae.Given {
				x.findings.Add("There is no ULAE ratio%s, so the total ULAE is for the other segments alone.", l.segment(), "")
			}
			return compute.Num(l.ulae.Number * (r.IBNR() + r.CaseReserve()/2))
		}})
		add(true, reviewColumn{Column: compute.Column{ID: "ulae_ratio", Label: "ULAE ratio", Type: compute.Percent, Hidden: true},
			of: func(l *reviewLine, _ int, _ *Reviewed) compute.Value { return l.ulae.Value() }})
	}
	add(x.hasPremium, reviewColumn{Column: compute.Column{ID: "loss_ratio", Label: "Ultimate " + ratio, Type: ratioType, Formula: "ultimate / premium", Total: compute.Again},
		of: func(l *reviewLine, i int, r *Reviewed) compute.Value {
			return compute.Num(r.Ultimate / max(0, l.lead().Exposures[i].Premium.Float()))
		}})
	add(paid && incurred, figure(compute.Column{ID: "paid_to_incurred", Label: "Paid to incurred", Type: compute.Ratio.Digits(1), Formula: "paid / incurred", Total: compute.Again},
		func(r *Reviewed) float64 { return r.Paid.Latest / r.Incurred.Latest }))
	add(true, figure(compute.Column{ID: "earned", Label: "Earned share", Type: compute.Percent, Hidden: true}, func(r *Reviewed) float64 { return r.Earned }))
	x.reserves = x.originTable("reserves", "Reserves by origin", columns)
}

// indicationColumn declares an indication, whose formula rests on its measure's table of priors.
func (x *reviewExhibits) indicationColumn(j Indication) reviewColumn {
	side, kind := x.sides[len(x.sides)-1], expected.EstimateKinds[1]
	own := side.id + "_"
	if j != ExpectedLoss {
		side = x.sides[min(int(j/IncurredChainLadder), len(x.sides)-1)]
		own, kind = side.id+"_", expected.EstimateKinds[[...]int{0, 2, 3, 4}[j-side.first]]
	}
	c := kind.Column(own, own+"priors")
	c.ID, c.Label = indicationNames[j].id, indicationNames[j].label
	measure := strings.ToLower(side.label)
	switch kind.Id {
	case "chain_ladder":
		c.Formula, c.InWords = side.ladder+"ultimates.ultimate * reserves.earned", measure+" to date times its selected factor to ultimate, cut to the earned share"
	case "bf":
		c.InWords = measure + " to date, plus the expected loss times the share not yet developed"
	case "benktander":
		c.InWords = "Bornhuetter-Ferguson, repeated with its own result as the expected loss"
	case "cape_cod":
		c.InWords = "Bornhuetter-Ferguson, with the Cape Cod's loss ratio on " + measure
	default:
		c.InWords = "premium times the expected loss ratio, which is the Cape Cod's on " + measure + " where none is given"
	}
	return reviewColumn{Column: c, of: func(_ *reviewLine, _ int, r *Reviewed) compute.Value { return kind.Value(side.estimate(r), own) }}
}

func (x *reviewExhibits) addIndications() {
	var columns []reviewColumn
	var terms []string
	weightColumns := []compute.Column{development.OriginKey()}
	for _, j := range x.shown {
		name := indicationNames[j]
		columns, terms = append(columns, x.indicationColumn(j)), append(terms, fmt.Sprintf("%[1]s * weights.%[1]s", name.id))
		weightColumns = append(weightColumns, compute.Column{ID: name.id, Label: name.label, Type: compute.Percent.Digits(1)})
	}
	weighted, selected := terse.Summed("weighted", "Weighted", strings.Join(terms, " + ")), terse.Summed("selected", "Selected", "weighted")
	weighted.InWords, selected.InWords = "the indications, each times its weight", "the weighted ultimate, or the one that was typed"
	x.indications = x.originTable("indications", "Indicated and selected ultimates", append(columns,
		figure(weighted, func(r *Reviewed) float64 { return r.Weighted }),
		reviewColumn{Column: selected, of: func(l *reviewLine, _ int, r *Reviewed) compute.Value {
			if row := l.selectedRows[r.Origin]; row != nil {
				return row.Get(ultimateColumn).Value().Fixed().Marked(compute.Selected)
			}
			return compute.Num(r.Ultimate)
		}}))
	x.indications.SegmentNotes(x.Set.Series, func(n int) []string {
		return rowNotes(x.lines[n], x.lines[n].selectedRows, "The ultimate is typed for ", true)
	})
	x.addWeights(weightColumns)
}

func (x *reviewExhibits) addWeights(columns []compute.Column) {
	x.weights = x.Table("weights", "Weights on the indications", columns...)
	row, used := make([]compute.Value, len(columns)), make([]bool, len(x.shown))
	x.eachOrigin(func(l *reviewLine, _ int, r *Reviewed) {
		row[0] = development.OriginValue(r.Origin)
		for c, j := range x.shown {
			row[1+c], used[c] = compute.Num(r.Weights[j]), used[c] || r.Weights[j] > 0
			if typed := l.weightRows[r.Origin]; typed != nil && r.Weights[j] > 0 {
				row[1+c] = row[1+c].From(typed.Get(weightColumns[j]).Cell)
			}
		}
		x.weights.Add(l.segment(), row...)
	})
	for c, j := range x.shown {
		x.weights.Columns[x.weights.Col(indicationNames[j].id)].Hidden = !used[c]
	}
	x.weights.Note("Typed weights are scaled to add to 1. Where there are none, the measures share the weight equally%s.",
		terse.Pick(x.hasPremium, ", and each puts its part on Bornhuetter-Ferguson while its share developed is below the maturity threshold, and then on its chain ladder", ""))
	x.weights.SegmentNotes(x.Set.Series, func(n int) []string { return rowNotes(x.lines[n], x.lines[n].weightRows, "Weights for ", false) })
}

// rowNotes gives a sentence for each row that applies to some origins: to all, or to those with a note.
func rowNotes(l *reviewLine, rows map[triangle.Origin]*development.Row, opening string, all bool) []string {
	var order []*development.Row
	origins := map[*development.Row][]string{}
	for _, o := range l.lead().Triangle.Origins {
		if row := rows[o]; row != nil && (all || row.Get(development.NoteColumn).Given) {
			if origins[row] == nil {
				order = append(order, row)
			}
			origins[row] = append(origins[row], o.String())
		}
	}
	notes := make([]string, len(order))
	for i, row := range order {
		notes[i] = development.WithNote(opening+compute.Some(origins[row]), row)
	}
	return notes
}

// addPriors adds each measure's working of the expected and Cape Cod loss ratios.
func (x *reviewExhibits) addPriors() {
	if !x.hasPremium {
		return
	}
	lead := x.sides[len(x.sides)-1]
	for _, s := range x.sides {
		var bases []expected.Basis
		for _, l := range x.lines {
			bases = append(bases, *s.basis(l))
		}
		_, ratio, _ := bases[0].Words()
		t := expected.PriorsTable(x.Exhibits, s.id+"_priors", "Expected and Cape Cod "+ratio+"s on "+strings.ToLower(s.set.Measure.Label()), s.ladder, bases)
		if !x.alone {
			t.Show = compute.NotInPDF
		}
		x.eachOrigin(func(l *reviewLine, i int, r *Reviewed) {
			expected.AddPrior(t, *s.basis(l), i, s.estimate(r), terse.Pick(s == lead, "", lead.id+"_priors"))
		})
	}
}

// addFactors adds the selected patterns, which the development pages print, and the two tables for the next review.
func (x *reviewExhibits) addFactors() {
	factors := x.Table("factors", "Selected patterns", compute.Column{ID: "measure", Label: "Measure", Key: true}, development.AgeKey(),
		compute.Column{ID: "selected", Label: "Selected", Type: compute.Factor}, compute.Column{ID: "cdf", Label: "To ultimate", Type: compute.Factor},
		compute.Column{ID: "months", Label: "Age in months", Type: compute.Year})
	factors.Show = compute.OnlyInJSON
	ultimates := x.Table("next_prior_ultimates", priorUltimatesTable.Caption, development.OriginKey(),
		compute.Column{ID: "ultimate", Label: "Ultimate", Type: compute.Amount, Formula: "reserves.ultimate"})
	x.eachOrigin(func(l *reviewLine, _ int, r *Reviewed) {
		ultimates.Add(l.segment(), development.OriginValue(r.Origin), compute.Num(r.Ultimate))
	})
	columns := []compute.Column{development.AgeKey()}
	for _, s := range x.sides {
		columns = append(columns, compute.Column{ID: s.id, Label: s.label, Type: compute.Factor, Formula: s.ladder + "factors.selected"})
	}
	pattern := x.Table("next_prior_factors", priorFactorsTable.Caption, columns...)
	for _, t := range []*development.Table{ultimates, pattern} {
		t.Show = compute.NotInPDF
		t.Note("Today's selections, to paste into the next review.")
	}
	for _, l := range x.lines {
		var ages []int
		for _, s := range x.sides {
			b, word := s.basis(l), compute.Word(s.id, s.label)
			for k, age := range b.Triangle.Ages {
				factors.Add(l.segment(), word, b.AgeValue(age), compute.Num(b.Development.Factors[k]), compute.Num(b.Development.Pattern.CDF[k]), compute.Int(age))
			}
			ages = append(ages, b.Triangle.Ages[:len(b.Triangle.Ages)-1]...)
		}
		slices.Sort(ages)
		for _, age := range append(slices.Compact(ages), triangle.TailAge) {
			pattern.Add(l.segment(), x.nextFactors(l, age)...)
		}
	}
}

func (x *reviewExhibits) nextFactors(l *reviewLine, age int) []compute.Value {
	row := []compute.Value{l.lead().AgeValue(age)}
	for _, s := range x.sides {
		b, v := s.basis(l), compute.Null()
		last := len(b.Triangle.Ages) - 1
		if age == triangle.TailAge {
			row[0], v = compute.Str("Tail"), compute.Num(b.Development.Tail()).Is(ladder.FactorAt(s.ladder, b.Series, b.Triangle.Ages[last], "selected"))
		} else if k := b.Triangle.Column(age); k >= 0 && k < last {
			if v = compute.Num(b.Development.Factors[k]); b.Scale != l.lead().Scale {
				v = v.Is(ladder.FactorAt(s.ladder, b.Series, age, "selected"))
			}
		}
		row = append(row, v)
	}
	return row
}
