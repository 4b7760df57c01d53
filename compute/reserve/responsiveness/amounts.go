package responsiveness

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
)

// cell is a row of the table amounts.
type cell struct {
	*line
	origin string
	age    int
}

func (c cell) in(g *development.Grid) compute.Value { return g.At(c.origin, c.age) }

// typedNet reports whether the losses were typed without the bulk reserves that there are.
func (l *line) typedNet() bool { return l.bulk != nil && !l.withBulk }

func (c cell) incurred() compute.Value {
	if !c.typedNet() {
		return c.in(c.losses)
	}
	loss, _ := c.amounts(incurredBasis, c.origin, c.age)
	return compute.Num(loss).Is("reported + bulk")
}

func (c cell) reported() compute.Value {
	switch loss, _ := c.amounts(reportedBasis, c.origin, c.age); {
	case c.typedNet():
		return c.in(c.losses)
	case c.bulk == nil:
		return compute.Num(loss).Is("incurred")
	default:
		return compute.Num(loss).Is("incurred - bulk")
	}
}

func (c cell) billed() compute.Value {
	_, premium := c.amounts(reportedBasis, c.origin, c.age)
	if c.accrued == nil {
		return compute.Num(premium).Is("earned")
	}
	return compute.Num(premium).Is("earned - accrued")
}

func (x *exhibits) addAmounts() {
	t := development.NewTable(x.Exhibits, "amounts", "The triangles",
		retro.PeriodKey(func(c cell) string { return c.origin }),
		development.AgeKey(func(c cell) int { return c.age }),
		exhibit.Amount("incurred", "Incurred losses", cell.incurred),
		exhibit.Amount("bulk", "IBNR and bulk reserves", func(c cell) compute.Value { return c.in(c.bulk) }),
		exhibit.Amount("earned", "Earned premium", func(c cell) compute.Value { return c.in(c.earned) }),
		exhibit.Amount("accrued", "Accrued retrospective premium", func(c cell) compute.Value {
			return c.in(c.accrued)
		}),
		exhibit.Amount("reported", "Reported losses", cell.reported).Unprinted(),
		exhibit.Amount("billed", "Billed premium", cell.billed).Unprinted())
	t.Layout = compute.Grid
	t.Note("Reported losses are incurred less IBNR and bulk reserves. Billed premium is earned less accrued.")
	for _, l := range x.lines {
		for _, origin := range l.losses.Names {
			for _, age := range l.losses.Ages {
				if c := (cell{line: l, origin: origin, age: age}); !c.in(l.losses).IsNull() ||
					!c.in(l.earned).IsNull() {
					t.Add(l.Segment, c)
				}
			}
		}
	}
}
