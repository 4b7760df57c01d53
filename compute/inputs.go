package compute

import (
	"fmt"
	"maps"
	"slices"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/reader"
)

// Inputs gives a method its parameters and tables. It keeps a log of what was
// read, for the audit trail, and of every fault, so that a file's faults are
// reported together. It is for use in Prepare alone.
type Inputs struct {
	job    *job
	log    *log
	except map[*reader.Sheet]bool
	// noDefaults hides the configuration, whose defaults would set a method off on every file.
	noDefaults bool
}

// log is what reading left behind.
type log struct {
	assumptions []Assumption
	faults      reader.Faults
	missing     reader.Faults // those of the faults that blame no cell
	warnings    []string
	notes       []string
	params      []reader.Address
	amounts     []typedAmount
	tables      []*Rows
	reasons     []reason
	mixedUnits  []amount // that differ in their units, and could not be rescaled
	needs       map[*Method]*job
}

func (l *log) merge(from *log) {
	for _, a := range from.assumptions {
		l.assume(a)
	}
	l.faults, l.missing = append(l.faults, from.faults...), append(l.missing, from.missing...)
	l.warnings = appendNew(l.warnings, from.warnings...)
	l.notes = appendNew(l.notes, from.notes...)
	l.params = appendNew(l.params, from.params...)
	l.amounts = append(l.amounts, from.amounts...)
	l.tables = appendNew(l.tables, from.tables...)
	l.addReasons(from.reasons...)
}

func (l *log) assume(a Assumption) {
	if !slices.ContainsFunc(l.assumptions, func(b Assumption) bool { return a.ID == b.ID && a.Origin == b.Origin }) {
		l.assumptions = append(l.assumptions, a)
	}
}

// Asked reports whether the method was named, rather than running unasked.
func (in *Inputs) Asked() bool { return in.job.asked }

// Prior gives the results of an earlier run, or nil if none were supplied.
func (in *Inputs) Prior() *Report { return in.job.plan.options.Prior }

// Except gives a view that does not see the parameters on some sheets, for a
// workbook in which each segment has a sheet with settings of its own.
func (in *Inputs) Except(sheets ...*reader.Sheet) *Inputs {
	except := make(map[*reader.Sheet]bool, len(sheets))
	maps.Copy(except, in.except)
	for _, s := range sheets {
		except[s] = true
	}
	return &Inputs{job: in.job, log: in.log, except: except}
}

// Given reports whether the user typed a parameter. It does not count as reading it.
func (in *Inputs) Given(f *Field) bool {
	found := in.find(f)
	return len(found) > 0 && (!in.noDefaults || !in.job.plan.isDefault(found[0]))
}

// Get reads a parameter: from the command line, else the sheet, else the
// configuration, else its default. It becomes one of the listed assumptions,
// so read only what is used.
func (in *Inputs) Get(f *Field) Entry {
	if in.job.method.Param(f.Label) == nil {
		panic(in.job.method.ID + " does not declare " + f.Label)
	}
	e, origin := f.absent(reader.Address{}), "default"
	if found := in.find(f); len(found) > 0 {
		if typed, ok := in.read(f, found); ok {
			e, origin = typed, found[0].origin
		}
	} else if f.Required {
		in.Missing("%s needs the parameter %s; add a row with that label and %s", in.job.method.ID, f.Label, f.Accepts())
	}
	if e.Present() {
		in.log.assume(Assumption{ID: f.ID(), Label: f.Label, Value: e.Value().As(f.Type), Origin: origin})
	}
	return e
}

func (in *Inputs) read(f *Field, found []given) (Entry, bool) {
	g := found[0]
	for _, other := range found {
		in.log.params = appendNew(in.log.params, other.cell.At)
		if !g.agrees(other) {
			in.Refuse(other.fault(fmt.Sprintf("%s is %s here but %s in %s; keep one of them", f.Label, other.cell, g.cell, g.origin)))
		}
	}
	e, problem := f.read(g.cell, false, in.parseDist)
	e = in.job.inWholeUnits(e, g.cell.At)
	if g.cell.At.Sheet == nil {
		e.origin = g.origin
	}
	switch {
	case problem == "":
		if f.Type.Base() == Amount {
			in.log.amounts = append(in.log.amounts, typedAmount{field: f, given: g})
		}
	case f.Choices != nil && in.job.peerAccepts(f, g.cell):
		in.Note("%s, %s (%s), is meant for another method. This one passes over what it does not know.", f.Label, g.cell, g.origin)
		return e, e.Word != ""
	default:
		in.Refuse(g.fault(f.Label + ": " + problem))
	}
	return e, true
}

// find gives the places where a parameter is typed, at the first level that has any.
func (in *Inputs) find(f *Field) []given {
	hidden := func(s *reader.Sheet) bool { return in.except[s] }
	own := slices.DeleteFunc(slices.Clone(in.job.scope.own), hidden)
	return in.job.plan.find(f, own, slices.DeleteFunc(slices.Clone(in.job.paramSheets()), hidden))
}

// Setting reads a field that is both a column and a parameter: a filled cell in the row beats the parameter.
func (in *Inputs) Setting(table *Rows, row int, f *Field) Entry {
	if table != nil {
		if e := table.Get(row, f); e.Given {
			return e
		}
	}
	return in.Get(f)
}

// Assume lists a figure that the method worked out in place of an absent parameter.
func (in *Inputs) Assume(f *Field, v Value) {
	in.log.assume(Assumption{ID: f.ID(), Label: f.Label, Value: v.As(f.Type), Origin: "default"})
}

