package correlation

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
)

// pair is a row of a table by two classes.
type pair struct {
	ClassPair
	by *estimate
}

var criterionKey = exhibit.Text("criterion", "Criterion", func(p pair) string { return p.by.Name }).Key().Group()

func (x *exhibits) classKeys() (class, other exhibit.Column[pair]) {
	return exhibit.Text("class", "Class", func(p pair) string { return x.Classes[p.First] }).Key(),
		exhibit.Text("other", "Other class", func(p pair) string { return x.Classes[p.Second] }).Key()
}

// rows has each pair once.
func (e *estimate) rows() []pair {
	rows := make([]pair, len(e.pairs))
	for i, p := range e.pairs {
		rows[i] = pair{ClassPair: p, by: e}
	}
	return rows
}

// square has each pair of k classes both ways, with its Spearman correlation, and each class with itself.
func (e *estimate) square(k int) []pair {
	ranks := copula.Equicorrelated(k, 0)
	for _, p := range e.pairs {
		ranks.SetSym(p.First, p.Second, p.Spearman)
	}
	var rows []pair
	for _, at := range exhibit.Pairs(k, k) {
		rows = append(rows, pair{
			ClassPair: ClassPair{First: at.I, Second: at.J, Spearman: ranks.At(at.I, at.J)},
			by:        e,
		})
	}
	return rows
}

// mirrored is a cell of a square that leads to a column of a table with each pair once.
func (p pair) mirrored(figure float64, table, column string) compute.Value {
	switch {
	case p.First < p.Second:
		return compute.Num(figure).Is(table + "." + column)
	case p.First > p.Second:
		return compute.Num(figure).Is(table + "[class = other, other = class]." + column)
	}
	return compute.Num(figure)
}

func (p pair) repaired() float64 { return p.by.repaired.Matrix.At(p.First, p.Second) }

func (p pair) pValue() float64 {
	if p.by.Split || math.IsNaN(p.Spearman) {
		return math.NaN()
	}
	_, chance := dependence.Significance(p.Spearman, p.Observations)
	return chance
}

func (x *exhibits) addSelected() {
	selected := x.estimates[0]
	class, other := x.classKeys()
	square := exhibit.Rows(x.Analysis, "selected_matrix", "Selected linear correlations, ready to paste",
		selected.square(len(x.Classes)), class, other,
		exhibit.Factor("linear", "Linear", func(p pair) compute.Value {
			return p.mirrored(p.repaired(), "selected", "linear")
		}))
	square.Layout = compute.Grid

	source := [...]string{
		FromSpearman: "linear_from_spearman",
		FromKendall:  "linear_from_kendall",
		FromPearson:  "pearson",
	}
	byPair := exhibit.Rows(x.Analysis, "selected", "Selected linear correlations, by pair", selected.rows(), class,
		other,
		exhibit.Factor("linear", "Linear", func(p pair) compute.Value {
			if p.repaired() != p.Linear(x.Measure) {
				return compute.Num(p.repaired())
			}
			return compute.Num(p.repaired()).Is("correlations[criterion = summary.criterion]." + source[x.Measure])
		}))
	byPair.Show = compute.NotInPDF
}

