package correlation

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

// The complete observations on which copulas are compared.
const fewestForCopulas, mostForCopulas = 10, 100_000

type correlationExhibits struct {
	*compute.Analysis
	*history.History
	selected copula.Repaired
	pairs    []history.ClassPair // of the selected criterion, strongest first
}

func (x *correlationExhibits) write(ctx context.Context, opt CopulaOptions) error {
	if err := x.addCorrelations(ctx); err != nil {
		return err
	}
	columns := history.CompleteRows(x.Criteria[0].Segments)
	n, best := len(columns[0]), compute.Null()
	if opt.Correlations = x.selected.Matrix; n < fewestForCopulas || n > mostForCopulas {
		x.Note("Copulas are compared on 10 to 100,000 observations that have every class. There are %s.", compute.Count.Prose(float64(n)))
	} else {
		empirical, distances, err := CompareCopulas(ctx, columns, opt)
		if err != nil {
			return err
		}
		best = x.addCopulas(empirical, distances)
	}
	x.Summarize(compute.Item{ID: "classes", Label: "Classes", Type: compute.Count, Value: compute.Int(len(x.Classes))},
		compute.Item{ID: "criterion", Label: "Selected criterion", Value: compute.Str(x.Criteria[0].Name)},
		compute.Item{ID: "observations", Label: "Observations that have every class", Type: compute.Count, Value: compute.Int(n), Headline: true},
		terse.Headline(terse.FigureItem("average_linear", "Average linear correlation", compute.Factor, averageCorrelation(x.selected), "average(selected.linear)")),
		terse.FigureItem("smallest_eigenvalue", "Smallest eigenvalue, before any repair", compute.Factor, x.selected.SmallestEigenvalue, ""),
		compute.Item{ID: "best_copula", Label: "Closest copula", Value: best, Headline: !best.IsNull()})
	x.charts(columns)
	x.Warn("%s", history.SharedPattern)
	x.Warn("%s", history.NotIndependence)
	x.Opening = fmt.Sprintf("The past movements of %s show an average linear correlation of %s.", compute.Counted(len(x.Classes), "class", "classes"), compute.Factor.Digits(2).Prose(averageCorrelation(x.selected)))
	if len(x.pairs) > 1 {
		p := x.pairs[0]
		x.Opening += fmt.Sprintf(" The strongest is %s, between %s and %s.", compute.Factor.Digits(2).Prose(x.selected.Matrix.At(p.First, p.Second)), x.Classes[p.First], x.Classes[p.Second])
	}
	if !best.IsNull() {
		x.Opening += " The closest of the copulas tried is: " + best.Label() + terse.Pick(best.Text()[0] == 't', "", ".")
	}
	x.Opening += " A short history says little of the tails, so treat these as a guide to judgment."
	return nil
}

func averageCorrelation(r copula.Repaired) (sum float64) {
	k := r.Matrix.SymmetricDim()
	for i := range k {
		for j := range i {
			sum += r.Matrix.At(i, j)
		}
	}
	return sum / float64(k*(k-1)/2)
}

func (x *correlationExhibits) addCorrelations(ctx context.Context) error {
	k, other, by := len(x.Classes), terse.KeyColumn("other", "Other class", compute.Text), compute.Column{ID: "criterion", Label: "Criterion", Key: true, Group: true}
	square := x.Table("selected_matrix", "Selected linear correlations, ready to paste", terse.ClassKey(), other, terse.Column("linear", "Linear", compute.Factor))
	selected := x.Table("selected", "Selected linear correlations, by pair", terse.ClassKey(), other, terse.Column("linear", "Linear", compute.Factor))
	all := x.Table("correlations", "Correlations of each pair", by, terse.ClassKey(), other, terse.Column("observations", "Observations", compute.Count), terse.Column("pearson", "Pearson", compute.Factor),
		terse.Column("spearman", "Spearman", compute.Factor), terse.Column("kendall", "Kendall", compute.Factor), terse.Column("kendall_b", "Kendall b", compute.Factor).Noted("Allows for ties."),
		terse.Column("p_value", "p-value", terse.PValue).Noted("Two-sided, of Spearman's correlation. An average over segments has none."),
		terse.Column("linear_from_spearman", "Linear from Spearman", compute.Factor).Noted("2 sin(πρ / 6)."), terse.Column("linear_from_kendall", "Linear from Kendall", compute.Factor).Noted("sin(πτ / 2), on Kendall b."))
	spearman := x.Table("spearman_matrix", "Spearman correlations, ready to paste", by, terse.ClassKey(), other, terse.Column("spearman", "Spearman", compute.Factor))
	matrices := x.Table("matrices", "The linear matrix of each criterion", terse.KeyColumn("criterion", "Criterion", compute.Text),
		terse.Column("smallest_eigenvalue", "Smallest eigenvalue", compute.Factor).Noted("Below 0, the correlations cannot all hold at once and are repaired."), terse.Column("average_linear", "Average correlation", compute.Factor))
	square.Layout, spearman.Layout, selected.Show, all.RankBy = compute.Grid, compute.Grid, compute.NotInPDF, "spearman"
	for n, c := range x.Criteria {
		pairs, err := x.Measured(ctx, x.Analysis, c)
		if err != nil {
			return err
		}
		repaired, err := dependence.Repair(x.Warn, "correlations"+terse.Pick(len(x.Criteria) > 1, " by the criterion "+c.Name, ""), history.LinearMatrix(k, pairs, x.Measure))
		if err != nil {
			return err
		}
		name, ranks := compute.Str(c.Name), copula.Equicorrelated(k, 0)
		matrices.Add(name, compute.Num(repaired.SmallestEigenvalue), compute.Num(averageCorrelation(repaired)))
		for _, p := range pairs {
			first, second := compute.Str(x.Classes[p.First]), compute.Str(x.Classes[p.Second])
			chance := math.NaN()
			if ranks.SetSym(p.First, p.Second, p.Spearman); !c.Split && !math.IsNaN(p.Spearman) {
				_, chance = terse.CorrelationTest(p.Spearman, p.Observations)
			}
			all.Add(append([]compute.Value{name, first, second}, compute.Nums(float64(p.Observations), p.Pearson, p.Spearman, p.Kendall, p.KendallB, chance, p.Linear(history.FromSpearman), p.Linear(history.FromKendall))...)...)
			if linear := compute.Num(repaired.Matrix.At(p.First, p.Second)); n == 0 {
				source := "correlations[criterion = summary.criterion]." + [...]string{"linear_from_spearman", "linear_from_kendall", "pearson"}[x.Measure]
				selected.Add(first, second, terse.Pick(linear.Float() == p.Linear(x.Measure), linear.Is(source), linear))
			}
		}
		x.eachCell(spearman, ranks.At, "correlations", "spearman", name)
		if n == 0 {
			x.selected, x.pairs = repaired, slices.DeleteFunc(pairs, func(p history.ClassPair) bool { return math.IsNaN(p.Spearman) })
			x.eachCell(square, repaired.Matrix.At, "selected", "linear")
		}
	}
	slices.SortStableFunc(x.pairs, func(a, b history.ClassPair) int {
		return cmp.Compare(math.Abs(b.Linear(x.Measure)), math.Abs(a.Linear(x.Measure)))
	})
	return nil
}

