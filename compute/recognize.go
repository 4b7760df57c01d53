package compute

import (
	"slices"
	"sync"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// This file puts the methods' declarations to package recognition, which makes the decisions.

func (s *TableSpec) declaration() *recognition.Declaration {
	columns := func(fields []*Field) []recognition.Column {
		all := make([]recognition.Column, len(fields))
		for i, f := range fields {
			all[i] = f.names()
		}
		return all
	}
	return &recognition.Declaration{
		Captions:    s.captions(),
		Kind:        s.Kind,
		Required:    columns(s.Required),
		Optional:    columns(s.Optional),
		TakesOthers: s.Others != "",
		Needed:      s.Needed,
		AnyCaption:  s.AnyCaption,
		Side:        s.Side,
		Many:        s.Many,
		Qualified:   s.Qualified,
		Accept:      s.Accept,
	}
}

// declarations gives each TableSpec one Declaration. Any goroutine may use it.
type declarations struct {
	mu     sync.Mutex
	bySpec map[*TableSpec]*recognition.Declaration
}

func (d *declarations) of(spec *TableSpec) *recognition.Declaration {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.bySpec == nil {
		d.bySpec = map[*TableSpec]*recognition.Declaration{}
	}
	if d.bySpec[spec] == nil {
		d.bySpec[spec] = spec.declaration()
	}
	return d.bySpec[spec]
}

func (d *declarations) ofMethods(methods ...*Method) []*recognition.Declaration {
	var all []*recognition.Declaration
	for _, m := range methods {
		for _, spec := range m.Tables {
			all = append(all, d.of(spec))
		}
	}
	return all
}

// recognize classifies the tables and schedules the methods. Whether a method
// applies is known only once it has its tables, so every method claims them at
// first. If one that neither runs nor applies has claimed any, it is all done again without that method's claims.
func (p *Plan) recognize() {
	const mostRounds = 3
	faults := slices.Clip(p.faults)
	claimants := p.methods
	p.blocks = recognition.Classify(p.book, p.declarations.ofMethods(claimants...))
	for round := 1; ; round++ {
		p.pins, p.jobs, p.faults = nil, nil, faults
		p.schedule()
		claimants = slices.DeleteFunc(slices.Clone(p.methods), p.forfeitsClaims)
		blocks := recognition.Classify(p.book, p.declarations.ofMethods(claimants...))
		again := round < mostRounds && p.changesMatter(blocks)
		p.blocks = blocks
		if !again {
			return
		}
	}
}

// forfeitsClaims reports whether a method would claim a table, but is neither asked
// for nor applies. One that only joins others reads its tables without claiming them.
func (p *Plan) forfeitsClaims(m *Method) bool {
	uses := func(other *Method) bool { return slices.Contains(other.family(), m) }
	if slices.ContainsFunc(p.jobs, func(j *job) bool { return !j.joins() && uses(j.method) }) ||
		slices.ContainsFunc(p.pins, func(pin pin) bool { return slices.ContainsFunc(pin.methods, uses) }) {
		return false
	}
	claims := false
	for t, b := range p.blocks {
		claims = claims || slices.ContainsFunc(m.Tables, func(s *TableSpec) bool {
			// A claim by headers that has lost to another's caption has not been tried yet.
			d := p.declarations.of(s)
			return d.Names(t) || d.Claims(t) && b.Class != recognition.Named
		})
	}
	if !claims || m.Joins {
		return claims
	}
	// A job's scope has read already what the methods share.
	pool := newScope(nil, p.pool(), nil)
	if i := slices.IndexFunc(p.jobs, func(j *job) bool { return j.scope.own == nil }); i >= 0 {
		pool = p.jobs[i].scope
	}
	return !slices.ContainsFunc((&job{plan: p}).on(m, pool).split(map[*reader.Sheet]*scope{}), (*job).applies)
}

// changesMatter reports whether another classification could change what runs, or on what.
func (p *Plan) changesMatter(blocks recognition.Blocks) bool {
	all := p.declarations.ofMethods(p.methods...)
	lacking := slices.ContainsFunc(p.jobs, func(j *job) bool { return j.asked && j.err != nil })
	for t, b := range blocks {
		if b.Class != p.blocks[t].Class && (lacking || recognition.Contested(t, all)) {
			return true
		}
	}
	return false
}

// beside gives the job's method, those asked for with it, and all that they use.
func (j *job) beside() []*Method {
	all := j.method.family()
	for _, m := range j.pinned {
		all = appendNew(all, m.family()...)
	}
	return all
}

func (j *job) matcher() recognition.Matcher {
	return recognition.Matcher{
		Blocks: j.plan.blocks,
		Asked:  j.asked,
		Joins:  j.joins(),
		Own:    j.plan.declarations.ofMethods(j.method),
		Beside: j.plan.declarations.ofMethods(j.beside()...),
	}
}

// tablesFor finds the tables that serve a declaration: those on the job's own
// sheets if any do, unless it takes many.
func (j *job) tablesFor(spec *TableSpec) []*reader.Table {
	if found, ok := j.bound[spec]; ok {
		return found
	}
	matcher, d := j.matcher(), j.plan.declarations.of(spec)
	var found []*reader.Table
	if spec.Many {
		tables := j.scope.tables()
		slices.SortStableFunc(tables, func(a, b *reader.Table) int {
			return slices.Index(j.plan.sheets, a.Sheet) - slices.Index(j.plan.sheets, b.Sheet)
		})
		found = matcher.Best(d, tables)
	} else {
		found = matcher.Best(d, j.scope.tablesOn(j.scope.own))
		if found == nil {
			found = matcher.Best(d, j.scope.tablesOn(j.scope.rest))
		}
	}
	if spec.Yields {
		found = slices.DeleteFunc(found, func(t *reader.Table) bool { return !d.HasRequired(t) || j.isAnothers(t) })
	}
	j.bound[spec] = found
	return found
}

// isAnothers reports whether another method that was asked for takes a table.
func (j *job) isAnothers(t *reader.Table) bool {
	return slices.ContainsFunc(j.plan.jobs, func(other *job) bool {
		takes := func(s *TableSpec) bool { return !s.Yields && slices.Contains(other.tablesFor(s), t) }
		return other.asked && other.method != j.method && slices.ContainsFunc(other.method.Tables, takes)
	})
}

// findParamSheets gives the other sheets whose parameters reach the job: all but
// those whose tables belong to a different analysis.
func (j *job) findParamSheets() []*reader.Sheet {
	return slices.DeleteFunc(slices.Clone(j.scope.rest), func(s *reader.Sheet) bool {
		isInput := func(t *reader.Table) bool { return j.plan.blocks[t].IsInput() }
		return s.Params == nil || slices.ContainsFunc(s.Tables, isInput) && !slices.ContainsFunc(s.Tables, j.inAnalysis)
	})
}

// inAnalysis reports whether a table is the job's, or a side table of a method
// that needs the same main table, as those that read triangles do.
func (j *job) inAnalysis(t *reader.Table) bool {
	for _, m := range j.beside() {
		if slices.ContainsFunc(m.Tables, func(s *TableSpec) bool { return slices.Contains(j.tablesFor(s), t) }) {
			return true
		}
	}
	return slices.ContainsFunc(j.plan.methods, func(m *Method) bool {
		shared := func(s *TableSpec) bool { return s.Needed && slices.Contains(m.Tables, s) }
		side := func(s *TableSpec) bool { return !s.Needed && j.plan.declarations.of(s).Names(t) }
		return slices.ContainsFunc(j.method.Tables, shared) && slices.ContainsFunc(m.Tables, side)
	})
}
