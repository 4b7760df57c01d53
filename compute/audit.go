package compute

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// checkLabels refuses a parameter that no method on its pinned sheet knows, so
// that a misspelled one never falls back on its default.
func (p *Plan) checkLabels() {
	for _, pin := range p.pins {
		if len(pin.methods) == 0 {
			continue
		}
		known := paramsOf(append(p.only(), pin.methods...))
		for _, param := range pin.at.Sheet.Params {
			label := param.Label.String()
			if findField(known, label) != nil {
				continue
			}
			fix := fmt.Sprintf("remove it, or see `exhibit methods %s`", pin.methods[0].ID)
			if near := reader.Nearest(label, labelsOf(known)); near != "" {
				fix = fmt.Sprintf("did you mean %s?", near)
			}
			p.faults = append(p.faults, reader.Faultf(param.Label.At, "%q is not a parameter of %s; %s", label, Enumerate(idsOf(pin.methods), "or"), fix))
		}
	}
}

// CheckSetting refuses a label that no method declares.
func CheckSetting(methods []*Method, label string) error {
	known := paramsOf(methods)
	if findField(known, label) != nil {
		return nil
	}
	if near := reader.Nearest(label, labelsOf(known)); near != "" {
		return fmt.Errorf("%q is not a parameter; did you mean %s?", label, near)
	}
	return fmt.Errorf("%q is not a parameter; `exhibit methods ID` lists each method's", label)
}

func idsOf(methods []*Method) []string {
	var ids []string
	for _, m := range methods {
		ids = appendNew(ids, m.ID)
	}
	return ids
}

// settle sorts the jobs' errors into faults and omissions, and writes the audit trail.
func (p *Plan) settle() error {
	r := &p.report
	r.Recognized, r.LeftOut = nil, nil
	r.Warnings, r.Notes, r.Unread = remarks(p.book.Warnings), remarks(p.book.Notes), remarks(p.book.Unread)
	for _, j := range p.jobs {
		bug, isBug := errors.AsType[*BugError](j.err)
		switch faults := faultsIn(j.err); {
		case j.err == nil:
		case faults != nil:
			p.faults = append(p.faults, faults...)
		case j.asked:
			p.faults = append(p.faults, &reader.Fault{At: j.at(), Text: j.method.ID + " cannot run: " + j.err.Error()})
		default:
			r.LeftOut = append(r.LeftOut, Omission{Method: j.method.ID, Title: j.method.Title, Reason: sentence(j.err.Error())})
			if isBug {
				r.Warnings = append(r.Warnings, j.method.Title+" is left out: "+bug.Error()+".")
			}
		}
	}
	p.auditTables()
	p.auditParams()
	if len(p.faults) == 0 && len(p.Planned()) == 0 {
		p.faults = append(p.faults, &reader.Fault{Text: p.nothingRuns()})
	}
	p.tidyFaults()
	return p.faults.Err()
}

// Bugs gives the failures that are the program's own, with their stacks.
func (p *Plan) Bugs() []*BugError {
	var bugs []*BugError
	for _, j := range p.jobs {
		if bug, ok := errors.AsType[*BugError](j.err); ok {
			bugs = append(bugs, bug)
		}
	}
	return bugs
}

func remarks(list []reader.Remark) []string {
	var texts []string
	for _, r := range list {
		if r.At.Sheet == nil {
			texts = append(texts, sentence(r.Text))
		} else {
			texts = append(texts, sentence(r.At.String()+": "+r.Text))
		}
	}
	return texts
}

// tidyFaults names the file, drops repeats and puts the faults in the order of the cells.
func (p *Plan) tidyFaults() {
	seen := map[string]bool{}
	var faults reader.Faults
	for _, f := range p.faults {
		named := *f
		named.File = p.book.Name
		if text := named.Error(); !seen[text] {
			seen[text], faults = true, append(faults, &named)
		}
	}
	slices.SortStableFunc(faults, func(a, b *reader.Fault) int {
		return cmp.Or(slices.Index(p.book.Sheets, a.At.Sheet)-slices.Index(p.book.Sheets, b.At.Sheet), cmp.Compare(a.At.Row, b.At.Row), cmp.Compare(a.At.Col, b.At.Col))
	})
	p.faults = faults
}

func (p *Plan) auditTables() {
	for _, s := range p.sheets {
		for _, t := range s.Tables {
			var readings []*Rows
			var titles []string
			for _, j := range p.jobs {
				for _, rows := range j.inputs.log.tables {
					if rows.Table == t && (j.err == nil || faultsIn(j.err) != nil) {
						readings, titles = append(readings, rows), appendNew(titles, j.method.Title)
					}
				}
			}
			switch {
			case readings != nil:
				as := "table " + readings[0].spec.Caption
				if kind := readings[0].spec.Kind; kind != reader.Plain {
					as = kind.String()
				}
				p.report.Recognized = append(p.report.Recognized, Recognition{Sheet: s.Name, Range: t.Range(), As: as, Methods: titles})
				p.auditColumns(t, readings)
			case t.Len() > 0:
				p.auditUnreadTable(t)
			}
		}
	}
}

