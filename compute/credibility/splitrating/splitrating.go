// Package splitrating is experience rating that weighs primary and excess losses apart. Each layer has Mahler's
// covariance between years, and a third ties the layers together. The credibilities Z, one for each year and
// layer, predict the rated year's losses with the least squared error, and give
//
//	modification = 1 + Σ Z × (actual − expected losses in the layer) / the year's total expected losses
package splitrating

import (
	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
)

// Layers holds a figure for primary losses, one for excess losses, and one for the two against each other.
type Layers struct{ Primary, Excess, Mixed float64 }

// Maturity holds the factors by which development weakens covariances.
type Maturity struct {
	Last     int                             // the highest report, at which the target stands
	Between  map[splitloss.ReportPair]Layers // a pair left out has factors of 1
	Ultimate Layers                          // a further factor between data and target
}

func (m *Maturity) factors(a, b int, toTarget bool) Layers {
	f := Layers{Primary: 1, Excess: 1, Mixed: 1}
	if m == nil {
		return f
	}
	if typed, ok := m.Between[splitloss.ReportPair{From: min(a, b, m.Last), To: min(max(a, b), m.Last)}]; ok {
		f = typed
	}
	if toTarget {
		f = Layers{
			Primary: f.Primary * m.Ultimate.Primary,
			Excess:  f.Excess * m.Ultimate.Excess,
			Mixed:   f.Mixed * m.Ultimate.Mixed,
		}
	}
	return f
}

// Plan is an experience rating plan that weighs primary and excess losses
// apart. Volumes are always total expected losses.
type Plan struct {
	Primary, Excess covariance.Structure
	Mixed           covariance.Structure // between the two layers; the zero value leaves them unrelated
	Maturity        *Maturity            // optional
	Lag             float64              // the rated year less the latest year of experience
}

// Equations gives the equations for a risk's years, in a period that ends at
// latest. The data are each year's primary deviation, then each year's excess one.
func (p Plan) Equations(years []covariance.Period, latest float64) covariance.Equations {
	n := len(years)
	target := covariance.Period{Year: latest + p.Lag, Volume: covariance.MeanVolume(years)}
	report := func(i int) int {
		if i < n {
			return int(latest-years[i].Year) + 1
		}
		return 1 << 30
	}
	between := make([]Layers, (n+1)*(n+1))
	for i := range n + 1 {
		for j := i; j <= n; j++ {
			a := covariance.OrTarget(years, i, target)
			b := covariance.OrTarget(years, j, target)
			f := p.Maturity.factors(report(i), report(j), i < j && j == n)
			c := Layers{
				Primary: f.Primary * p.Primary.Covariance(a, b),
				Excess:  f.Excess * p.Excess.Covariance(a, b),
				Mixed:   f.Mixed * p.Mixed.Covariance(a, b),
			}
			between[i*(n+1)+j], between[j*(n+1)+i] = c, c
		}
	}
	return covariance.NewEquations(2*n, func(i, j int) float64 {
		if i == 2*n {
			c := between[len(between)-1]
			return c.Primary + c.Excess + 2*c.Mixed
		}
		other := n
		if j < 2*n {
			other = j % n
		}
		c := between[i%n*(n+1)+other]
		own := c.Primary
		if i >= n {
			own = c.Excess
		}
		switch {
		case j == 2*n:
			return own + c.Mixed
		case i < n && j >= n:
			return c.Mixed
		}
		return own
	})
}

// Modification is one risk's rating.
type Modification struct {
	Primary, Excess []float64 // credibility by year
	Factor          float64
	LossFree        float64 // the factor with no actual losses
	// Consistent is false if the covariances are not positive definite.
	Consistent bool
}

// Credibilities adds up the years' credibilities.
func (m Modification) Credibilities() (primary, excess float64) {
	return floats.Sum(m.Primary), floats.Sum(m.Excess)
}

// Modify rates a risk on its years with expected losses, in a period that ends at latest.
func (p Plan) Modify(history []splitloss.Year, latest int) (Modification, error) {
	years := make([]covariance.Period, len(history))
	for i, y := range history {
		years[i] = covariance.Period{Year: float64(y.Year), Volume: y.Expected()}
	}
	e := p.Equations(years, float64(latest))
	z, err := e.Solve()
	if err != nil {
		return Modification{}, err
	}
	m := Modification{
		Primary:    z[:len(years)],
		Excess:     z[len(years):],
		Factor:     1,
		LossFree:   1,
		Consistent: e.PositiveDefinite(),
	}
	for i, y := range history {
		primary, excess := y.Deviations()
		m.Factor += m.Primary[i]*primary + m.Excess[i]*excess
		m.LossFree -= (m.Primary[i]*y.ExpectedPrimary + m.Excess[i]*y.ExpectedExcess) / y.Expected()
	}
	return m, nil
}