// eachCell fills a square table whose cells lead to a column of a table by pair.
func (x *correlationExhibits) eachCell(t *compute.Table, at func(i, j int) float64, source, id string, keys ...compute.Value) {
	for i, class := range x.Classes {
		for j, other := range x.Classes {
			v := compute.Num(at(i, j))
			if i != j {
				v = v.Is(source + terse.Pick(i < j, "", "[class = other, other = class]") + "." + id)
			}
			t.Add(append(slices.Clip(keys), compute.Str(class), compute.Str(other), v)...)
		}
	}
}

func (x *correlationExhibits) addCopulas(empirical []float64, distances []CopulaDistance) (best compute.Value) {
	t := x.Table("copula_fit", "Distance of each copula from the data", terse.KeyColumn("copula", "Copula", compute.Text),
		terse.Column("distance", "Distance", compute.Factor.Digits(4)).Noted("The root of the sum of squared differences from the empirical copula, over a lattice for every pair. The normal and t copulas are simulated."),
		terse.Column("rms", "Root mean square", compute.Factor.Digits(4)), terse.Column("joint_distance", "Joint distance", compute.Factor.Digits(4)).Noted("The same root sum at the observations, in all classes at once."))
	closest := slices.MinFunc(distances, func(a, b CopulaDistance) int { return cmp.Compare(a.Distance, b.Distance) })
	var near []string
	for _, d := range distances {
		distance := compute.Num(d.Distance)
		t.Add(copulas.StructureWord(d.Name), terse.Pick(d.Name == closest.Name, distance.Marked(compute.Strong), distance), compute.Num(d.RMS), compute.Num(d.Joint))
		if d.Name != closest.Name && d.Distance <= 1.05*closest.Distance {
			near = append(near, copulas.StructureLabel(d.Name))
		}
	}
	if near != nil {
		x.Warn("The data cannot tell the closest copula from %s within 5%% of its distance, though their tails differ.", compute.Counted(len(near), "other that lies", "others that lie"))
	}
	x.Chart(compute.Chart{Kind: compute.TornadoChart, Title: "Distance by copula", After: t, X: compute.Axis{Title: "Copula"}, Y: compute.Axis{Title: "Distance", Type: compute.Number},
		Series: []compute.Series{t.Body().Series("Distance", "copula", "distance")}})
	t = x.Table("empirical_copula", "The empirical copula", terse.KeyColumn("observation", "Observation", compute.Count),
		terse.Column("empirical", "Empirical copula", compute.Factor).Noted("The share of observations at or below this one in every class at once."))
	t.Show = compute.NotInPDF
	for i, share := range empirical {
		t.Add(compute.Int(i+1), compute.Num(share))
	}
	return copulas.StructureWord(closest.Name)
}

func (x *correlationExhibits) charts(columns [][]float64) {
	square := x.Find("selected_matrix")
	heat := compute.Chart{Kind: compute.HeatMap, Title: "Selected linear correlations", After: square, X: compute.Axis{Title: "Class"}, Y: compute.Axis{Title: "Class", Type: compute.Factor.Digits(2)}}
	for _, class := range x.Classes {
		heat.Series = append(heat.Series, square.Body().Where("class", compute.Str(class)).Series(class, "other", "linear"))
	}
	x.Chart(heat)
	n := len(columns[0])
	for _, p := range x.pairs[:terse.Pick(n < 3, 0, min(2, len(x.pairs)))] {
		first, second, points := rank.Ranks(columns[p.First]), rank.Ranks(columns[p.Second]), compute.Series{Name: "Observations"}
		for i := 0; i < n; i += 1 + n/1000 {
			points.X, points.Y = append(points.X, compute.Num(first[i])), append(points.Y, compute.Num(second[i]))
		}
		x.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Rank against rank: " + x.Classes[p.First] + " and " + x.Classes[p.Second], After: x.Find("correlations"), Series: []compute.Series{points},
			Note: terse.Pick(n >= 1000, "An evenly spaced sample of the observations is drawn.", ""),
			X:    compute.Axis{Title: x.Classes[p.First], Type: compute.Count}, Y: compute.Axis{Title: x.Classes[p.Second], Type: compute.Count}})
	}
}
