package riskmargin

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
)

func (m *inputs) readCorrelations(in *compute.Inputs) (words []compute.Choice) {
	defined := in.Table(wordsTable)
	for row := range defined.Len() {
		word := defined.Get(row, wordColumn).Text()
		words = append(words, compute.Choice{ID: word, Label: word, Number: defined.Get(row, wordValue).Number})
	}
	if in.Err() != nil {
		return nil
	}
	m.matrix = in.Table(dependence.CorrelationsTable)
	m.entered = dependence.Read(in, m.matrix, classNames(m.classes), "a class in Classes", words...)
	if m.matrix == nil {
		m.history = history.Read(in)
	}
	m.fallback = in.Get(dependence.Correlation)
	m.kind = in.Get(dependence.CorrelationType).Word
	return words
}

func (m *inputs) readGroups(in *compute.Inputs, words []compute.Choice) {
	if !slices.ContainsFunc(m.classes, func(c class) bool { return c.group.Given }) {
		if m.options.Structure.Kind == TwoStageStructure {
			in.Refuse(in.Get(dependenceParam).
				Faultf("two stages need groups; add a Group column to Classes, or choose another Dependence"))
		}
		return
	}
	var names compute.Names
	for j, c := range m.classes {
		name := c.name
		if c.group.Given {
			name = c.group.Text()
		}
		g := names.Add(name)
		if g == len(m.groups) {
			m.groups = append(m.groups, ClassGroup{})
		} else if first := m.classes[m.groups[g].Classes[0]]; first.group.Given != c.group.Given {
			in.Refuse(c.group.Faultf(
				"%s names both a group and a class that has no group; rename the group, or put the class in it",
				names.List[g]))
		}
		m.groups[g].Classes = append(m.groups[g].Classes, j)
	}
	const what = "a group in Classes"
	rows := in.Table(groupsTable)
	for row := range rows.Len() {
		g := names.Find(in, rows.Get(row, groupColumn).Cell, what)
		if degrees := rows.Get(row, groupDegrees); g >= 0 && degrees.Given {
			m.groups[g].DegreesOfFreedom = degrees.Number
		}
	}
	m.groupEntered = dependence.Read(in, in.Table(groupMatrixTable), names.List, what, words...)
}

// align sets correlations out in the order of some names. It also gives the labels that match none.
func align(e dependence.Entered, names []string) (aligned dependence.Entered, stray []int) {
	var known compute.Names
	for _, name := range names {
		known.Add(name)
	}
	aligned = dependence.None(names)
	for i, label := range e.Labels {
		a := known.Index(label)
		if a < 0 {
			stray = append(stray, i)
			continue
		}
		for j := range i {
			if b := known.Index(e.Labels[j]); b >= 0 && b != a && !math.IsNaN(e.Entries[i][j].Number) {
				aligned.Set(a, b, e.Entries[i][j])
			}
		}
	}
	return aligned, stray
}

// correlate settles the portfolio's matrices, and gives the correlations as they were entered or estimated.
func (x *exhibits) correlate(run *compute.Run, entered dependence.Entered) (dependence.Entered, error) {
	if x.history != nil {
		estimated, err := x.history.AsEntered(run.Context(), x.Analysis)
		if err != nil {
			return entered, err
		}
		var stray []int
		entered, stray = align(estimated, entered.Labels)
		for _, i := range stray {
			x.Note("The past movements include %s, which is not a class here.", estimated.Labels[i])
		}
	}
	estimates := entered.Linear("linear")
	entered.Complete(x.Warn, x.fallback, func(i, j int) bool { return x.Classes[i].SD() > 0 && x.Classes[j].SD() > 0 })
	linear := entered.Linear(x.kind)
	for i := range x.classes {
		for j := range i {
			if r := estimates.At(i, j); x.history != nil && !math.IsNaN(r) { // an estimate is linear already
				linear.SetSym(i, j, r)
			}
		}
	}
	repaired, err := dependence.Repair(x.Warn, "correlations", linear)
	x.Correlations = repaired.Matrix
	x.eigenvalue = repaired.SmallestEigenvalue
	x.twoStageSD = math.NaN()
	if err == nil && x.groups != nil {
		err = x.correlateGroups()
	}
	return entered, err
}

// correlateGroups takes the groups' correlations as entered, and the rest as their classes imply.
func (x *exhibits) correlateGroups() error {
	x.Groups = x.groups
	sd, used := x.GroupMoments()
	for g, row := range x.groupEntered.Entries {
		for h, e := range row[:g] {
			if !math.IsNaN(e.Number) {
				used.SetSym(g, h, dependence.ToLinear(x.kind, e.Number))
			}
		}
	}
	repaired, err := dependence.Repair(x.Warn, "group correlations", used)
	if err != nil {
		return err
	}
	x.GroupCorrelations = repaired.Matrix
	x.twoStageSD = combined(sd, repaired.Matrix)
	return nil
}
