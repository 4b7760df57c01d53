package development

import (
	"math"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// projection is where a completed square's data end, and how that is known.
type projection struct {
	valuation int
	why       string
}

// cutProjections drops the future half of squares that have been filled in. A
// square with no sign of that is data: its origins may all have run off.
func cutProjections(in *compute.Inputs, sources []*Source) {
	if in.Given(valuationParam) {
		return
	}
	date, _ := ParseValuation(in.ValuationDate())
	due, found := make([]int, len(sources)), make([]projection, len(sources))
	for i, s := range sources {
		if s.Measure != Premium && !s.transactions {
			due[i] = s.squareFrom()
		}
		if due[i] > 0 {
			found[i] = s.findProjection(due[i], date)
		}
	}
	for i, s := range sources {
		p := found[i]
		for j, sister := range sources {
			switch {
			case due[i] == 0 || p.valuation > 0:
			case due[j] == due[i] && found[j].valuation > 0:
				p = projection{valuation: found[j].valuation, why: "as in the triangle in " + sister.Table.At.String()}
			case sister.Table.Sheet == s.Table.Sheet && sister.Measure < Premium && sister.reach() == due[i]:
				p = projection{
					valuation: due[i],
					why:       "since the triangle in " + sister.Table.At.String() + " ends there",
				}
			}
		}
		if p.valuation > 0 {
			s.cutAt(in, p)
		}
	}
}

func (s *Source) cutAt(in *compute.Inputs, p projection) {
	for i := range s.parts {
		s.parts[i].cells = slices.DeleteFunc(s.parts[i].cells, func(c cell) bool { return c.valuation() > p.valuation })
	}
	date := DateOf(p.valuation, s.anyOrigin().Index)
	in.Explain(s.Table, "Its cells after %s are projections, %s, and are not read.", date, p.why)
	s.warn("The cells after %s in sheet %s, %s are taken for projections, %s. If they are data, set Valuation.",
		date, s.Table.Sheet.Name, s.Table.Range(), p.why)
}

// squareFrom gives the valuation of the newest origin's first cell, if that origin runs on to the last age; else 0.
func (s *Source) squareFrom() int {
	newest, lastAge := math.MinInt, 0
	for c := range s.cells {
		if c.Kind == reader.Number {
			newest = max(newest, c.origin.Start)
		}
		if c.Kind == reader.Number && c.Number != 0 {
			lastAge = max(lastAge, c.age)
		}
	}
	first, last, older := math.MaxInt, 0, false
	for c := range s.cells {
		older = older || c.origin.Start < newest
		if c.origin.Start == newest && c.Kind == reader.Number && c.age > 0 {
			first = min(first, c.age)
			if c.Number != 0 {
				last = max(last, c.age)
			}
		}
	}
	if !older || last != lastAge || last <= first {
		return 0
	}
	return newest + first
}

// findProjection tries the stated date, then the formulas, then the figures. Its valuation is 0 if none shows one.
func (s *Source) findProjection(due, date int) projection {
	reach := s.reach()
	for _, stated := range [...]int{date, s.statedDate()} {
		if stated >= due && stated < reach && !s.anyOrigin().Index {
			return projection{valuation: s.lastDiagonalBy(stated), why: "since that is the date stated"}
		}
	}
	typed := 0
	for c := range s.cells {
		if c.Kind == reader.Number && c.Number != 0 && !c.At.Calculated() {
			typed = max(typed, c.valuation())
		}
	}
	if typed >= due && typed < reach {
		return projection{valuation: typed, why: "since they are formulas"}
	}
	// Where ages are closer than origins, the newest origin may have several of its own.
	for v := due; v < due+s.anyOrigin().Months && v < reach; v++ {
		if v != s.lastDiagonalBy(v) {
			continue
		}
		// Made-up data may follow the factors throughout, and then the halves cannot be told apart.
		switch past, future := s.agreementAround(v); {
		case future.pairs >= 1 && future.moved == 0 && past.moved > 0:
			return projection{valuation: v, why: "since they only carry the latest amounts forward"}
		case future.pairs >= 1 && future.alike == future.pairs && past.alike < past.pairs:
			return projection{valuation: v, why: "since each is the one before it times its column's factor"}
		}
	}
	if s.projected {
		return projection{valuation: due, why: "since a copy of the triangle lacks them"}
	}
	if s.gainsDecimals(due) {
		return projection{valuation: due, why: "since they alone are not rounded"}
	}
	return projection{}
}

func (s *Source) lastDiagonalBy(valuation int) int {
	last := 0
	for c := range s.cells {
		if c.valuation() <= valuation {
			last = max(last, c.valuation())
		}
	}
	return last
}

var valuedAt = regexp.MustCompile(`(?i)\b(?:valued|evaluated|valuation|as of|as at|at|through|au|per|zum|al):? +` +
	`(\d{1,4}[/.-]\d{1,2}[/.-]\d{2,4}|\d{1,2} \pL+ \d{4}|\pL+ \d{1,2}, \d{4})`)

// statedDate gives the valuation that a heading states, or 0.
func (s *Source) statedDate() int {
	for _, heading := range append([]string{s.Label}, s.context...) {
		if m := valuedAt.FindStringSubmatch(heading); m != nil {
			if valuation, ok := ParseValuation(reader.ParseCell(m[1])); ok {
				return valuation
			}
		}
	}
	return 0
}

// agreementAround says how far the origins move alike from each age to the next, up to a valuation and after it.
func (s *Source) agreementAround(valuation int) (past, future agreement) {
	for _, p := range s.parts[:min(len(s.parts), 50)] {
		pastRatios, futureRatios := map[int]ratio{}, map[int]ratio{}
		for _, r := range triangle.Collect(observations(p.cells, 0)) {
			for k := 1; k < len(r.Points); k++ {
				x, y := r.Points[k-1], r.Points[k]
				if r.Origin.Start+y.Age > valuation {
					future.add(futureRatios, x, y)
				} else {
					past.add(pastRatios, x, y)
				}
			}
		}
	}
	return past, future
}

// ratio is a link ratio, with how far the rounding of its cells could move it.
type ratio struct{ value, slack float64 }

// agreement counts the link ratios that equal the first of their age.
type agreement struct{ pairs, alike, moved int }

func (a *agreement) add(first map[int]ratio, x, y triangle.Point) {
	if x.Amount == 0 {
		return
	}
	r := ratio{value: y.Amount / x.Amount}
	unit := 0.1
	if x.Amount == math.Trunc(x.Amount) && y.Amount == math.Trunc(y.Amount) {
		unit = 1
	}
	r.slack = min(0.01, unit*(1+math.Abs(r.value))/2/math.Abs(x.Amount))
	if y.Amount != x.Amount {
		a.moved++
	}
	other, seen := first[x.Age]
	if !seen {
		first[x.Age] = r
		return
	}
	a.pairs++
	if math.Abs(r.value-other.value) <= r.slack+other.slack {
		a.alike++
	}
}

// gainsDecimals reports whether the cells up to a valuation are all in whole cents, and most later ones are not.
func (s *Source) gainsDecimals(valuation int) bool {
	later, unrounded := 0, 0
	for c := range s.cells {
		fine := math.Abs(100*c.Number-math.Round(100*c.Number)) > 1e-3
		if c.valuation() <= valuation && fine {
			return false
		}
		if c.valuation() > valuation && c.filled() {
			later++
			unrounded += rank(fine)
		}
	}
	return 2*unrounded > later
}
