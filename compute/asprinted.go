package compute

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/internal/recognition/printed"
	"github.com/exhibit/exhibit/reader"
)

// This file puts the methods' declarations to package printed, and chooses among its readings.

// leastSupport is what a reading needs. With less, any table of years and values would set a method off.
const leastSupport = 3

// asPrinted gives the plan of the book read as a printed exhibit, or nil if there is no such reading.
func (p *Plan) asPrinted() *Plan {
	if !p.mayBePrinted() {
		return nil
	}
	var best *Plan
	var bestReading *printed.Reading
	for _, c := range p.printedReadings() {
		if best != nil && c.Evidence < bestReading.Evidence {
			break
		}
		plan := c.plan(p)
		switch {
		case plan == nil:
		case best == nil:
			best, bestReading = plan, c.Reading
		case !slices.Equal(c.Said, bestReading.Said) && !best.plans(c.method):
			return nil // two methods read it differently, on the same evidence
		}
	}
	return best
}

// mayBePrinted reports whether no figure rests on any table as it stands, and nothing is wrong with a cell.
func (p *Plan) mayBePrinted() bool {
	readsTables := func(j *job) bool {
		isWhole := func(r *Rows) bool { return p.declarations.of(r.spec).HasRequired(r.Table) }
		return slices.ContainsFunc(j.inputs.log.tables, isWhole) && (j.err == nil || faultsIn(j.err) != nil)
	}
	hasTriangle := slices.ContainsFunc(p.Blocks(), func(b Block) bool { return b.Table.Kind == reader.Triangle })
	return printed.IsOfPrintableSize(p.book) && len(p.book.Faults) == 0 && !hasTriangle &&
		!slices.ContainsFunc(p.jobs, readsTables) && (len(p.faults) > 0 || len(p.Blocks()) > 0)
}

// printedReading is the book in one method's words.
type printedReading struct {
	*printed.Reading
	method *Method
}

// printedReadings gives the reading of each method that could run, those with most evidence first.
func (p *Plan) printedReadings() []printedReading {
	var unread []*reader.Table
	for _, b := range p.Blocks() {
		if p.blocks[b.Table].Class == recognition.Unknown {
			unread = append(unread, b.Table)
		}
	}
	asked := p.only()
	for _, pin := range p.pins {
		asked = append(asked, pin.methods...)
	}
	var readings []printedReading
	for _, m := range p.methods {
		if !slices.Contains(asked, m) && (len(asked) > 0 || m.Applies == nil) || p.plans(m) {
			continue
		}
		if r := printed.Restate(p.book, unread, p.printedMethod(m)); r != nil &&
			(r.Support >= leastSupport || len(asked) > 0 && r.Evidence > 1) {
			readings = append(readings, printedReading{Reading: r, method: m})
		}
	}
	slices.SortStableFunc(readings, func(a, b printedReading) int { return cmp.Compare(b.Evidence, a.Evidence) })
	return readings
}

func (p *Plan) plans(m *Method) bool {
	return slices.ContainsFunc(p.jobs, func(j *job) bool { return j.method == m && j.err == nil })
}

// plan gives the plan of a reading if its method applies, and all that ran before still runs. Else it gives nil.
func (r printedReading) plan(before *Plan) *Plan {
	// A reading rests on loose words, so it is told on the first page.
	told := reader.Remark{
		Text: "The workbook was read as a printed exhibit; check the reading. " + strings.Join(r.Said, " "),
	}
	r.Book.Warnings = slices.Insert(r.Book.Warnings, 0, told)
	r.Book.Faults = r.Doubts
	p := newPlan(r.Book, before.methods, before.options)
	applies := slices.ContainsFunc(p.jobs, func(j *job) bool {
		return j.method == r.method && (j.err == nil || faultsIn(j.err) != nil)
	})
	lost := slices.ContainsFunc(before.Planned(), func(q Planned) bool { return !p.plans(q.Method) })
	namesCells := slices.ContainsFunc(before.faults, func(f *reader.Fault) bool { return f.At.Row > 0 })
	mayRefuse := r.Support >= leastSupport && len(before.Planned()) == 0 && !namesCells
	if !applies || lost || len(p.faults) > 0 && !mayRefuse {
		return nil
	}
	return p
}

func (p *Plan) printedMethod(m *Method) printed.Method {
	var running []*Method
	for _, q := range p.Planned() {
		running = append(running, q.Method)
	}
	declared, inUse := paramsOf(p.methods), paramsOf(running)
	described := printed.Method{
		Title:      m.Title,
		IsDeclared: func(label string) bool { return findField(declared, label) != nil },
	}
	for _, f := range m.Params {
		// A parameter of a method that runs is not supplied by loose words, which would change its figures.
		if findField(inUse, f.Label) == nil {
			described.Params = append(described.Params, f.printed())
		}
	}
	for _, result := range m.Prints {
		described.Results = append(described.Results, printed.Field{Names: []string{result}})
	}
	has := (&job{plan: p}).on(m, newScope(nil, p.sheets, nil))
	for _, spec := range m.Tables {
		isPrintable := spec.Kind == reader.Plain || spec.Kind == reader.ExposureList || spec.Kind == reader.EventTable
		if !isPrintable || slices.ContainsFunc(has.tablesFor(spec), p.declarations.of(spec).HasRequired) {
			continue
		}
		table := &printed.Table{
			Caption:     spec.Caption,
			Kind:        spec.Kind,
			Required:    len(spec.Required),
			TakesOthers: spec.Others != "",
		}
		for _, f := range slices.Concat(spec.Columns(), spec.Further) {
			table.Columns = append(table.Columns, f.printed())
		}
		described.Tables = append(described.Tables, table)
	}
	return described
}

func (f *Field) printed() printed.Field {
	isText := f.Type == Text && f.Choices == nil
	return printed.Field{Names: slices.Concat(f.names(), f.Words), Takes: f.takes, IsText: isText}
}

// takes reports whether a cell is of the field's type, in range or not. A percentage is no amount.
func (f *Field) takes(c reader.Cell) bool {
	if c.Kind == reader.Number && f.Type != Text && f.Type != Flag {
		return !c.Percent || f.Type.Base() != Amount && f.Type != Distribution
	}
	_, problem := f.read(c, false, plainDist)
	return problem == ""
}