// Has reports whether a table is there. It does not count as reading it.
func (in *Inputs) Has(spec *TableSpec) bool { return len(in.Peek(spec)) > 0 }

// Peek gives the tables that match, unchecked. It does not count as reading them.
func (in *Inputs) Peek(spec *TableSpec) []*reader.Table { return in.job.tablesFor(spec) }

// Table reads and checks a table. It gives nil if there is none; a nil *Rows is an empty table.
func (in *Inputs) Table(spec *TableSpec) *Rows {
	all := in.Tables(spec)
	if len(all) == 0 {
		return nil
	}
	if len(all) > 1 {
		in.Refuse(reader.Faultf(all[1].Table.At, "this is a second %s table, after the one in %s; join them, or move one to a sheet with a Method cell of its own",
			spec.Caption, all[0].Table.At))
	}
	return all[0]
}

// Tables reads and checks every table that matches, in the file's order.
func (in *Inputs) Tables(spec *TableSpec) []*Rows {
	var all []*Rows
	for _, t := range in.Peek(spec) {
		all = append(all, in.bind(spec, t))
	}
	if all == nil && spec.Needed {
		in.Missing("%s", in.job.lacks(spec))
	}
	return all
}

func (in *Inputs) bind(spec *TableSpec, t *reader.Table) *Rows {
	if i := slices.IndexFunc(in.log.tables, func(r *Rows) bool { return r.Table == t && r.spec == spec }); i >= 0 {
		return in.log.tables[i]
	}
	rows := newRows(in, spec, t)
	in.log.tables = append(in.log.tables, rows)
	return rows
}

// Need reports whether the results of a method in Uses can be had, and if so
// has it run. It takes the run on the same sheet, else the only one elsewhere.
// A Product is the surer way, since it does not rest on how the other's tables are laid out.
func (in *Inputs) Need(m *Method) bool {
	runs, elsewhere := in.job.plan.runsOf(m, in.job)
	if len(runs) == 0 {
		runs = elsewhere
	}
	if len(runs) != 1 {
		return false
	}
	needed := runs[0]
	in.dependOn(needed)
	if in.log.needs == nil {
		in.log.needs = map[*Method]*job{}
	}
	in.log.needs[m] = needed
	return true
}

// Beside reports whether another method runs on the same inputs, so that what
// it prints need not be printed twice. Unlike Need, it starts nothing.
func (in *Inputs) Beside(m *Method) bool {
	return slices.ContainsFunc(in.job.plan.jobs, func(j *job) bool { return j.method == m && j.scope == in.job.scope })
}

// Refuse records a fault. Prepare may go on, to find more.
func (in *Inputs) Refuse(f *reader.Fault) {
	if len(in.log.faults) <= reader.MaxFaults {
		in.log.faults = append(in.log.faults, f)
	}
}

// Err gives the faults so far. Entries are sound only while it is nil.
func (in *Inputs) Err() error { return in.log.faults.Err() }

// Warn adds a warning to each of the method's analyses.
func (in *Inputs) Warn(format string, args ...any) {
	in.log.warnings = appendNew(in.log.warnings, fmt.Sprintf(format, args...))
}

// Note adds a note to each of the method's analyses.
func (in *Inputs) Note(format string, args ...any) {
	in.log.notes = appendNew(in.log.notes, fmt.Sprintf(format, args...))
}

// Missing records a fault for something absent, at the Method cell if there is
// one. A method that runs unasked and has no other fault is only left out.
func (in *Inputs) Missing(format string, args ...any) {
	fault := reader.Faultf(in.job.at(), format, args...)
	in.log.missing = append(in.log.missing, fault)
	in.Refuse(fault)
}

var (
	tableValue       = &Field{Label: "Value", Type: Amount}
	tableProbability = &Field{Label: "Probability", Type: Percent, Range: AtLeast(0)}
)

func (in *Inputs) parseDist(c reader.Cell) (dist.Distribution, error) {
	d, note, err := dist.Parse(distText(c), in.distTable)
	if note != "" {
		in.Note("In %s: %s", c, sentence(note))
	}
	return d, err
}

// distTable finds the table that table(Name) means.
func (in *Inputs) distTable(name string) (values, probabilities []float64, err error) {
	for _, t := range in.job.scope.tables() {
		if !t.Named(name) {
			continue
		}
		rows := in.bind(&TableSpec{Caption: name, Required: []*Field{tableValue, tableProbability}}, t)
		return rows.Numbers(tableValue), rows.Numbers(tableProbability), nil
	}
	return nil, nil, fmt.Errorf("no table is captioned %s; add one with the columns Value and Probability", name)
}

// Shared is an input that several methods use, such as triangles or an event
// table. It is read once for all of them, and they must not change it.
type Shared[T any] struct {
	Read func(*Inputs) (T, error)
}

type sharedResult[T any] struct {
	value T
	err   error
	log   *log
}

// Get reads the input, or recalls it, with its assumptions, notes and faults.
func (s *Shared[T]) Get(in *Inputs) (T, error) {
	got, ok := in.job.scope.shared[s].(*sharedResult[T])
	if !ok {
		got = &sharedResult[T]{log: &log{}}
		got.err = guard(got.log, func() (err error) {
			got.value, err = s.Read(&Inputs{job: in.job, log: got.log})
			return err
		})
		in.job.scope.shared[s] = got
	}
	in.log.merge(got.log)
	return got.value, got.err
}
