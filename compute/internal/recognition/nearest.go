package recognition

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// Candidate is a method with one of the tables that it runs on.
type Candidate struct {
	Method      string
	Declaration *Declaration
}

// holding is the sort of values that a wanted column has, by which one under another header is guessed.
type holding uint8

const (
	amounts holding = iota
	periods
	ages
	shares
	names
)

// wanted is a column that a method needs.
type wanted struct {
	spellings Column
	holds     holding
}

func role(r reader.Role, holds holding, others ...reader.Role) wanted {
	w := wanted{spellings: r.Headers(), holds: holds}
	for _, other := range others {
		w.spellings = append(w.spellings, other.Headers()...)
	}
	return w
}

var wantedOfKind = map[reader.Kind][]wanted{
	reader.Triangle: {
		role(reader.RoleOrigin, periods),
		role(reader.RoleAge, ages, reader.RoleValuation),
		{spellings: Column{"Cumulative paid", "Paid", "Incurred", "Loss", "Losses", "Amount"}},
	},
	reader.EventTable: {
		role(reader.RoleEvent, names), role(reader.RoleRate, shares, reader.RoleProbability),
		role(reader.RoleMeanLoss, amounts),
	},
	reader.ExposureList: {
		role(reader.RolePolicy, names), role(reader.RoleLatitude, amounts), role(reader.RoleLongitude, amounts),
		role(reader.RolePremium, amounts, reader.RoleLimit),
	},
	reader.Panel: {
		role(reader.RoleRisk, names), role(reader.RoleYear, periods), role(reader.RoleExposure, amounts),
		role(reader.RoleLosses, amounts, reader.RoleClaimCount, reader.RoleRatio),
	},
	reader.ClaimList: {role(reader.RoleClaim, names), role(reader.RoleLoss, amounts)},
}

func (d *Declaration) wants() []wanted {
	if d.Kind != reader.Plain {
		return wantedOfKind[d.Kind]
	}
	var all []wanted
	for _, spellings := range d.Required {
		all = append(all, wanted{spellings: spellings})
	}
	return all
}

// fit is how near a table comes to what a method needs.
type fit struct {
	method  string
	has     int
	lacks   []string
	guesses [][2]string // a header of the table, and the lacking one that it may stand for
	score   float64
}

func fitOf(t *reader.Table, c Candidate) fit {
	f := fit{method: c.Method}
	wants := c.Declaration.wants()
	var taken []int
	var lacking []wanted
	for _, w := range wants {
		if col := t.Column(w.spellings...); col >= 0 {
			taken = append(taken, col)
		} else {
			lacking = append(lacking, w)
		}
	}
	f.has = len(taken)
	for _, w := range lacking {
		label := w.spellings[0]
		f.lacks = append(f.lacks, label)
		col := guess(t, w.holds, taken)
		if col < 0 && w.holds == ages {
			col, label = guess(t, periods, taken), reader.RoleValuation.String()
		}
		if col >= 0 {
			taken = append(taken, col)
			f.guesses = append(f.guesses, [2]string{t.Columns[col].Name, label})
		}
	}
	// A column that is there counts for more than a guess, and one that nothing could be counts against.
	f.score = float64(f.has) - float64(len(f.lacks)-len(f.guesses))
	if c.Declaration.Kind != reader.Plain {
		f.score += 0.4 * float64(len(f.guesses))
	}
	return f
}

// guess finds the first free column whose values are of a sort, or gives -1.
func guess(t *reader.Table, sort holding, taken []int) int {
	for col, c := range t.Columns {
		if c.Name != "" && !slices.Contains(taken, col) && holdingOf(t, col) == sort {
			return col
		}
	}
	return -1
}

func holdingOf(t *reader.Table, col int) holding {
	var counts [names + 1]int
	n := min(t.Len(), sampleSize)
	for row := range n {
		c := t.Cell(row, col)
		period, isPeriod := reader.ParsePeriod(c)
		switch {
		case isPeriod && !period.Index:
			counts[periods]++
		case c.Kind != reader.Number:
			counts[names]++
		case isPeriod && c.Number <= 360:
			counts[ages]++
		case c.Number > 0 && c.Number < 1:
			counts[shares]++
		}
	}
	for sort, count := range counts {
		if 10*count >= 9*n {
			return holding(sort)
		}
	}
	return amounts
}

// nearestFits gives the methods that a table lacks columns for, the nearest first.
func nearestFits(t *reader.Table, candidates []Candidate) []fit {
	var fits []fit
	var kinds []reader.Kind
	for _, c := range candidates {
		kind := c.Declaration.Kind
		if kind != reader.Plain && slices.Contains(kinds, kind) {
			continue
		}
		kinds = append(kinds, kind)
		f := fitOf(t, c)
		named := slices.ContainsFunc(fits, func(other fit) bool { return other.method == f.method })
		if f.lacks != nil && !named && (f.has > 0 || kind != reader.Plain) {
			fits = append(fits, f)
		}
	}
	slices.SortStableFunc(fits, func(a, b fit) int { return cmp.Compare(b.score, a.score) })
	return fits
}

// Guesses pairs headers of a table with those that the nearest method lacks.
func Guesses(t *reader.Table, candidates []Candidate) [][2]string {
	if fits := nearestFits(t, candidates); fits != nil {
		return fits[0].guesses
	}
	return nil
}

// Nearest says which methods come nearest to running on a table, what each
// lacks, and the rows of a Columns table that would supply the nearest one's.
func Nearest(t *reader.Table, candidates []Candidate) []string {
	const most = 3
	fits := nearestFits(t, candidates)
	if len(fits) == 0 {
		return nil
	}
	lines := []string{fmt.Sprintf("The methods nearest to the table in %s:", place(t))}
	for _, f := range fits[:min(len(fits), most)] {
		lines = append(lines, fmt.Sprintf("  %s, which lacks %s", f.method, strings.Join(f.lacks, ", ")))
	}
	if best := fits[0]; best.guesses != nil {
		lines = append(lines,
			fmt.Sprintf("To run %s, check these guesses and paste the rows into an empty part of the sheet:",
				best.method),
			"  Columns", "  Header,Means")
		for _, g := range best.guesses {
			lines = append(lines, "  "+g[0]+","+g[1])
		}
	}
	return lines
}
