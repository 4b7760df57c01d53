package review

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	priorValuation = &compute.Field{Label: "Prior valuation", Otherwise: "that of the prior results, else the diagonal before the latest",
		Help: "When the last review was made."}
	priorUltimatesTable = &compute.TableSpec{Caption: "Prior ultimates", Many: true, Required: []*compute.Field{development.OriginColumn, ultimateColumn}, Optional: rowColumns,
		Help: "The ultimates as selected at the prior valuation."}
	priorFactorsTable = development.FactorsTable("Prior factors", "The last review's pattern, for actual versus expected.")
)

// readPriors settles the prior valuation, ultimates and factors: from the
// sheet, and otherwise from the results of an earlier run.
func readPriors(in *compute.Inputs, book *development.Book, all []*reviewInputs) {
	ultimates, factors := book.Side(in, priorUltimatesTable), book.Choices(in, priorFactorsTable)
	for _, r := range all {
		stored := r.findStored(in.Prior(), len(all))
		if stored != nil && in.Given(priorValuation) {
			if typed, _ := development.ParseValuation(in.Get(priorValuation).Cell); typed != stored.valuation {
				r.doubt("The prior results are at %s, not at the Prior valuation that was set, so they are not used.", stored.Valuation)
				stored = nil
			}
		}
		r.settleValuation(in, stored)
		for _, l := range r.lines {
			l.prior.FullPeriod, l.prior.Ultimates = l.lead().FullPeriod, map[triangle.Origin]float64{}
			l.priorCells, l.priorFactors = map[triangle.Origin]compute.Value{}, map[*expected.Basis][]triangle.Choice{}
			for _, b := range []*expected.Basis{l.paid, l.incurred} {
				if b != nil {
					l.priorFactors[b] = development.Plain(factors[b.Series])
				}
			}
		}
		if stored != nil {
			r.takeStored(stored, len(ultimates.Rows) == 0, factors == nil)
		}
		r.hasPrior = r.hasPrior || slices.ContainsFunc(r.lines, func(l *reviewLine) bool { return len(ultimates.For(l.segment())) > 0 })
	}
	readUltimates(in, ultimates, all, func(l *reviewLine, o triangle.Origin, row *development.Row) {
		e := row.Get(ultimateColumn)
		if l.prior.Valuation == 0 {
			in.Refuse(e.Faultf("the triangle has no earlier diagonal for this prior ultimate; remove the table"))
		}
		l.prior.Ultimates[o], l.priorCells[o] = e.Number, e.Value()
	})
}

func (r *reviewInputs) doubt(format string, args ...any) {
	r.doubts = append(r.doubts, fmt.Sprintf(format, args...))
}

func (r *reviewInputs) settleValuation(in *compute.Inputs, stored *storedReview) {
	set, given := r.lead(), 0
	isDiagonal := func(v int) bool { return v > 0 && v < set.Valuation() && lastDiagonal(set, v+1) == v }
	if in.Given(priorValuation) {
		e := in.Get(priorValuation)
		if given, _ = development.ParseValuation(e.Cell); !isDiagonal(given) {
			in.Refuse(e.Faultf("%s is not an earlier diagonal of the triangle; type one that is, or remove the row", e.Text()))
		}
	} else if stored != nil {
		if given = stored.valuation; !isDiagonal(given) {
			r.doubt("The data have no diagonal at %s, the valuation of the prior results, so there is no actual versus expected.", stored.Valuation)
		}
	}
	before := map[int]int{}
	for _, l := range r.lines {
		latest := l.lead().Triangle.Valuation
		if _, known := before[latest]; !known {
			if before[latest] = given; given == 0 || given >= latest {
				before[latest] = lastDiagonal(set, latest)
			}
		}
		l.prior.Valuation = before[latest]
	}
	if v := r.lines[0].prior.Valuation; v > 0 && !in.Given(priorValuation) {
		in.Assume(priorValuation, compute.Str(set.Date(v)))
	}
}

// storedReview is a review in the results of an earlier run.
type storedReview struct {
	*compute.Analysis
	valuation int
}

// findStored finds the earlier review of the same study, and says why if there is none to use.
func (r *reviewInputs) findStored(prior *compute.Report, studies int) *storedReview {
	if prior == nil {
		return nil
	}
	subject := r.lead().Study.Subject("")
	reviews := slices.DeleteFunc(slices.Clone(prior.Analyses), func(a *compute.Analysis) bool {
		return a.Method.ID != reviewID || a.Find("reserves") == nil || a.Find("factors") == nil
	})
	i := slices.IndexFunc(reviews, func(a *compute.Analysis) bool { return a.Subject == subject })
	if i < 0 && len(reviews) == 1 && studies == 1 && (subject == "" || reviews[0].Subject == "") {
		i = 0
	}
	if i < 0 {
		r.doubt("The prior results hold no reserve review%s, so they are not used.", terse.Pick(subject == "", " of the same business", " of "+subject))
		return nil
	}
	stored := &storedReview{Analysis: reviews[i]}
	var ok bool
	if stored.valuation, ok = development.ParseDate(stored.Valuation); !ok || stored.valuation >= r.lead().Valuation() {
		r.doubt("The prior results are at %s, which is not before this valuation, so they are not used.", stored.Valuation)
		return nil
	}
	return stored
}

