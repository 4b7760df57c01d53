package correlation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
)

// The complete observations on which copulas are compared.
const fewestForCopulas, mostForCopulas = 10, 100_000

type exhibits struct {
	*compute.Analysis
	*history.History
	estimates []*estimate // by criterion; the first is the selected one
	strongest []ClassPair // the selected pairs that were measured, strongest first
}

// estimate is the correlations by one criterion.
type estimate struct {
	history.Criterion
	pairs    []ClassPair
	repaired copula.Repaired
}

func (e *estimate) name() string { return e.Name }

func (e *estimate) average() float64 {
	k, sum := e.repaired.Matrix.SymmetricDim(), 0.0
	for i := range k {
		for j := range i {
			sum += e.repaired.Matrix.At(i, j)
		}
	}
	return sum / float64(k*(k-1)/2)
}

func (x *exhibits) write(ctx context.Context, opt CopulaOptions) error {
	if err := x.measure(ctx); err != nil {
		return err
	}
	x.addSelected()
	x.addCorrelations()
	x.addMatrices()

	selected := x.estimates[0]
	columns := history.CompleteRows(selected.Segments)
	n, best := len(columns[0]), compute.Null()
	if n < fewestForCopulas || n > mostForCopulas {
		x.Note("Copulas are compared on 10 to 100,000 observations that have every class. There are %s.",
			compute.Count.Prose(float64(n)))
	} else {
		opt.Correlations = selected.repaired.Matrix
		empirical, distances, err := CompareCopulas(ctx, columns, opt)
		if err != nil {
			return err
		}
		best = x.addDistances(distances)
		x.addEmpirical(empirical)
	}
	closest := exhibit.Item("best_copula", "Closest copula", compute.Text, best)
	closest.Headline = !best.IsNull()
	x.Summarize(
		exhibit.Item("classes", "Classes", compute.Count, len(x.Classes)),
		exhibit.Item("criterion", "Selected criterion", compute.Text, selected.Name),
		exhibit.Item("observations", "Observations that have every class", compute.Count, n).Lead(),
		exhibit.Item("average_linear", "Average linear correlation", compute.Factor,
			compute.Num(selected.average()).Is("average(selected.linear)")).Lead(),
		exhibit.Item("smallest_eigenvalue", "Smallest eigenvalue, before any repair", compute.Factor,
			selected.repaired.SmallestEigenvalue),
		closest)
	x.chartMatrix()
	x.chartRanks(columns)
	x.Warn("%s", history.SharedPattern)
	x.Warn("A correlation of zero is not independence: classes may still move together in the worst years.")
	x.open(best)
	return nil
}

func (x *exhibits) measure(ctx context.Context) error {
	for _, c := range x.Criteria {
		pairs, err := x.Measured(ctx, x.Analysis, c)
		if err != nil {
			return err
		}
		repaired, err := dependence.Repair(x.Warn, "correlations"+x.By(c),
			LinearMatrix(len(x.Classes), pairs, x.Measure))
		if err != nil {
			return err
		}
		x.estimates = append(x.estimates, &estimate{Criterion: c, pairs: pairs, repaired: repaired})
	}
	unmeasured := func(p ClassPair) bool { return math.IsNaN(p.Spearman) }
	x.strongest = slices.DeleteFunc(slices.Clone(x.estimates[0].pairs), unmeasured)
	slices.SortStableFunc(x.strongest, func(a, b ClassPair) int {
		return cmp.Compare(math.Abs(b.Linear(x.Measure)), math.Abs(a.Linear(x.Measure)))
	})
	return nil
}

func (x *exhibits) open(best compute.Value) {
	selected, figure := x.estimates[0], compute.Factor.Digits(2).Prose
	x.Opening = fmt.Sprintf("The past movements of %s show an average linear correlation of %s.",
		compute.Counted(len(x.Classes), "class", "classes"), figure(selected.average()))
	if len(x.strongest) > 1 {
		p := x.strongest[0]
		x.Opening += fmt.Sprintf(" The strongest is %s, between %s and %s.",
			figure(selected.repaired.Matrix.At(p.First, p.Second)), x.Classes[p.First], x.Classes[p.Second])
	}
	if !best.IsNull() {
		x.Opening += " The closest of the copulas tried is: " + strings.TrimSuffix(best.Label(), ".") + "."
	}
	x.Opening += " A short history says little of the tails, so treat these as a guide to judgment."
}

func (x *exhibits) chartMatrix() {
	square := x.Find("selected_matrix")
	chart := compute.Chart{
		Kind:  compute.HeatMap,
		Title: "Selected linear correlations",
		X:     compute.Axis{Title: "Class"},
		Y:     compute.Axis{Title: "Class", Type: compute.Factor.Digits(2)},
		After: square,
	}
	for _, class := range x.Classes {
		row := square.Body().Where("class", compute.Str(class))
		chart.Series = append(chart.Series, row.Series(class, "other", "linear"))
	}
	x.Chart(chart)
}

// chartRanks plots the two strongest pairs.
func (x *exhibits) chartRanks(columns [][]float64) {
	const mostPoints = 1000
	n := len(columns[0])
	if n < 3 {
		return
	}
	note := ""
	if n >= mostPoints {
		note = "An evenly spaced sample of the observations is drawn."
	}
	for _, p := range x.strongest[:min(2, len(x.strongest))] {
		first, second := rank.Ranks(columns[p.First]), rank.Ranks(columns[p.Second])
		points := compute.Series{Name: "Observations"}
		for i := 0; i < n; i += 1 + n/mostPoints {
			points.X = append(points.X, compute.Num(first[i]))
			points.Y = append(points.Y, compute.Num(second[i]))
		}
		x.Chart(compute.Chart{
			Kind:   compute.ScatterChart,
			Title:  "Rank against rank: " + x.Classes[p.First] + " and " + x.Classes[p.Second],
			X:      compute.Axis{Title: x.Classes[p.First], Type: compute.Count},
			Y:      compute.Axis{Title: x.Classes[p.Second], Type: compute.Count},
			Series: []compute.Series{points},
			Note:   note,
			After:  x.Find("correlations"),
		})
	}
}
