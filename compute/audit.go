package compute

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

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
			p.faults = append(p.faults,
				reader.Faultf(param.Label.At, "%q is not a parameter of %s; %s", label,
					Enumerate(idsOf(pin.methods), "or"), fix))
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
	p.excuseJoiners()
	r.Recognized, r.LeftOut = nil, nil
	r.Warnings = remarks(p.book.Warnings)
	r.Notes = remarks(p.book.Notes)
	r.Unread = remarks(p.unreadLines())
	for _, j := range p.jobs {
		bug, isBug := errors.AsType[*BugError](j.err)
		switch faults := faultsIn(j.err); {
		case j.err == nil:
		case faults != nil:
			p.faults = append(p.faults, faults...)
		case j.asked:
			p.faults = append(p.faults, &reader.Fault{At: j.at(), Text: j.method.ID + " cannot run: " + j.err.Error()})
		default:
			r.LeftOut = append(r.LeftOut, Omission{
				Method: j.method.ID,
				Title:  j.method.Title,
				Reason: sentence(j.err.Error()),
			})
			if isBug {
				r.Warnings = append(r.Warnings, j.method.Title+" is left out: "+bug.Error()+".")
			} else if j.isExcused() {
				r.Warnings = append(r.Warnings, j.method.Title+" is left out. "+sentence(j.err.Error()))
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
		return cmp.Or(slices.Index(p.book.Sheets, a.At.Sheet)-slices.Index(p.book.Sheets, b.At.Sheet),
			cmp.Compare(a.At.Row, b.At.Row), cmp.Compare(a.At.Col, b.At.Col))
	})
	p.faults = faults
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
			if param.Value.Kind == reader.Empty || findField(general, label) != nil ||
				used(func(l *log) bool { return slices.Contains(l.params, param.Value.At) }) {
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
	if p.unreadDetail != "" {
		p.report.Unread = append(p.report.Unread, p.unreadDetail)
	}
	for _, s := range p.options.Settings.Overrides {
		if findField(general, s.Label) == nil && findField(paramsOf(running), s.Label) == nil {
			p.report.Warnings = append(p.report.Warnings,
				fmt.Sprintf("%s was set on the command line, but no method that ran has it.", s.Label))
		}
	}
}