func (p *Plan) auditColumns(t *reader.Table, readings []*Rows) {
	for _, col := range readings[0].unread() {
		if slices.ContainsFunc(readings, func(r *Rows) bool { return !slices.Contains(r.unread(), col) }) {
			continue
		}
		c := t.Columns[col]
		text := sentence(fmt.Sprintf("%s: the column %q was not read", c.Header.At, c.Name))
		if meant := readings[0].mayBe(col); meant != nil {
			text += " If it is " + Enumerate(meant, "or") + ", head it so."
			p.report.Warnings = append(p.report.Warnings, text)
		}
		p.report.Unread = append(p.report.Unread, text)
	}
}

// auditUnreadTable lists a table that nothing read. One that looks meant for a
// running method, such as selections under a misspelled caption, is also warned of.
func (p *Plan) auditUnreadTable(t *reader.Table) {
	what := "the " + p.readings[t].kind.String()
	if t.Caption != "" {
		what += fmt.Sprintf(" %q", t.Caption)
	}
	text := sentence(fmt.Sprintf("sheet %s, %s: %s was not read", t.Sheet.Name, t.Range(), what))
	var users []*Method
	for _, m := range p.methods {
		probe := (&job{plan: p, asked: true}).on(m, newScope([]*reader.Sheet{t.Sheet}, nil, nil))
		if slices.ContainsFunc(m.Tables, func(s *TableSpec) bool { return s.names(t) || probe.sign(s, t) == byShape }) {
			users = append(users, m)
		}
	}
	near := p.nearCaption(t)
	running := slices.ContainsFunc(p.Planned(), func(q Planned) bool { return slices.Contains(users, q.Method) })
	switch {
	case running:
		text += " The other inputs leave no use for it."
	case users != nil:
		text += " A Method row naming " + Enumerate(idsOf(users[:min(len(users), 4)]), "or") + " would use it."
	case near != "":
		text += " If it is " + near + ", caption it so."
	case t.Nearest() != "":
		text += " " + sentence(t.Nearest())
	}
	p.report.Unread = append(p.report.Unread, text)
	if running || users == nil || len(p.pins) > 0 {
		p.report.Warnings = append(p.report.Warnings, text)
	}
}

func (p *Plan) nearCaption(t *reader.Table) string {
	var captions []string
	for _, j := range p.jobs {
		for _, spec := range j.method.Tables {
			captions = append(captions, spec.captions()...)
		}
	}
	return reader.Nearest(t.Caption, captions)
}

// auditParams lists the parameters that nothing read, and warns of those that were plainly meant to count.
func (p *Plan) auditParams() {
	general, all := GeneralParams(), paramsOf(p.methods)
	var running []*Method
	for _, q := range p.Planned() {
		running = append(running, q.Method)
	}
	used := func(test func(*log) bool) bool {
		return slices.ContainsFunc(p.jobs, func(j *job) bool { return j.err == nil && test(j.inputs.log) })
	}
	for _, s := range p.sheets {
		for _, param := range s.Params {
			label := param.Label.String()
			if param.Value.Kind == reader.Empty || findField(general, label) != nil || used(func(l *log) bool { return slices.Contains(l.params, param.Value.At) }) {
				continue
			}
			text := sentence(fmt.Sprintf("%s: the parameter %q was not used", param.Label.At, label))
			f, near := findField(all, label), reader.Nearest(label, labelsOf(paramsOf(running)))
			switch {
			case f != nil && len(inSettings(f, p.options.Settings.Overrides, "x"))+len(onSheets(f, p.overrides)) > 0:
				text += " A setting for this run replaces it."
			case f == nil && near != "":
				text += " Did you mean " + near + "?"
				fallthrough
			case f != nil:
				p.report.Warnings = append(p.report.Warnings, text)
			}
			p.report.Unread = append(p.report.Unread, text)
		}
	}
	for _, s := range p.options.Settings.Overrides {
		if findField(general, s.Label) == nil && findField(paramsOf(running), s.Label) == nil {
			p.report.Warnings = append(p.report.Warnings, fmt.Sprintf("%s was set on the command line, but no method that ran has it.", s.Label))
		}
	}
}

// nothingRuns says what was found, what it came closest to, and what is missing.
func (p *Plan) nothingRuns() string {
	lines := []string{"nothing here can be computed; add a table that a method reads, or a Method row (`exhibit methods` lists them, and `exhibit new ID` gives a blank workbook)"}
	for _, o := range p.report.LeftOut {
		lines = append(lines, o.Title+" cannot run. "+o.Reason)
	}
	lines = append(lines, p.report.Unread[:min(len(p.report.Unread), reader.MaxFaults)]...)
	return strings.Join(lines, "\n  ")
}
