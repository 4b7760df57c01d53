package excessratios

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
)

func (s *study) readSummary(in *compute.Inputs) {
	table, groups := in.Table(observedTable), in.Table(groupsTable)
	if !s.truncation.Given || !s.curve.Given || groups == nil {
		in.Missing("a summary of excess ratios needs the parameters Truncation point and Curve, and a table Groups " +
			"with Mean excess; add what is missing")
	}
	if len(table.Others()) == 0 {
		in.Refuse(table.Faultf("the table has no ratios; add a column for each group"))
	}
	if in.Err() != nil {
		return
	}
	var names compute.Names
	for row := range groups.Len() {
		names.Add(groups.Get(row, hazardGroup).Text())
	}
	limits := append([]float64{0}, slices.Sorted(slices.Values(table.Numbers(terms.Limit)))...)
	if last := limits[len(limits)-1]; s.truncation.Number > last {
		in.Refuse(s.truncation.Faultf("the truncation point lies beyond the summary's last limit, %s; lower it",
			compute.Amount.Prose(last)))
	}
	for _, col := range table.Others() {
		column := table.Bind(col, observedRatio)
		g := &group{name: column.Label, typed: map[float64]compute.Value{}}
		if slices.ContainsFunc(s.groups, func(other *group) bool { return other.name == g.name }) {
			continue // refused by Bind
		}
		g.readObserved(in, table, column, limits)
		if row := names.Find(in, table.Table.Columns[col].Header, "a group in Groups"); row >= 0 {
			e := groups.Get(row, meanExcess)
			if !e.Given {
				in.Refuse(e.Faultf("Mean excess has no value; type the mean amount by which the group's accidents " +
					"pass the truncation point"))
			}
			g.meanExcess = e.Value()
			g.above = groups.Get(row, accidentsAbove).Value()
			g.total = groups.Get(row, totalLoss).Value()
		}
		s.groups = append(s.groups, g)
	}
	if len(s.limits) == 0 {
		s.limits = terms.Limits(table)
	}
}

// readObserved interpolates a summary's ratios linearly, from 1 at a limit of 0.
func (g *group) readObserved(in *compute.Inputs, table *compute.Rows, column *compute.Field, limits []float64) {
	entries := make([]compute.Entry, len(limits))
	for row := range table.Len() {
		entries[slices.Index(limits, table.Get(row, terms.Limit).Number)] = table.Get(row, column)
	}
	ratios := []float64{1}
	for i, e := range entries[1:] {
		if e.Number > ratios[i] {
			in.Refuse(e.Faultf("the excess ratio %s is above that of the limit below; it cannot rise with the "+
				"limit, so mend one of them", e.Text()))
		}
		ratios = append(ratios, e.Number)
		g.typed[limits[i+1]] = e.Value()
	}
	var line interp.PiecewiseLinear
	_ = line.Fit(limits, ratios) // the limits rise strictly, and it has no other error
	g.observed = func(l float64) float64 {
		if l > limits[len(limits)-1] {
			return math.NaN()
		}
		return line.Predict(l)
	}
}
