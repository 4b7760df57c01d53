package compute

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// amount is a parameter or a column of money that a method declares and the workbook has.
type amount struct {
	label        string
	at           reader.Address // of the parameter's value, or the column's header
	cells        []reader.Cell
	unit         scale // the zero scale if none is stated
	distribution bool
}

// settleUnits puts amounts that state different units into whole currency units. Amounts in one unit stay as typed.
func (in *Inputs) settleUnits() {
	amounts, complete := in.amounts()
	var stated []scale
	for _, a := range amounts {
		if a.unit.stated() {
			stated = appendNew(stated, a.unit)
		}
	}
	switch {
	case len(stated) == 1 && stated[0].size > 1:
		in.refuseWholeUnits(amounts, stated[0])
	case len(stated) > 1 && complete:
		in.rescale(amounts)
	case len(stated) > 1:
		in.log.mixedUnits = amounts
	}
}

// amounts lists what the method may read as money. The list is not complete where the
// method takes figures that no declared field reads: a triangle, events, another method's results.
func (in *Inputs) amounts() (amounts []amount, complete bool) {
	m := in.job.method
	complete = len(m.Uses) == 0
	for _, f := range m.Params {
		if f.Type.Base() != Amount && f.Type != Distribution {
			continue
		}
		for _, g := range in.find(f) {
			a := amount{label: f.Label, at: g.cell.At, cells: []reader.Cell{g.cell}, unit: scaleOf(g.unit)}
			a.distribution = f.Type == Distribution
			if !a.distribution || a.unit.stated() {
				amounts = append(amounts, a)
			}
		}
	}
	for _, spec := range m.Tables {
		for _, t := range in.Peek(spec) {
			if spec.Kind != reader.Plain {
				complete = complete && spec.Kind == reader.Matrix
				continue
			}
			amounts = append(amounts, in.amountsIn(spec, t)...)
			if spec.Others != "" && in.statesUnitOfOthers(spec, t) {
				complete = false
			}
		}
	}
	return amounts, complete
}

func (in *Inputs) statesUnitOfOthers(spec *TableSpec, t *reader.Table) bool {
	stated := func(col int) bool { return scaleOf(t.Columns[col].Unit).stated() }
	return titleScale(t).stated() || slices.ContainsFunc(in.job.plan.declarations.of(spec).Unknown(t), stated)
}

// amountsIn gives a table's columns of money. One with no unit has that of the titles.
func (in *Inputs) amountsIn(spec *TableSpec, t *reader.Table) []amount {
	var amounts []amount
	fields := spec.Columns()
	for i, col := range in.job.plan.declarations.of(spec).Locate(t) {
		if col < 0 || fields[i].Type.Base() != Amount {
			continue
		}
		c := t.Columns[col]
		a := amount{label: c.Name, at: c.Header.At, unit: cmp.Or(scaleOf(c.Unit), titleScale(t))}
		for row := range min(t.Len(), mostCellsCompared) {
			a.cells = append(a.cells, t.Cell(row, col))
		}
		amounts = append(amounts, a)
	}
	return amounts
}

const mostCellsCompared = 1000

func (in *Inputs) rescale(amounts []amount) {
	in.job.sizes = map[reader.Address]float64{}
	largest := 0.0
	for _, a := range amounts {
		_, high := sizesOf(a.cells)
		largest = max(largest, high*a.unit.size)
	}
	for _, a := range amounts {
		switch {
		case !a.unit.stated():
			in.settleUnstated(a, largest)
		case a.unit.size == 1:
		case a.distribution:
			in.Refuse(
				reader.Faultf(a.at, "%s is in %s, but other amounts are not; type the distribution in whole units",
					a.label, a.unit.name))
		default:
			in.job.sizes[a.at] = a.unit.size
			in.Note("%s (%s) is in %s, and was multiplied by %s, since other amounts are in other units.",
				a.label, a.at, a.unit.name, Count.Prose(a.unit.size))
		}
	}
	in.Warn("The amounts are headed in different units. All results are in whole currency units.")
}

// settleUnstated refuses an amount that could be in either of the units around it. One that is
// as large as any of them in whole units would be a thousand times theirs in any other.
func (in *Inputs) settleUnstated(a amount, largest float64) {
	switch low, high := sizesOf(a.cells); {
	case high == 0:
	case largest > 0 && low >= largest:
		in.Warn("%s (%s) states no unit. By its size it was taken to be in whole units.", a.label, a.at)
	default:
		in.Refuse(reader.Faultf(a.at, "%s states no unit, and the other amounts are in different ones; "+
			"add ($) or ($000) to its label", a.label))
	}
}

// refuseWholeUnits refuses an amount with no unit that is far above all those that state
// one, and would lie among them if it were in whole units.
func (in *Inputs) refuseWholeUnits(amounts []amount, unit scale) {
	const far = 10
	var stated []reader.Cell
	for _, a := range amounts {
		if a.unit.stated() {
			stated = append(stated, a.cells...)
		}
	}
	low, high := sizesOf(stated)
	for _, a := range amounts {
		least, _ := sizesOf(a.cells)
		if a.unit.stated() || least <= far*high || least/unit.size < low || least/unit.size > high {
			continue
		}
		c := a.cells[slices.IndexFunc(a.cells, func(c reader.Cell) bool { return math.Abs(c.Number) == least })]
		in.Refuse(reader.Faultf(c.At, "%s states no unit, and %s is far above the amounts in %s (%s); "+
			"add ($) or (%[4]s) to its label", a.label, c, unit.name, unit.sign))
	}
}

// sizesOf gives the least and the greatest size of the figures that are not 0.
func sizesOf(cells []reader.Cell) (low, high float64) {
	low = math.Inf(1)
	for _, c := range cells {
		if c.Kind == reader.Number && c.Number != 0 {
			low, high = min(low, math.Abs(c.Number)), max(high, math.Abs(c.Number))
		}
	}
	return low, high
}

// inWholeUnits rescales the entry of a parameter or column, if settleUnits has said so.
func (j *job) inWholeUnits(e Entry, at reader.Address) Entry {
	if size, ok := j.sizes[at]; ok && e.Given {
		e.Number *= size
	}
	return e
}

// splitLabel takes a unit of money off a parameter's label: "Surplus ($000)" is "Surplus" in "($000)".
func splitLabel(label string) (name, unit string) {
	open := strings.LastIndexByte(label, '(')
	if open <= 0 || !strings.HasSuffix(label, ")") || !scaleOf(label[open:]).stated() {
		return label, ""
	}
	return strings.TrimSpace(label[:open]), label[open:]
}
