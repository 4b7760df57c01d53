package review

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/unallocated"
)

// expense is the ULAE reserve that the parameter ULAE method names.
type expense struct {
	*unallocated.Study
	method compute.Entry
}

// readExpense gives it to the study that stands for the whole book, and has the method that sets it out run.
func readExpense(in *compute.Inputs, book *development.Book, studies []*study) error {
	principal := book.Principal()
	at := slices.IndexFunc(studies, func(s *study) bool {
		return s.lead().Study == principal && s.paid != nil && s.incurred != nil
	})
	if at >= 0 {
		studies[at].isPrincipal = true
	}
	method := in.Get(unallocated.MethodParam)
	if method.Word == "" {
		return nil
	}
	history, err := unallocated.Read(in)
	switch {
	case err != nil:
		return err
	case history == nil || at < 0:
		return method.Faultf(
			"this needs a table ULAE history, and both paid and incurred losses; add them, or remove the row")
	case math.IsNaN(history.Selected(unallocated.Kind(method.Choice()))):
		return method.Faultf("the ULAE history gives no ratio for %s; add the losses that it needs, or choose another",
			method.Text())
	}
	studies[at].expense = &expense{Study: history, method: method}
	in.Ask(unallocated.MethodID)
	return nil
}

func (s *study) lossReserves() (sum unallocated.Reserves) {
	for o := range s.origins {
		sum.Case += o.CaseReserve()
		sum.IBNR += o.IBNR()
	}
	return sum
}

// ulaeColumns gives the ULAE by origin: a ratio applied, or the named reserve spread in the same proportions.
func (x *exhibits) ulaeColumns() []column {
	const onReserves = "ulae_ratio * (ibnr + case_reserve / 2)"
	if x.expense == nil {
		has := slices.ContainsFunc(x.lines, func(l *line) bool { return l.ulae.Given })
		for _, l := range x.lines {
			if has && !l.ulae.Given {
				x.findings.Add("There is no ULAE ratio%s, so the total ULAE is for the other segments alone.",
					l.segment(), "")
			}
		}
		return []column{
			exhibit.Amount("ulae", "ULAE", func(o *origin) float64 { return o.line.ulae.Number * o.work() }).
				Is(onReserves).Summed().OnlyIf(has),
			exhibit.Percent("ulae_ratio", "ULAE ratio", func(o *origin) compute.Entry { return o.line.ulae }).
				Unprinted().OnlyIf(has),
		}
	}
	reserves := x.lossReserves()
	total := x.expense.Reserve(unallocated.Kind(x.expense.method.Choice()), reserves)
	ratio := numeric.Quotient(total, reserves.IBNR+reserves.Case/2)
	var newest *origin
	for o := range x.origins {
		if newest == nil || o.Origin.Start > newest.Origin.Start {
			newest = o
		}
	}
	spread := func(o *origin) compute.Value {
		switch {
		case !math.IsNaN(ratio):
			return compute.Num(ratio * o.work())
		case o == newest:
			return compute.Num(total).Fixed()
		}
		return compute.Int(0).Fixed()
	}
	return []column{
		exhibit.Amount("ulae", "ULAE", spread).Is(onReserves).Summed().Worded("the unallocated expense reserve (" +
			x.expense.method.Value().Label() + "), spread in proportion to IBNR and half the case reserves"),
		exhibit.Percent("ulae_ratio", "ULAE ratio", exhibit.Same[*origin](ratio)).Unprinted(),
	}
}

// work is the reserve on which claims handling is still to be done: half of it goes into opening a claim.
func (o *origin) work() float64 { return o.IBNR() + o.CaseReserve()/2 }
