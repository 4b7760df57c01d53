package ladder

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// cell is one of a grid on a tab, where all the grids have their ages in the same columns.
type cell struct{ down, age, value compute.Value }

func addGrid(tab *compute.Analysis, id, title, corner string, t compute.Type, cells []cell) *compute.Table {
	grid := exhibit.Rows(tab, id, title, cells,
		exhibit.Year("down", corner, func(c cell) compute.Value { return c.down }).Key(),
		development.AgeKey(func(c cell) compute.Value { return c.age }),
		exhibit.Typed("value", title, t, func(c cell) compute.Value { return c.value }))
	grid.Layout = compute.Grid
	return grid.Table
}

// linked gives a segment's cells of a table by origin and age.
func linked(t *development.Segmented, seg *development.Segment, column string) (cells []cell) {
	for _, ref := range t.Cells(seg, column) {
		cells = append(cells, cell{down: t.At(ref.Row, "origin"), age: t.At(ref.Row, "age"), value: ref.Link()})
	}
	return cells
}

// AddToTab sets out the i-th triangle on its segment's tab: the data, the link ratios, the averages and the
// selection with its entry cells. prior has the factors of the prior review, if there was one.
func (p *Pages) AddToTab(tab *compute.Analysis, i int, prior []triangle.Choice) {
	s, id, label := p.Selected[i], p.Set.Measure.String(), p.Set.Measure.Label()
	data := addGrid(tab, id+"_triangle", "Cumulative "+p.Set.Noun(), label, p.x.Amount,
		linked(p.data.Segmented, s.Segment, "cumulative"))
	data.StartsPage = true

	ratios := addGrid(tab, id+"_ratios", "Link ratios of "+p.Set.Noun(), "Link ratio", compute.Factor,
		linked(p.links, s.Segment, "ratio"))
	ratios.Shaded = true
	ratios.Notes = s.ExclusionNotes()

	p.addSelection(tab, i, prior)

	var marks []cell
	for k, pair := range s.Links {
		origin := development.OriginValue(s.Triangle.Origins[pair.Row])
		marks = append(marks, cell{down: origin, age: p.steps[i][k], value: s.LeaveOutEntry(pair.Row, k)})
	}
	leaveOut := addGrid(tab, id+"_leave_out", "Type x to leave out a link ratio of "+p.Set.Noun(), "Leave out",
		compute.Text, marks)
	leaveOut.Show = compute.NotInPDF
}

func (p *Pages) addSelection(tab *compute.Analysis, i int, prior []triangle.Choice) {
	s, steps := p.Selected[i], p.steps[i]
	var cells []cell
	var unprinted []bool
	line := func(label string, printed bool, at func(k int) compute.Value) {
		for k, age := range steps {
			v := at(k)
			if _, isEntry := v.EntryCell(); isEntry || !v.IsNull() {
				cells = append(cells, cell{down: compute.Str(label), age: age, value: v})
				unprinted = append(unprinted, !printed)
			}
		}
	}
	linkTo := func(t *development.Segmented, column string) func(int) compute.Value {
		refs := t.Cells(s.Segment, column)
		return func(k int) compute.Value {
			if k >= len(refs) {
				return compute.Null()
			}
			return refs[k].Link()
		}
	}
	for _, a := range averageColumns {
		line(a.label, true, linkTo(p.averages, a.id))
	}
	line("Prior selection", true, func(k int) compute.Value { return priorFactor(s, k, prior) })
	line("Benchmark", true, s.BenchmarkOf)
	line("In force", false, linkTo(p.choices, "in_force"))
	line(s.FactorLabel(), false, s.FactorEntry)
	line(development.YourNote.Field.Label, false, s.NoteEntry)
	selected := linkTo(p.factors, "selected")
	line("Selected", true, func(k int) compute.Value {
		if v := selected(k); v.Mark() != compute.Unmarked {
			return v
		}
		return selected(k).Marked(compute.Strong)
	})
	line("To ultimate", true, linkTo(p.factors, "cdf"))

	t := addGrid(tab, p.Set.Measure.String()+"_selection", "Averages and selected factors of "+p.Set.Noun(), "Factor",
		compute.Factor, cells)
	t.PrintRow = func(row int) bool { return !unprinted[row] }
	t.Notes = s.FactorNotes()
}

func priorFactor(s *development.Selected, k int, prior []triangle.Choice) compute.Value {
	ages := s.Triangle.Ages
	at := slices.IndexFunc(prior, func(c triangle.Choice) bool {
		return c.Age == ages[k] || c.Age == triangle.TailAge && k == len(ages)-1
	})
	if at < 0 || prior[at].Factor == 0 {
		return compute.Null()
	}
	return compute.Num(prior[at].Factor)
}
