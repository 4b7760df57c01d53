package compute

import (
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// choose settles which job gives a product to this one.
func (in *Inputs) choose(product AnyProduct, chosen *Field) *job {
	var near, far []*job
	for _, m := range in.job.plan.giversOf(product) {
		own, elsewhere := in.job.plan.runsOf(m, in.job)
		near = append(near, own...)
		far = append(far, elsewhere...)
	}
	circular := func(j *job) bool { return j.dependsOn(in.job) }
	near = slices.DeleteFunc(near, circular)
	far = slices.DeleteFunc(far, circular)

	if chosen != nil && in.Given(chosen) {
		return in.chooseNamed(product, in.Get(chosen), appendNew(near, far...))
	}
	candidates := near
	if len(near) == 0 {
		candidates = far
	}
	switch {
	case len(candidates) == 1:
		return candidates[0]
	case len(candidates) > 1:
		fix := "keep one of them"
		if chosen != nil {
			fix = "add the parameter " + chosen.Label + ", naming the sheet to take it from"
		}
		in.Missing("%s takes one %s, but %s each give one; %s", in.job.method.ID, product.Name(), describe(candidates),
			fix)
	}
	return nil
}

func (in *Inputs) chooseNamed(product AnyProduct, name Entry, candidates []*job) *job {
	named := slices.DeleteFunc(slices.Clone(candidates), func(j *job) bool {
		return !matches(name.Text(), j.sheetName(), j.title(), j.method.ID)
	})
	switch {
	case len(named) == 1:
		return named[0]
	case len(candidates) == 0:
		in.Refuse(name.Faultf("nothing in the workbook gives %s; remove this row", article(product.Name())))
	default:
		in.Refuse(name.Faultf("%q does not name one %s; type the sheet of one of these: %s",
			name.Text(), product.Name(), describe(candidates)))
	}
	return nil
}

func describe(jobs []*job) string {
	names := make([]string, len(jobs))
	for i, j := range jobs {
		names[i] = j.method.ID
		if sheet := j.sheetName(); sheet != "" {
			names[i] += " on sheet " + sheet
		}
	}
	return Enumerate(names, "and")
}

// sheetName names the sheet that asked for the job, or else the first that has one of its tables.
func (j *job) sheetName() string {
	if len(j.scope.own) > 0 {
		return j.scope.own[0].Name
	}
	for _, spec := range j.method.Tables {
		if tables := j.tablesFor(spec); len(tables) > 0 {
			return tables[0].Sheet.Name
		}
	}
	return ""
}

func (p *Plan) giversOf(product AnyProduct) []*Method {
	var givers []*Method
	for _, listed := range p.methods {
		for _, m := range listed.family() {
			if slices.Contains(m.Gives, product) {
				givers = appendNew(givers, m)
			}
		}
	}
	return givers
}

// runsOf gives the runs of a method that could serve a taker, planned already or not: the one
// on the taker's own inputs, if there is one, and those on other sheets.
func (p *Plan) runsOf(m *Method, taker *job) (own, elsewhere []*job) {
	for _, j := range p.jobs {
		switch {
		case j.method != m:
		case j.scope == taker.scope:
			own = append(own, j)
		default:
			elsewhere = append(elsewhere, j)
		}
	}
	elsewhere = append(elsewhere, p.passedOver(m)...)
	if len(own) > 0 {
		return own[:1], elsewhere
	}
	if fresh := taker.on(m, taker.scope); fresh.applies() {
		hasTables := len(taker.scope.tablesOn(taker.scope.own)) > 0
		if len(elsewhere) == 1 && hasTables && sameTables(fresh, elsewhere[0]) {
			return elsewhere, nil
		}
		return []*job{fresh}, elsewhere
	}
	if len(elsewhere) > 0 {
		return nil, elsewhere
	}
	for _, j := range p.jobs {
		tried := slices.ContainsFunc(elsewhere, func(other *job) bool { return other.scope == j.scope })
		if fresh := j.on(m, j.scope); !tried && fresh.applies() {
			elsewhere = append(elsewhere, fresh)
		}
	}
	return nil, elsewhere
}

// passedOver gives the runs of a method that a Method cell asks for and the settings left out.
func (p *Plan) passedOver(m *Method) []*job {
	var jobs []*job
	for _, pin := range p.pins {
		planned := slices.ContainsFunc(p.jobs, func(j *job) bool { return j.method == m && j.pin == pin.at })
		if !planned && slices.Contains(pin.methods, m) {
			like := &job{plan: p, asked: true, pinned: pin.methods, pin: pin.at}
			jobs = append(jobs, like.on(m, pin.scope).split(map[*reader.Sheet]*scope{})...)
		}
	}
	return jobs
}

func sameTables(a, b *job) bool {
	return !slices.ContainsFunc(a.method.Tables, func(spec *TableSpec) bool {
		return !slices.Equal(a.tablesFor(spec), b.tablesFor(spec))
	})
}

// dependOn has a job run, and records that this one waits for it.
func (in *Inputs) dependOn(provider *job) {
	in.job.plan.jobs = appendNew(in.job.plan.jobs, provider)
	in.job.providers = appendNew(in.job.providers, provider)
}

// dependsOn reports whether the job is the other, or waits for it. Two that waited for each other would never end.
func (j *job) dependsOn(other *job) bool {
	return j == other || slices.ContainsFunc(j.providers, func(p *job) bool { return p.dependsOn(other) })
}
