package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

var yourUltimate = &compute.EntryField{
	Field: &compute.Field{
		Label: "Your ultimate",
		Type:  compute.Amount,
		Help:  "An origin's ultimate, which beats the weights.",
	},
	For: selectedTable,
}

func yourWeight(label string, table *compute.TableSpec) *compute.EntryField {
	f := weightColumn("Weight: " + label)
	f.Default, f.Help = "", "With any typed in a row, those count, scaled to add to 1."
	return &compute.EntryField{Field: f, For: table}
}

// entries is what was typed in the rows by origin of the tabs.
type entries struct {
	ultimates, notes *compute.Entries
	weights          map[string]*compute.Entries // by candidate's id
}

func readEntries(in *compute.Inputs, candidates []candidate, weights *compute.TableSpec) entries {
	e := entries{
		ultimates: in.Entries(yourUltimate),
		notes:     in.Entries(development.YourNote),
		weights:   map[string]*compute.Entries{},
	}
	for _, c := range candidates {
		e.weights[c.id] = in.Entries(yourWeight(c.label, weights))
	}
	return e
}

// key is that of the origin's entry cells.
func (o *origin) key() []string { return o.line.segment().EntryKey(o.Origin.String()) }

func (o *origin) place(kind development.JudgmentKind) development.Place {
	return development.Place{Kind: kind, Origin: o.Origin.String()}
}

// takeUltimate takes the origin's entered ultimate, else its row of Selected ultimates, else the one held
// from the prior review. With none it keeps the weighted one.
func (s *study) takeUltimate(o *origin) {
	at := o.place(development.OfUltimate)
	if row := o.line.selectedRows[o.Origin]; row != nil {
		note := row.Get(development.NoteColumn).Text()
		o.typed = &development.Judgment{Place: at, Value: row.Get(ultimateColumn).Value(), Note: note}
	} else if held, ok := s.carry.At(o.line.segment(), at); ok {
		held.Value = compute.Num(held.Value.Float() * o.Earned)
		o.typed = &held
	}
	if o.typed != nil {
		o.standingUltimate = o.typed.Value
	}
	if e := s.entries.ultimates.Get(o.key()...); e.Given {
		o.typed = &development.Judgment{Place: at, Value: compute.Num(e.Number), Entered: true}
	}
	o.Ultimate = o.Weighted
	if o.typed != nil {
		o.Ultimate = o.typed.Value.Float()
	}
}

func (s *study) takeNote(o *origin) {
	at := o.place(development.OfNote)
	if e := s.entries.notes.Get(o.key()...); e.Given {
		o.note = &development.Judgment{Place: at, Note: e.Text(), Entered: true}
	} else if carried, ok := s.carry.At(o.line.segment(), at); ok {
		o.note = &carried
	}
}

// notes gives a sentence for each judgment, which names the origins that share it.
func (l *line) notes(opening string, of func(*origin) *development.Judgment) []string {
	type remark struct{ carried, note string }
	var order []remark
	origins := map[remark][]string{}
	for _, o := range l.origins {
		j := of(o)
		if j == nil {
			continue
		}
		r := remark{carried: j.Carried(), note: j.Note}
		if origins[r] == nil {
			order = append(order, r)
		}
		origins[r] = append(origins[r], o.Origin.String())
	}
	notes := make([]string, len(order))
	for i, r := range order {
		notes[i] = development.Noted(opening+compute.Some(origins[r])+r.carried, r.note)
	}
	return notes
}

// ultimateNotes says which ultimates and loss ratios are typed or carried, and gives the remarks on origins.
func (l *line) ultimateNotes() []string {
	carriedRatio := func(o *origin) *development.Judgment {
		for _, j := range l.lead().Ratios {
			if j.Made != "" && (j.Origin == o.Origin.String() || j.Origin == development.AllOrigins) {
				return &j
			}
		}
		return nil
	}
	return slices.Concat(
		l.notes("The ultimate is typed for ", func(o *origin) *development.Judgment { return o.typed }),
		l.notes("The expected loss ratio for ", carriedRatio),
		l.notes("On ", func(o *origin) *development.Judgment { return o.note }))
}

// judgments lists what the actuary selected for the line. An ultimate that is only held is no new judgment.
func (s *study) judgments(l *line) []development.Judgment {
	var all []development.Judgment
	for _, b := range l.bases() {
		all = append(all, b.Judgments()...)
	}
	all = append(all, l.lead().Ratios...)
	listed := map[string]bool{}
	for _, o := range l.origins {
		if w := o.weighting; w != nil && !listed[w.Origin] {
			listed[w.Origin] = true
			for j, c := range s.candidates {
				weight := w.Judgment
				weight.Indication, weight.Value = c.id, w.weights[j]
				if weight.Value.Float() > 0 {
					all = append(all, weight)
				}
			}
		}
		if o.typed != nil && o.typed.Made == "" {
			all = append(all, *o.typed)
		}
		if o.note != nil {
			all = append(all, *o.note)
		}
	}
	return all
}

// dropped describes the prior review's judgments that are not in force: the typed ultimates, and the others.
// One that gave way to an entry, or was retyped in the input, is no loss.
func (s *study) dropped(l *line) (ultimates, others []string) {
	now := s.judgments(l)
	for _, was := range s.carry.Prior(l.segment()) {
		at := slices.IndexFunc(now, func(is development.Judgment) bool { return supersedes(is, was) })
		if at >= 0 && (!was.Entered || now[at].Entered ||
			now[at].Value.Print(compute.Number) == was.Value.Print(compute.Number)) {
			continue
		}
		words := was.Describe()
		if name := l.segment().Name; len(s.lines) > 1 {
			words += " in " + name
		}
		if was.Kind == development.OfUltimate {
			ultimates = append(ultimates, words)
		} else if !slices.Contains(others, words) {
			others = append(others, words)
		}
	}
	return ultimates, others
}

func supersedes(is, was development.Judgment) bool {
	if is.Kind == development.OfWeight && was.Kind == is.Kind {
		return is.Origin == was.Origin && (is.Indication == was.Indication || is.Made == "")
	}
	return is.Place == was.Place
}

// accountForPrior says on the first page what became of the prior review's selections.
func (x *exhibits) accountForPrior() {
	prior := x.carry.Review(x.Set.Study)
	if prior == nil {
		return
	}
	var ultimates, others []string
	for _, l := range x.lines {
		typed, rest := x.dropped(l)
		ultimates, others = append(ultimates, typed...), append(others, rest...)
	}
	if x.carry.Mode == "none" {
		if lost := slices.Concat(others, ultimates); lost != nil {
			x.WarnFirst("The review at %s had selections that are not in force now: %s. "+
				"The parameter Carry forward would take them over.", prior.Valuation, compute.Some(lost))
		}
		return
	}
	x.Note("The %s of the review at %s are carried forward, where this workbook has none of its own.",
		x.carry.Mode, prior.Valuation)
	if others != nil {
		x.WarnFirst("Some selections of the review at %s are not carried forward, since this workbook has its own "+
			"or they do not fit its data: %s.", prior.Valuation, compute.Some(others))
	}
	if ultimates != nil && x.carry.Mode != "ultimates" {
		x.Warn("Ultimates typed in the review at %s are not carried forward: %s.", prior.Valuation,
			compute.Some(ultimates))
	}
	if !development.HasJudgments(prior) {
		x.WarnFirst("The results at %s do not list their selections. Their average, tails, expected loss ratios and "+
			"weights are carried forward. Exclusions and notes are missing, and so are typed factors "+
			"unless Carry forward is factors.", prior.Valuation)
	}
}
