package reserve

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
)

// The complete observations on which copulas are compared.
const fewestForCopulas, mostForCopulas = 10, 100_000

type correlationExhibits struct {
	*compute.Analysis
	*history
	selected copula.Repaired
	pairs    []ClassPair // of the selected criterion, strongest first
}

func (x *correlationExhibits) write(ctx context.Context, opt CopulaOptions) error {
	if err := x.addCorrelations(ctx); err != nil {
		return err
	}
	columns := completeRows(x.criteria[0].segments)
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
	x.Summarize(compute.Item{ID: "classes", Label: "Classes", Type: compute.Count, Value: compute.Int(len(x.classes))},
		compute.Item{ID: "criterion", Label: "Selected criterion", Value: compute.Str(x.criteria[0].name)},
		compute.Item{ID: "observations", Label: "Observations that have every class", Type: compute.Count, Value: compute.Int(n), Headline: true},
		headline(figureItem("average_linear", "Average linear correlation", compute.Factor, averageCorrelation(x.selected), "average(selected.linear)")),
		figureItem("smallest_eigenvalue", "Smallest eigenvalue, before any repair", compute.Factor, x.selected.SmallestEigenvalue, ""),
		compute.Item{ID: "best_copula", Label: "Closest copula", Value: best, Headline: !best.IsNull()})
	x.charts(columns)
	x.Warn("%s", sharedPattern)
	x.Warn("%s", notIndependence)
	x.Opening = fmt.Sprintf("The past movements of %s show an average linear correlation of %s.", compute.Counted(len(x.classes), "class", "classes"), compute.Factor.Digits(2).Prose(averageCorrelation(x.selected)))
	if len(x.pairs) > 1 {
		p := x.pairs[0]
		x.Opening += fmt.Sprintf(" The strongest is %s, between %s and %s.", compute.Factor.Digits(2).Prose(x.selected.Matrix.At(p.First, p.Second)), x.classes[p.First], x.classes[p.Second])
	}
	if !best.IsNull() {
		x.Opening += " The closest of the copulas tried is: " + best.Label() + pick(best.Text()[0] == 't', "", ".")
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
	k, other, by := len(x.classes), keyColumn("other", "Other class", compute.Text), compute.Column{ID: "criterion", Label: "Criterion", Key: true, Group: true}
	square := x.Table("selected_matrix", "Selected linear correlations, ready to paste", classKey(), other, column("linear", "Linear", compute.Factor))
	selected := x.Table("selected", "Selected linear correlations, by pair", classKey(), other, column("linear", "Linear", compute.Factor))
	all := x.Table("correlations", "Correlations of each pair", by, classKey(), other, column("observations", "Observations", compute.Count), column("pearson", "Pearson", compute.Factor),
		column("spearman", "Spearman", compute.Factor), column("kendall", "Kendall", compute.Factor), column("kendall_b", "Kendall b", compute.Factor).Noted("Allows for ties."),
		column("p_value", "p-value", pValue).Noted("Two-sided, of Spearman's correlation. An average over segments has none."),
		column("linear_from_spearman", "Linear from Spearman", compute.Factor).Noted("2 sin(πρ / 6)."), column("linear_from_kendall", "Linear from Kendall", compute.Factor).Noted("sin(πτ / 2), on Kendall b."))
	spearman := x.Table("spearman_matrix", "Spearman correlations, ready to paste", by, classKey(), other, column("spearman", "Spearman", compute.Factor))
	matrices := x.Table("matrices", "The linear matrix of each criterion", keyColumn("criterion", "Criterion", compute.Text),
		column("smallest_eigenvalue", "Smallest eigenvalue", compute.Factor).Noted("Below 0, the correlations cannot all hold at once and are repaired."), column("average_linear", "Average correlation", compute.Factor))
	square.Layout, spearman.Layout, selected.Show, all.RankBy = compute.Grid, compute.Grid, compute.NotInPDF, "spearman"
	for n, c := range x.criteria {
		pairs, err := x.measured(ctx, x.Analysis, c)
		if err != nil {
			return err
		}
		repaired, err := dependence.Repair(x.Warn, "correlations"+pick(len(x.criteria) > 1, " by the criterion "+c.name, ""), LinearMatrix(k, pairs, x.measure))
		if err != nil {
			return err
		}
		name, ranks := compute.Str(c.name), copula.Equicorrelated(k, 0)
		matrices.Add(name, compute.Num(repaired.SmallestEigenvalue), compute.Num(averageCorrelation(repaired)))
		for _, p := range pairs {
			first, second := compute.Str(x.classes[p.First]), compute.Str(x.classes[p.Second])
			chance := math.NaN()
			if ranks.SetSym(p.First, p.Second, p.Spearman); !c.split && !math.IsNaN(p.Spearman) {
				_, chance = correlationTest(p.Spearman, p.Observations)
			}
			all.Add(append([]compute.Value{name, first, second}, compute.Nums(float64(p.Observations), p.Pearson, p.Spearman, p.Kendall, p.KendallB, chance, p.Linear(FromSpearman), p.Linear(FromKendall))...)...)
			if linear := compute.Num(repaired.Matrix.At(p.First, p.Second)); n == 0 {
				source := "correlations[criterion = summary.criterion]." + [...]string{"linear_from_spearman", "linear_from_kendall", "pearson"}[x.measure]
				selected.Add(first, second, pick(linear.Float() == p.Linear(x.measure), linear.Is(source), linear))
			}
		}
		x.eachCell(spearman, ranks.At, "correlations", "spearman", name)
		if n == 0 {
			x.selected, x.pairs = repaired, slices.DeleteFunc(pairs, func(p ClassPair) bool { return math.IsNaN(p.Spearman) })
			x.eachCell(square, repaired.Matrix.At, "selected", "linear")
		}
	}
	slices.SortStableFunc(x.pairs, func(a, b ClassPair) int {
		return cmp.Compare(math.Abs(b.Linear(x.measure)), math.Abs(a.Linear(x.measure)))
	})
	return nil
}

// eachCell fills a square table whose cells lead to a column of a table by pair.
func (x *correlationExhibits) eachCell(t *compute.Table, at func(i, j int) float64, source, id string, keys ...compute.Value) {
	for i, class := range x.classes {
		for j, other := range x.classes {
			v := compute.Num(at(i, j))
			if i != j {
				v = v.Is(source + pick(i < j, "", "[class = other, other = class]") + "." + id)
			}
			t.Add(append(slices.Clip(keys), compute.Str(class), compute.Str(other), v)...)
		}
	}
}

func (x *correlationExhibits) addCopulas(empirical []float64, distances []CopulaDistance) (best compute.Value) {
	t := x.Table("copula_fit", "Distance of each copula from the data", keyColumn("copula", "Copula", compute.Text),
		column("distance", "Distance", compute.Factor.Digits(4)).Noted("The root of the sum of squared differences from the empirical copula, over a lattice for every pair. The normal and t copulas are simulated."),
		column("rms", "Root mean square", compute.Factor.Digits(4)), column("joint_distance", "Joint distance", compute.Factor.Digits(4)).Noted("The same root sum at the observations, in all classes at once."))
	closest := slices.MinFunc(distances, func(a, b CopulaDistance) int { return cmp.Compare(a.Distance, b.Distance) })
	var near []string
	for _, d := range distances {
		distance := compute.Num(d.Distance)
		t.Add(structureWord(d.Name), pick(d.Name == closest.Name, distance.Marked(compute.Strong), distance), compute.Num(d.RMS), compute.Num(d.Joint))
		if d.Name != closest.Name && d.Distance <= 1.05*closest.Distance {
			near = append(near, structureLabel(d.Name))
		}
	}
	if near != nil {
		x.Warn("The data cannot tell the closest copula from %s within 5%% of its distance, though their tails differ.", compute.Counted(len(near), "other that lies", "others that lie"))
	}
	x.Chart(compute.Chart{Kind: compute.TornadoChart, Title: "Distance by copula", After: t, X: compute.Axis{Title: "Copula"}, Y: compute.Axis{Title: "Distance", Type: compute.Number},
		Series: []compute.Series{t.Body().Series("Distance", "copula", "distance")}})
	t = x.Table("empirical_copula", "The empirical copula", keyColumn("observation", "Observation", compute.Count),
		column("empirical", "Empirical copula", compute.Factor).Noted("The share of observations at or below this one in every class at once."))
	t.Show = compute.NotInPDF
	for i, share := range empirical {
		t.Add(compute.Int(i+1), compute.Num(share))
	}
	return structureWord(closest.Name)
}

func (x *correlationExhibits) charts(columns [][]float64) {
	square := x.Find("selected_matrix")
	heat := compute.Chart{Kind: compute.HeatMap, Title: "Selected linear correlations", After: square, X: compute.Axis{Title: "Class"}, Y: compute.Axis{Title: "Class", Type: compute.Factor.Digits(2)}}
	for _, class := range x.classes {
		heat.Series = append(heat.Series, square.Body().Where("class", compute.Str(class)).Series(class, "other", "linear"))
	}
	x.Chart(heat)
	n := len(columns[0])
	for _, p := range x.pairs[:pick(n < 3, 0, min(2, len(x.pairs)))] {
		first, second, points := rank.Ranks(columns[p.First]), rank.Ranks(columns[p.Second]), compute.Series{Name: "Observations"}
		for i := 0; i < n; i += 1 + n/1000 {
			points.X, points.Y = append(points.X, compute.Num(first[i])), append(points.Y, compute.Num(second[i]))
		}
		x.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Rank against rank: " + x.classes[p.First] + " and " + x.classes[p.Second], After: x.Find("correlations"), Series: []compute.Series{points},
			Note: pick(n >= 1000, "An evenly spaced sample of the observations is drawn.", ""),
			X:    compute.Axis{Title: x.classes[p.First], Type: compute.Count}, Y: compute.Axis{Title: x.classes[p.Second], Type: compute.Count}})
	}
}