// keyText spells a stored key, which may be a number.
func keyText(v compute.Value) string {
	if v.IsNumber() {
		return terse.Literal(v.Float())
	}
	return v.Text()
}

// takeStored takes what the sheet does not give, and names whatever does not match.
func (r *reviewInputs) takeStored(stored *storedReview, ultimates, factors bool) {
	reserves := stored.Find("reserves")
	lines, matched := map[string]*reviewLine{}, map[*reviewLine]bool{}
	for _, l := range r.lines {
		lines[terse.Pick(reserves.Col("segment") < 0 && len(r.lines) == 1, "", l.segment().Name)] = l
	}
	var gone, unmatched []string
	var strays development.Findings
	for row := range reserves.Rows {
		segment, origin := reserves.At(row, "segment"), reserves.At(row, "origin")
		l := lines[segment.Text()]
		if segment.IsTotal() || origin.IsTotal() {
			continue
		} else if l == nil {
			gone = append(gone, segment.Text())
			continue
		}
		origins := l.lead().Triangle.Origins
		i := slices.IndexFunc(origins, func(o triangle.Origin) bool { return o.String() == keyText(origin) })
		if i < 0 {
			strays.Add("The prior results have origins that the data lack: %s. They are left out of the change.", l.segment(), keyText(origin))
			continue
		}
		matched[l] = true
		if u := reserves.At(row, "ultimate"); ultimates && u.IsNumber() {
			// The stored ultimate covers its own earned share, which differs if Partial period has changed.
			whole := u.Float() * l.prior.earned(origins[i])
			if then := reserves.At(row, "earned").Float(); then > 0 && then != l.prior.earned(origins[i]) {
				u = compute.Num(whole / then)
				strays.Add("Some prior ultimates covered another share of their origin period than Partial period now asks, and are rescaled: %s.", l.segment(), origins[i].String())
			}
			l.prior.Ultimates[origins[i]], l.priorCells[origins[i]], r.hasPrior = u.Float(), compute.Num(u.Float()), true
		}
	}
	if len(matched) == 0 {
		r.doubt("None of the segments and origins of the prior results match the data, so only their valuation, %s, is used.", stored.Valuation)
		return
	}
	for _, l := range r.lines {
		if !matched[l] {
			unmatched = append(unmatched, l.segment().Name)
		}
	}
	if gone != nil {
		r.doubt("The prior results have segments that the data lack: %s. They are left out of the change.", compute.Some(slices.Compact(gone)))
	}
	if unmatched != nil {
		r.doubt("The prior results have nothing for %s.", compute.Some(unmatched))
	}
	r.doubts = append(r.doubts, strays.Sentences()...)
	if factors {
		r.takeStoredFactors(stored.Find("factors"), lines, matched)
	}
	taken := map[[2]bool]string{{true, true}: "valuation, ultimates and factors are", {true, false}: "valuation and ultimates are", {false, true}: "valuation and factors are", {}: "valuation is"}
	r.notes = append(r.notes, fmt.Sprintf("The prior %s taken from the results at %s.%s", taken[[2]bool{ultimates, factors}], stored.Valuation,
		terse.Pick(ultimates && factors, "", " The sheet's own tables give the rest.")))
}

// takeStoredFactors reads the stored pattern as the table Prior factors would give it: its last factor is the tail.
func (r *reviewInputs) takeStoredFactors(t *compute.Table, lines map[string]*reviewLine, matched map[*reviewLine]bool) {
	for row := range t.Rows {
		l := lines[t.At(row, "segment").Text()]
		if !matched[l] {
			continue
		}
		b := l.incurred
		if t.At(row, "measure").Text() == development.Paid.String() {
			b = l.paid
		}
		if b != nil && t.At(row, "months").IsNumber() && t.At(row, "selected").Float() > 0 {
			l.priorFactors[b] = append(l.priorFactors[b], triangle.Choice{Age: int(t.At(row, "months").Float()), Factor: t.At(row, "selected").Float()})
		}
	}
	var unfit development.Findings
	for _, l := range r.lines {
		for _, b := range []*expected.Basis{l.paid, l.incurred} {
			choices := l.priorFactors[b]
			n := len(choices)
			switch {
			case b == nil || !matched[l]:
			case n == 0 || n > len(b.Triangle.Ages) || !slices.EqualFunc(choices, b.Triangle.Ages[:n], func(c triangle.Choice, age int) bool { return c.Age == age }):
				unfit.Add("The prior results have no "+b.Measure.String()+" factors at the ages of the data%s. Averages as of the prior valuation stand in for them.", l.segment(), "")
				l.priorFactors[b] = nil
			default:
				choices[n-1].Age = triangle.TailAge
			}
		}
	}
	r.doubts = append(r.doubts, unfit.Sentences()...)
}
