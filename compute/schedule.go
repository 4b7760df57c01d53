package compute

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// pin is a Method cell.
type pin struct {
	at      reader.Address
	methods []*Method
	scope   *scope
}

// scope is the sheets that a method runs on. What stands on its own sheets beats the rest.
type scope struct {
	own, rest []*reader.Sheet
	taken     map[*reader.Table]bool // by methods that were asked for, and so hidden from this scope
	shared    map[any]any            // by *Shared[T]
}

func newScope(own, rest []*reader.Sheet, taken map[*reader.Table]bool) *scope {
	return &scope{own: own, rest: rest, taken: taken, shared: map[any]any{}}
}

func (s *scope) tablesOn(sheets []*reader.Sheet) []*reader.Table {
	var tables []*reader.Table
	for _, sheet := range sheets {
		for _, t := range sheet.Tables {
			if t.Len() > 0 && !s.taken[t] {
				tables = append(tables, t)
			}
		}
	}
	return tables
}

func (s *scope) tables() []*reader.Table { return s.tablesOn(slices.Concat(s.own, s.rest)) }

// schedule makes and prepares the jobs: first those asked for, then whatever
// the tables that they leave can feed.
func (p *Plan) schedule() {
	pool := p.pool()
	for _, s := range p.sheets {
		if cells := p.methodCells(s); cells != nil {
			own := newScope([]*reader.Sheet{s}, pool, nil)
			p.pins = append(p.pins, pin{at: cells[0].cell.At, methods: p.named(cells...), scope: own})
		}
	}
	only := p.only()
	for _, pin := range p.pins {
		asked := pin.methods
		if len(p.pins) == 1 && len(only) > 0 {
			asked = only
		} else if len(only) > 0 {
			asked = slices.DeleteFunc(slices.Clone(asked), func(m *Method) bool { return !slices.Contains(only, m) })
		}
		p.addAsked(asked, pin.scope, pin.at)
	}
	unpinned := slices.DeleteFunc(slices.Clone(only), func(m *Method) bool {
		return slices.ContainsFunc(p.jobs, func(j *job) bool { return j.method == m })
	})
	p.addAsked(unpinned, newScope(nil, pool, nil), reader.Address{})
	p.prepare()

	// A lone Method cell on a sheet with no table speaks for the whole book.
	wholeBook := len(only) > 0 || len(p.pins) == 1 && len(p.pins[0].scope.tablesOn(p.pins[0].scope.own)) == 0
	if !wholeBook && (len(p.pins) == 0 || len(p.faults) == 0) {
		p.addUnasked(pool)
		p.prepare()
	}
	slices.SortStableFunc(p.jobs, func(a, b *job) int {
		return cmp.Or(p.position(a)-p.position(b), slices.Index(p.methods, a.method)-slices.Index(p.methods, b.method))
	})
}

// pool gives the sheets that have no Method cell.
func (p *Plan) pool() []*reader.Sheet {
	return slices.DeleteFunc(slices.Clone(p.sheets), func(s *reader.Sheet) bool { return p.methodCells(s) != nil })
}

// methodCells gives a sheet's Method cells. Among somebody's own workings,
// Method may label anything, and counts only if it is like a method's name.
func (p *Plan) methodCells(s *reader.Sheet) []given {
	cells := onSheets(methodParam, []*reader.Sheet{s})
	hasWorkings := false
	for _, b := range p.blocks {
		hasWorkings = hasWorkings || b.Class == recognition.Workings
	}
	likeMethod := func(g given) bool {
		return slices.ContainsFunc(splitList(g.cell.String()), func(id string) bool {
			_, err := Lookup(p.methods, id)
			near := reader.Nearest(id, idsOf(p.methods))
			return err == nil || near != "" && strings.Contains(id, "-") && id == strings.ToLower(id)
		})
	}
	if hasWorkings && !slices.ContainsFunc(cells, likeMethod) {
		return nil
	}
	return cells
}

// position orders jobs by their Method cell's sheet, or else by the first sheet that has none.
func (p *Plan) position(j *job) int {
	switch {
	case j.pin.Sheet != nil:
		return slices.Index(p.sheets, j.pin.Sheet)
	case len(j.scope.own) > 0:
		return slices.Index(p.sheets, j.scope.own[0])
	case len(j.scope.rest) > 0:
		return slices.Index(p.sheets, j.scope.rest[0])
	}
	return 0
}

// only gives the methods that the settings confine the run to.
func (p *Plan) only() []*Method {
	settings := p.options.Settings
	if len(settings.Methods) > 0 {
		return p.named(given{cell: reader.ParseCell(strings.Join(settings.Methods, ",")), origin: fromCommandLine})
	}
	overrides := inSettings(methodParam, settings.Overrides, fromCommandLine)
	return p.named(slices.Concat(overrides, onSheets(methodParam, p.overrides))...)
}

// named gives the methods that Method cells name.
func (p *Plan) named(cells ...given) []*Method {
	var named []*Method
	for _, g := range cells {
		for _, id := range splitList(g.cell.String()) {
			m, err := Lookup(p.methods, id)
			if err != nil {
				p.faults = append(p.faults, g.fault(err.Error()))
				continue
			}
			named = appendNew(named, m)
		}
	}
	return named
}

func (p *Plan) addAsked(methods []*Method, s *scope, at reader.Address) {
	like := &job{plan: p, asked: true, pinned: methods, pin: at}
	bySheet := map[*reader.Sheet]*scope{}
	for _, m := range methods {
		p.jobs = append(p.jobs, like.on(m, s).split(bySheet)...)
	}
}

func (p *Plan) addUnasked(pool []*reader.Sheet) {
	taken := map[*reader.Table]bool{}
	for _, j := range p.jobs {
		for _, rows := range j.inputs.log.tables {
			taken[rows.Table] = true
		}
	}
	s := newScope(nil, pool, taken)
	if len(p.pins) > 0 && len(s.tables()) == 0 {
		return
	}
	like := &job{plan: p}
	bySheet := map[*reader.Sheet]*scope{}
	for _, m := range p.methods {
		for _, j := range like.on(m, s).split(bySheet) {
			if j.applies() {
				p.jobs = append(p.jobs, j)
			}
		}
	}
}

// split gives a job for each sheet where several sheets hold the method's main
// table, as two event tables. The scopes are kept in bySheet, for methods to share.
func (j *job) split(bySheet map[*reader.Sheet]*scope) []*job {
	var sheets []*reader.Sheet
	for _, spec := range j.method.Tables {
		if spec.Many || spec.Side || !spec.Needed && !spec.AnyCaption {
			continue
		}
		var holders []*reader.Sheet
		for _, t := range j.tablesFor(spec) {
			holders = appendNew(holders, t.Sheet)
		}
		if len(holders) > 1 {
			sheets = appendNew(sheets, holders...)
		}
	}
	if sheets == nil {
		return []*job{j}
	}
	rest := slices.DeleteFunc(slices.Concat(j.scope.own, j.scope.rest), func(s *reader.Sheet) bool {
		return slices.Contains(sheets, s)
	})
	jobs := make([]*job, len(sheets))
	for i, sheet := range sheets {
		if s := bySheet[sheet]; s == nil || !slices.Equal(s.rest, rest) {
			bySheet[sheet] = newScope([]*reader.Sheet{sheet}, rest, j.scope.taken)
		}
		jobs[i] = j.on(j.method, bySheet[sheet])
		jobs[i].subject = sheet.Name
	}
	return jobs
}

func (p *Plan) prepare() {
	for i := 0; i < len(p.jobs); i++ { // preparing one may add another
		p.jobs[i].prepare()
	}
}
