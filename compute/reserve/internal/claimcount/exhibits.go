package claimcount

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

// Patterns gives the lines' developed counts, reported and then closed.
func Patterns(of func(*development.Line) *Counts) []joint.Pattern {
	return []joint.Pattern{
		{
			Key:    compute.Word("counts", "Reported counts"),
			Prefix: joint.Reported.String(),
			Of:     func(l *development.Line) *development.Selected { return of(l).Reported },
		},
		{
			Key:    compute.Word("closed", "Closed counts"),
			Prefix: joint.Closed.String(),
			Of:     func(l *development.Line) *development.Selected { return of(l).Closed },
		},
	}
}

// AddTable adds the table counts, with any further columns. Its formulas need AddPages.
func AddTable(x *joint.Exhibits, of func(*development.Line) *Counts, more ...joint.Column) *development.Segmented {
	var latests, ultimates []joint.Column
	for j, p := range Patterns(of) {
		has := x.Has(joint.Reported + development.Quantity(j))
		label := [...]string{"Reported", "Closed"}[j]
		latest := exhibit.Amount(p.Prefix, label, func(s joint.Spot) float64 {
			return s.Projection(p.Of(s.Line)).Latest
		})
		ultimate := exhibit.Amount(p.Prefix+"_ultimate", label+" chain ladder", func(s joint.Spot) float64 {
			return s.Projection(p.Of(s.Line)).Ultimate
		})
		latests = append(latests,
			joint.IsIf(has, latest, p.Prefix+"_ultimates.latest", "the origin's last cell in the data").Summed())
		ultimates = append(ultimates, joint.IsIf(has, ultimate, p.Prefix+"_ultimates.ultimate",
			p.Prefix+" claims to date times their selected factor to ultimate").Summed())
	}
	selected := exhibit.Amount("selected", "Ultimate count", func(s joint.Spot) compute.Value {
		return of(s.Line).selected(s)
	}).Noted("The count that was typed, or else the chain ladder of the count basis.").Summed()
	t := x.ByOrigin("counts", "Ultimate claim counts",
		slices.Concat(latests, ultimates, []joint.Column{selected}, more)...)
	t.SegmentNotes(x.Set.Series, func(n int) []string {
		c := of(x.Lines[n])
		notes := []string{"The count basis is " + c.basis + "."}
		for i, o := range x.Lines[n].Triangle.Origins {
			if row := c.typed[i]; row.Get(development.NoteColumn).Given {
				notes = append(notes, development.WithNote("The count of "+o.String()+" is typed", row))
			}
		}
		return notes
	})
	for _, l := range x.Lines {
		for i, n := range of(l).Ultimates {
			if s := (joint.Spot{Line: l, I: i}); numeric.ClearlyAbove(s.Projection(of(l).Closed).Latest, n) {
				x.Find("The ultimate count is below the claims already closed: %s.", s)
			}
		}
	}
	return t
}

// AddPages adds the triangles of counts with their development.
func AddPages(x *joint.Exhibits, of func(*development.Line) *Counts, detail compute.Detail) {
	for j, p := range Patterns(of) {
		x.AddDeveloped(joint.Reported+development.Quantity(j), detail, p.Of)
	}
}