func (x *exhibits) addCorrelations() {
	class, other := x.classKeys()
	all := exhibit.Rows(x.Analysis, "correlations", "Correlations of each pair", nil, criterionKey, class, other,
		exhibit.Count("observations", "Observations", func(p pair) int { return p.Observations }),
		exhibit.Factor("pearson", "Pearson", func(p pair) float64 { return p.Pearson }),
		exhibit.Factor("spearman", "Spearman", func(p pair) float64 { return p.Spearman }),
		exhibit.Factor("kendall", "Kendall", func(p pair) float64 { return p.Kendall }),
		exhibit.Factor("kendall_b", "Kendall b", func(p pair) float64 { return p.KendallB }).Noted("Allows for ties."),
		exhibit.Factor("p_value", "p-value", pair.pValue).
			Noted("Two-sided, of Spearman's correlation. An average over segments has none."),
		exhibit.Factor("linear_from_spearman", "Linear from Spearman",
			func(p pair) float64 { return p.Linear(FromSpearman) }).Noted("2 sin(πρ / 6)."),
		exhibit.Factor("linear_from_kendall", "Linear from Kendall",
			func(p pair) float64 { return p.Linear(FromKendall) }).Noted("sin(πτ / 2), on Kendall b."))
	all.RankBy = "spearman"

	square := exhibit.Rows(x.Analysis, "spearman_matrix", "Spearman correlations, ready to paste", nil,
		criterionKey, class, other,
		exhibit.Factor("spearman", "Spearman", func(p pair) compute.Value {
			return p.mirrored(p.Spearman, "correlations", "spearman")
		}))
	square.Layout = compute.Grid
	for _, e := range x.estimates {
		all.Add(e.rows()...)
		square.Add(e.square(len(x.Classes))...)
	}
}

func (x *exhibits) addMatrices() {
	exhibit.Rows(x.Analysis, "matrices", "The linear matrix of each criterion", x.estimates,
		exhibit.Text("criterion", "Criterion", (*estimate).name).Key(),
		exhibit.Factor("smallest_eigenvalue", "Smallest eigenvalue",
			func(e *estimate) float64 { return e.repaired.SmallestEigenvalue }).
			Noted("Below 0, the correlations cannot all hold at once and are repaired."),
		exhibit.Factor("average_linear", "Average correlation", (*estimate).average))
}

// addDistances ranks the copulas, and gives the closest.
func (x *exhibits) addDistances(distances []CopulaDistance) compute.Value {
	closest := slices.MinFunc(distances, func(a, b CopulaDistance) int { return cmp.Compare(a.Distance, b.Distance) })
	distance := func(d CopulaDistance) compute.Value {
		if d.Name == closest.Name {
			return compute.Num(d.Distance).Marked(compute.Strong)
		}
		return compute.Num(d.Distance)
	}
	t := exhibit.Rows(x.Analysis, "copula_fit", "Distance of each copula from the data", distances,
		exhibit.Text("copula", "Copula", func(d CopulaDistance) compute.Value { return copulas.Word(d.Name) }).Key(),
		exhibit.Factor("distance", "Distance", distance).Digits(4).
			Noted(
				"The root of the sum of squared differences from the empirical copula, over a lattice for every pair. "+
					"The normal and t copulas are simulated."),
		exhibit.Factor("rms", "Root mean square", func(d CopulaDistance) float64 { return d.RMS }).Digits(4),
		exhibit.Factor("joint_distance", "Joint distance", func(d CopulaDistance) float64 { return d.Joint }).Digits(4).
			Noted("The same root sum at the observations, in all classes at once."))
	near := 0
	for _, d := range distances {
		if d.Name != closest.Name && d.Distance <= 1.05*closest.Distance {
			near++
		}
	}
	if near > 0 {
		x.Warn("The data cannot tell the closest copula from %s within 5%% of its distance, though their tails differ.",
			compute.Counted(near, "other that lies", "others that lie"))
	}
	x.Chart(compute.Chart{
		Kind:   compute.TornadoChart,
		Title:  "Distance by copula",
		X:      compute.Axis{Title: "Copula"},
		Y:      compute.Axis{Title: "Distance", Type: compute.Number},
		Series: []compute.Series{t.Body().Series("Distance", "copula", "distance")},
		After:  t.Table,
	})
	return copulas.Word(closest.Name)
}

func (x *exhibits) addEmpirical(shares []float64) {
	t := exhibit.Rows(x.Analysis, "empirical_copula", "The empirical copula", exhibit.Indexes(len(shares)),
		exhibit.Count("observation", "Observation", exhibit.Ordinal).Key(),
		exhibit.Factor("empirical", "Empirical copula", exhibit.At(shares)).
			Noted("The share of observations at or below this one in every class at once."))
	t.Show = compute.NotInPDF
}
