package correlation

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
)

var (
	copulaDegrees = &compute.Field{
		Label: "Degrees of freedom",
		Type:  compute.Number,
		Range: copulas.Degrees,
		Help:  "Of one t copula.",
	}
	copulasTable = &compute.TableSpec{
		Caption:  "Copulas",
		Required: []*compute.Field{copulaDegrees},
		Key:      []*compute.Field{copulaDegrees},
		Help:     "The t copulas to try, in place of 3, 10, 15 and 25.",
	}
)

// Method estimates the correlations between classes from past movements, and finds the closest copula.
var Method = &compute.Method{
	ID:    "empirical-correlation",
	Title: "Empirical correlations",
	Question: "What correlations between classes do past claim movements show, is the matrix usable, and which " +
		"copula is closest to the data?",
	Source: copulas.Source,
	Params: []*compute.Field{history.MeasureParam, copulas.Simulations, compute.Seed},
	Tables: []*compute.TableSpec{
		dependence.ObservationsTable, history.MovementsTable, history.CriteriaTable, history.SplitWeights, copulasTable,
	},
	Unasked: "on a table Movements with Class and Movement, or on a table Observations",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return input.HasColumn(in, history.MovementsTable, history.MovementsTable.Required[1]) ||
		in.Has(dependence.ObservationsTable)
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	h := history.Read(in)
	if h == nil && in.Err() == nil {
		in.Missing("empirical-correlation needs a table captioned Observations, or one captioned Movements; add one " +
			"(`exhibit new empirical-correlation` shows the layout)")
	}
	draws := in.Get(copulas.Simulations)
	opt := CopulaOptions{
		DegreesOfFreedom: copulas.UsualDegrees(),
		Simulations:      draws.Int(),
		Seed:             int64(in.Get(compute.Seed).Int()),
	}
	if rows := in.Table(copulasTable); rows != nil {
		opt.DegreesOfFreedom = rows.Numbers(copulaDegrees)
	}
	if h != nil {
		if err := copulas.CheckSize(len(h.Classes), opt.Simulations); err != nil {
			in.Refuse(draws.Faultf("%s", err))
		}
	}
	return func(run *compute.Run) error {
		x := &exhibits{Analysis: run.Analysis(), History: h}
		return x.write(run.Context(), opt)
	}, in.Err()
}
