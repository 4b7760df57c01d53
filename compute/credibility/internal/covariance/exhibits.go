package covariance

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// The notes under solved weights and under a table of structures.
const (
	SolvedNote    = "Solved from the credibility equations."
	StructureNote = "For years d apart whose volumes have the geometric mean G, the covariance is " +
		"Scale × [Rho^d + Gamma^d × I / max(G, Omega) + (if d = 0: J + K / G)]."
)

// SmallRiskK is the formula of the K that Structure.SmallRisk gives.
const SmallRiskK = "if(i = 0, k, k * omega / (i + omega))"

// Columns begin a table that can be pasted as Covariance parameters. A row's values are in the order of Fields.
func Columns[T any](series func(T) compute.Value, values func(T) []compute.Value) []exhibit.Column[T] {
	columns := []exhibit.Column[T]{exhibit.Text("series", "Series", series).Key()}
	for i, f := range Fields {
		read := func(row T) compute.Value { return values(row)[i] }
		columns = append(columns, exhibit.Typed(f.ID(), f.Label, f.Type, read))
	}
	return columns
}

// HalfLifeItems are the half-lives of two persistences that formulas can name as rho and gamma.
func HalfLifeItems(s Structure) []compute.Item {
	return []compute.Item{
		exhibit.Item("half_life_rho", "Half-life of the risk's own level, in years", compute.Number,
			compute.Num(HalfLife(s.Rho)).Is("ln(0.5) / ln(rho)")),
		exhibit.Item("half_life_gamma", "Half-life of the subunits' part, in years", compute.Number,
			compute.Num(HalfLife(s.Gamma)).Is("ln(0.5) / ln(gamma)")),
	}
}
