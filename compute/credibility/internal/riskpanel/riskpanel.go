// Package riskpanel serves the methods whose input is a panel of many risks or classes.
package riskpanel

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

// LinkedRows is how many risk-years get links to their input cells. A link costs four times the memory of a figure.
const LinkedRows = 20_000

// ReadHome gives the index of the home state among the states of a panel.
func ReadHome(in *compute.Inputs, data *paneltable.Data, states *compute.Names) int {
	e := in.Get(field.HomeState)
	if !e.Given {
		e = data.Table.Get(0, field.StateName)
		if !e.Given {
			return 0
		}
		in.Assume(field.HomeState, e.Value())
	}
	home := states.Index(e.Text())
	if home < 0 {
		in.Refuse(e.Faultf("the home state %q has no experience; type one of %s as Home state", e.Text(),
			compute.Some(states.List)))
	}
	return home
}

// WarnOfNegativeLosses names the first of a panel's rows whose losses are below 0.
func WarnOfNegativeLosses(in *compute.Inputs, data *paneltable.Data, rows []paneltable.Row, losses *compute.Field) {
	count, first := 0, math.MaxInt
	for _, r := range rows {
		if r.Losses < 0 {
			count, first = count+1, min(first, r.Source)
		}
	}
	if count > 0 {
		in.Warn("The experience has negative losses in %s, kept as they are. The first is in %s.",
			compute.Counted(count, "row", "rows"), data.Table.Get(first, losses).Cell.At)
	}
}
