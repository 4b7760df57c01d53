package compute

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// auditTables lists what each table was taken for, and what was left unread.
func (p *Plan) auditTables() {
	blocks := p.Blocks()
	setAside := len(slices.DeleteFunc(slices.Clone(blocks), func(b Block) bool { return !b.setAside }))
	for _, b := range blocks {
		t := b.Table
		switch {
		case b.Used:
			p.report.Recognized = append(p.report.Recognized,
				Recognition{Sheet: t.Sheet.Name, Range: t.Range(), As: b.As, Methods: b.methods, Why: b.Why})
			p.auditColumns(t, b.readings)
		case b.setAside:
			p.report.Unread = append(p.report.Unread,
				fmt.Sprintf("Sheet %s, %s: workings. %s", t.Sheet.Name, t.Range(), strings.Join(b.Why, " ")))
		default:
			p.auditUnreadTable(t, setAside > 0)
		}
	}
	if setAside > 0 {
		p.report.Warnings = append(p.report.Warnings, fmt.Sprintf(
			"Copies and workings were not read as data: %s. The audit trail lists them, with the reasons.",
			Counted(setAside, "table", "tables")))
	}
	p.auditReaderFaults(blocks)
}

// auditReaderFaults lets a fault that the reader found refuse the file, unless
// it lies in a table or parameter that no running method needs. Then it is a warning.
func (p *Plan) auditReaderFaults(blocks []Block) {
	harmless := map[*reader.Fault]bool{}
	for _, b := range blocks {
		for _, f := range b.Table.Faults() {
			harmless[f] = !b.Used
		}
	}
	for _, f := range p.book.Faults {
		if (harmless[f] || p.followsUnusedParam(f.At)) && len(p.Planned()) > 0 {
			p.report.Warnings = append(p.report.Warnings,
				sentence(fmt.Sprintf("%s is faulty, but no figure rests on it: %s", f.At, f.Text)))
		} else {
			p.faults = append(p.faults, f)
		}
	}
}

// followsUnusedParam reports whether a cell lies just after the value of a parameter that no method read.
func (p *Plan) followsUnusedParam(at reader.Address) bool {
	return at.Sheet != nil && slices.ContainsFunc(at.Sheet.Params, func(param reader.Param) bool {
		value := param.Value.At
		read := slices.ContainsFunc(p.jobs, func(j *job) bool {
			return !j.isExcused() && slices.Contains(j.inputs.log.params, value)
		})
		return value.Row == at.Row && value.Col+1 == at.Col && !read
	})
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
func (p *Plan) auditUnreadTable(t *reader.Table, amongWorkings bool) {
	what := "the " + p.blocks[t].Kind.String()
	if t.Caption != "" {
		what += fmt.Sprintf(" %q", t.Caption)
	}
	text := sentence(fmt.Sprintf("sheet %s, %s: %s was not read", t.Sheet.Name, t.Range(), what))
	users := p.wouldUse(t)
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
	case amongWorkings: // which are full of tables that are like no input
		p.report.Unread = append(p.report.Unread, text)
		return
	}
	p.report.Unread = append(p.report.Unread, text)
	if running || users == nil || len(p.pins) > 0 {
		p.report.Warnings = append(p.report.Warnings, text)
	}
}

// wouldUse gives the methods that would read a table if they were asked for.
func (p *Plan) wouldUse(t *reader.Table) []*Method {
	var users []*Method
	for _, m := range p.methods {
		matcher := (&job{plan: p, method: m, asked: true}).matcher()
		if slices.ContainsFunc(matcher.Own, func(d *recognition.Declaration) bool {
			return d.Claims(t) || matcher.Evidence(d, t) == recognition.ByShape
		}) {
			users = append(users, m)
		}
	}
	return users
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

// nothingRuns says what was found, what it came closest to, and what is missing.
func (p *Plan) nothingRuns() string {
	lines := []string{"nothing here can be computed; add a table that a method reads, or a Method row " +
		"(`exhibit methods` lists them, and `exhibit new ID` gives a blank workbook)"}
	for _, o := range p.report.LeftOut {
		lines = append(lines, o.Title+" cannot run. "+o.Reason)
	}
	lines = append(lines, p.report.Unread[:min(len(p.report.Unread), reader.MaxFaults)]...)
	unknown := slices.DeleteFunc(p.Blocks(), func(b Block) bool {
		return p.blocks[b.Table].Class != recognition.Unknown || p.wouldUse(b.Table) != nil
	})
	if len(unknown) > 0 {
		largest := slices.MaxFunc(unknown, func(a, b Block) int { return cmp.Compare(a.Table.Len(), b.Table.Len()) })
		lines = append(lines, recognition.Nearest(largest.Table, p.candidates())...)
	}
	return strings.Join(lines, "\n  ")
}

// Guess gives the header that a column may stand for, judged by its values, if nothing runs. Else it gives "".
func (p *Plan) Guess(t *reader.Table, col int) string {
	if len(p.Planned()) > 0 || p.blocks[t].Class != recognition.Unknown {
		return ""
	}
	for _, guess := range recognition.Guesses(t, p.candidates()) {
		if guess[0] == t.Columns[col].Name {
			return guess[1]
		}
	}
	return ""
}

// candidates lists the methods with the tables that they run on.
func (p *Plan) candidates() []recognition.Candidate {
	var all []recognition.Candidate
	for _, m := range p.methods {
		for _, spec := range m.Tables {
			if !spec.Side && (spec.Needed || spec.AnyCaption) {
				all = append(all, recognition.Candidate{Method: m.ID, Declaration: p.declarations.of(spec)})
			}
		}
	}
	return all
}

// unreadLines gives what the reader could make nothing of, less the rows that a method has read all the same.
func (p *Plan) unreadLines() []reader.Remark {
	return slices.DeleteFunc(slices.Clone(p.book.Unread), func(r reader.Remark) bool {
		return slices.ContainsFunc(p.jobs, func(j *job) bool { return slices.Contains(j.inputs.log.params, r.At) })
	})
}
