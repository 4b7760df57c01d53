// Package copulaaggregation simulates the total of risks that each have their own distribution and
// are joined by a copula, after Wang (1998).
//
// A trial draws dependent probabilities U from the copula, and adds the risks' quantiles there:
//
//	total = Σ Fᵢ⁻¹(Uᵢ)
//
// Every copula is given the same Kendall's τ, so that the results differ only by the shape of the
// dependence. The independent and comonotonic totals frame the others. Each simulated figure has
// its standard error.
package copulaaggregation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
)

// Family is a kind of copula.
type Family string

// The copulas of Wang (1998), sections 5 to 8.
const (
	NormalCopula      Family = "normal"
	ClaytonCopula     Family = "clayton"
	GumbelCopula      Family = "gumbel"
	FrankCopula       Family = "frank"
	MorgensternCopula Family = "morgenstern"
	IndependentCopula Family = "independent"
	ComonotonicCopula Family = "comonotonic"
)

// bound reports whether the family is one of the two that frame the others.
func (f Family) bound() bool { return f == IndependentCopula || f == ComonotonicCopula }

// The inputs that an error can blame.
const (
	riskDistribution blame.Input = "risk distribution"
	copulaChoice     blame.Input = "copula choice"
)

// Risk is an amount with its own distribution.
type Risk struct {
	Name         string
	Distribution dist.Distribution
	// Reverse turns the risk's dependence on the others upside down.
	Reverse bool
}

// Side says which probabilities a copula joins.
type Side int

// The sides. The usual one puts Clayton's and Gumbel's tail dependence among
// the large losses: it is Cumulative for Gumbel, and otherwise Survival.
const (
	UsualSide Side = iota
	SurvivalSide
	CumulativeSide
)

// Portfolio is some risks and how strongly they move together.
type Portfolio struct {
	Risks []Risk
	// Kendall holds each pair's τ. One-parameter families take the average.
	Kendall   mat.Symmetric
	AppliedTo Side
	// MixWeight is the chance that a trial is independent instead, or
	// comonotonic if MixComonotonic is set.
	MixWeight      float64
	MixComonotonic bool
}

// Linear returns the normal copula's correlations, sin(πτ/2), before any repair.
func (p Portfolio) Linear() *mat.SymDense {
	m := copula.Equicorrelated(len(p.Risks), 0)
	for i := range p.Risks {
		for j := range i {
			m.SetSym(i, j, copula.LinearFromKendall(p.Kendall.At(i, j)))
		}
	}
	return m
}

// taus lists the τ of each pair.
func (p Portfolio) taus() (taus []float64) {
	for i := range p.Risks {
		for j := range i {
			taus = append(taus, p.Kendall.At(i, j))
		}
	}
	return taus
}

// AverageKendall returns the plain average of the pairs' τ.
func (p Portfolio) AverageKendall() float64 {
	taus := p.taus()
	return floats.SumCompensated(taus) / float64(max(len(taus), 1))
}

// fitted is a family with its parameter.
type fitted struct {
	copula.Copula
	family         Family
	kendall, theta float64
}

func (p Portfolio) check() error {
	if len(p.Risks) == 0 || p.Kendall == nil || p.Kendall.SymmetricDim() != len(p.Risks) {
		return errors.New("the portfolio needs risks, and a matrix of τ with a row for each")
	}
	for i, r := range p.Risks {
		if !(math.Abs(dist.Mean(r.Distribution)) < 1e100) {
			return blame.Errorf(riskDistribution, i,
				"%s has no finite mean, so it has no tail value at risk; type a distribution with a lighter tail",
				r.Name)
		}
	}
	return nil
}

func (p Portfolio) fit(family Family) (fitted, error) {
	f := fitted{family: family, kendall: p.AverageKendall(), theta: math.NaN()}
	reach, several := "above 0 and below 1", len(p.Risks) > 2
	switch family {
	case IndependentCopula:
		return fitted{Copula: copula.Independent{}, family: family, kendall: 0, theta: f.theta}, nil
	case ComonotonicCopula:
		return fitted{Copula: copula.Comonotonic{}, family: family, kendall: 1, theta: f.theta}, nil
	case NormalCopula:
		repaired, err := copula.Repair(p.Linear())
		if err == nil {
			f.Copula = copula.NewNormal(repaired.Matrix)
		}
		return f, err
	case ClaytonCopula:
		f.theta = copula.ClaytonFromKendall(f.kendall)
		f.Copula = copula.Clayton{Theta: f.theta}
	case GumbelCopula:
		f.theta = copula.GumbelFromKendall(f.kendall)
		f.Copula = copula.Gumbel{Theta: f.theta}
	case FrankCopula:
		f.theta = copula.FrankFromKendall(f.kendall)
		reach = "between -1 and 1"
		f.Copula = copula.Frank{Theta: f.theta}
		if f.theta < 0 && several {
			return f, blame.Errorf(copulaChoice, 0,
				"the Frank copula can join only two risks when tau is negative, and here the average is %s; choose "+
					"normal", compute.Number.Prose(f.kendall))
		}
	case MorgensternCopula:
		f.theta = copula.MorgensternFromKendall(f.kendall)
		reach = "from -2/9 to 2/9"
		f.Copula = copula.Morgenstern{Theta: f.theta}
		if several {
			return f, blame.Errorf(copulaChoice, 0,
				"the Morgenstern copula can join only two risks, and there are %d; choose another", len(p.Risks))
		}
	default:
		return f, fmt.Errorf("%q is not a copula", family)
	}
	if math.IsNaN(f.theta) {
		return f, blame.Errorf(copulaChoice, 0,
			"the %s copula needs a Kendall's tau %s, and here it is %s; change the correlations, or choose normal",
			familyName(family), reach, compute.Number.Prose(f.kendall))
	}
	return f, nil
}

// draw fills scores with one trial, turned so that a high score is a large loss.
func (p Portfolio) draw(f fitted, r *rand.Rand, scores []float64) {
	if f.family.bound() {
		f.Draw(r, scores)
		return
	}
	if p.MixWeight > 0 && r.Float64() < p.MixWeight {
		if p.MixComonotonic {
			copula.Comonotonic{}.Draw(r, scores)
		} else {
			copula.Independent{}.Draw(r, scores)
		}
		return
	}
	f.Draw(r, scores)
	survival := p.AppliedTo == SurvivalSide || p.AppliedTo == UsualSide && f.family != GumbelCopula
	for j := range scores {
		if survival != p.Risks[j].Reverse {
			scores[j] = -scores[j]
		}
	}
}
