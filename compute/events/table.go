package events

import "slices"

// Table is the losses of some accounts from a set of events. It is safe for concurrent use.
type Table struct {
	Set
	// Accounts is their number. They are numbered from 0.
	Accounts int
	// Repeats counts the losses that were combined with another of the same event and account.
	Repeats int

	losses       []Loss // by event, then account
	eventStart   []int32
	byAccount    []int32 // indexes into losses
	accountStart []int32
}

// NewTable takes over the losses, which may come in any order, and combines the repeats.
func NewTable(set Set, accounts int, losses []Loss) *Table {
	t := &Table{Set: set, Accounts: accounts, losses: merge(losses)}
	t.Repeats = len(losses) - len(t.losses)
	t.losses = slices.DeleteFunc(t.losses, func(l Loss) bool { return l.Mean == 0 && l.SD() == 0 && l.Exposure == 0 })
	t.eventStart, t.accountStart = make([]int32, set.Len()+1), make([]int32, accounts+1)
	for _, l := range t.losses {
		t.eventStart[l.Event+1]++
		t.accountStart[l.Account+1]++
	}
	for _, start := range [][]int32{t.eventStart, t.accountStart} {
		for i := 1; i < len(start); i++ {
			start[i] += start[i-1]
		}
	}
	t.byAccount = make([]int32, len(t.losses))
	next := slices.Clone(t.accountStart)
	for i, l := range t.losses {
		t.byAccount[next[l.Account]] = int32(i)
		next[l.Account]++
	}
	return t
}

// Event returns an event's losses, by account. The caller must not change them.
func (t *Table) Event(i int) []Loss { return t.losses[t.eventStart[i]:t.eventStart[i+1]] }

// Account returns a copy of an account's losses, by event.
func (t *Table) Account(i int) []Loss {
	indexes := t.byAccount[t.accountStart[i]:t.accountStart[i+1]]
	losses := make([]Loss, len(indexes))
	for k, index := range indexes {
		losses[k] = t.losses[index]
	}
	return losses
}

// Total returns one loss for each event, all accounts combined.
func (t *Table) Total() []Loss {
	totals := make([]Loss, t.Len())
	for i := range totals {
		totals[i].Event = int32(i)
		for _, l := range t.Event(i) {
			totals[i].add(l)
		}
	}
	return totals
}

// Term is one term of the covariances: Cov(X, Y) is the sum over the terms of Weight·x·y.
type Term struct {
	Weight float64
	Losses []Loss // by account; the caller must not change them
}

// Terms returns the terms of the covariances of the annual totals of mean losses:
// one for each event, or under Years for each year. Where these exclude one another,
// a last term of weight -1 holds the means.
func (t *Table) Terms() []Term {
	if t.Model == Years {
		years := Set{Model: Exclusive, Weights: t.Weights[:slices.Max(t.Year)+1]}
		return NewTable(years, t.Accounts, t.ByYear(t.losses)).Terms()
	}
	terms := make([]Term, t.Len(), t.Len()+1)
	for i := range terms {
		terms[i] = Term{t.varianceWeight(i), t.Event(i)}
	}
	if t.Model == Exclusive {
		means := make([]Loss, t.Accounts)
		for i := range means {
			means[i].Account = int32(i)
		}
		for _, l := range t.losses {
			means[l.Account].Mean += t.Weights[l.Event] * l.Mean
		}
		terms = append(terms, Term{-1, means})
	}
	return terms
}
