package credibility

import "gonum.org/v1/gonum/floats"

// Layers holds a figure for primary losses, one for excess losses, and one for the two against each other.
type Layers struct{ Primary, Excess, Mixed float64 }

// ReportPair is two valuations of a year, the earlier first. 1 is a year's first valuation.
type ReportPair struct{ From, To int }

// Maturity holds the factors by which development weakens covariances.
type Maturity struct {
	Last     int                   // the highest report, at which the target stands
	Between  map[ReportPair]Layers // a pair left out has factors of 1
	Ultimate Layers                // a further factor between data and target
}

func (m *Maturity) factors(a, b int, toTarget bool) Layers {
	f := Layers{1, 1, 1}
	if m == nil {
		return f
	}
	if typed, ok := m.Between[ReportPair{min(a, b, m.Last), min(max(a, b), m.Last)}]; ok {
		f = typed
	}
	if toTarget {
		f = Layers{f.Primary * m.Ultimate.Primary, f.Excess * m.Ultimate.Excess, f.Mixed * m.Ultimate.Mixed}
	}
	return f
}

// SplitPlan is an experience rating plan that weighs primary and excess losses
// apart. Volumes are always total expected losses.
type SplitPlan struct {
	Primary, Excess Structure
	Mixed           Structure // between the two layers; the zero value leaves them unrelated
	Maturity        *Maturity // optional
	Lag             float64   // the rated year less the latest year of experience
}

// Equations gives the equations for a risk's years, in a period that ends at
// latest. The data are each year's primary deviation, then each year's excess one.
func (p SplitPlan) Equations(years []Period, latest float64) Equations {
	n, target := len(years), Period{latest + p.Lag, meanVolume(years)}
	report := func(i int) int {
		if i < n {
			return int(latest-years[i].Year) + 1
		}
		return 1 << 30
	}
	between := make([]Layers, (n+1)*(n+1))
	for i := range n + 1 {
		for j := i; j <= n; j++ {
			a, b, f := orTarget(years, i, target), orTarget(years, j, target), p.Maturity.factors(report(i), report(j), i < j && j == n)
			c := Layers{f.Primary * p.Primary.Covariance(a, b), f.Excess * p.Excess.Covariance(a, b), f.Mixed * p.Mixed.Covariance(a, b)}
			between[i*(n+1)+j], between[j*(n+1)+i] = c, c
		}
	}
	return NewEquations(2*n, func(i, j int) float64 {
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

// SplitYear is one year of a risk's experience.
type SplitYear struct {
	Year                            int
	ExpectedPrimary, ExpectedExcess float64
	ActualPrimary, ActualExcess     float64
}

// Expected is the year's total expected losses.
func (y SplitYear) Expected() float64 { return y.ExpectedPrimary + y.ExpectedExcess }

// Deviations gives actual less expected losses in each layer, both over total expected losses.
func (y SplitYear) Deviations() (primary, excess float64) {
	return (y.ActualPrimary - y.ExpectedPrimary) / y.Expected(), (y.ActualExcess - y.ExpectedExcess) / y.Expected()
}

// AddClaim adds a claim, capped at the limit. Its part up to the split point is primary.
func (y *SplitYear) AddClaim(loss, splitPoint, limit float64) {
	loss = min(loss, limit)
	y.ActualPrimary += min(loss, splitPoint)
	y.ActualExcess += max(loss-splitPoint, 0)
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
func (p SplitPlan) Modify(history []SplitYear, latest int) (Modification, error) {
	years := make([]Period, len(history))
	for i, y := range history {
		years[i] = Period{float64(y.Year), y.Expected()}
	}
	e := p.Equations(years, float64(latest))
	z, err := e.Solve()
	if err != nil {
		return Modification{}, err
	}
	m := Modification{Primary: z[:len(years)], Excess: z[len(years):], Factor: 1, LossFree: 1, Consistent: e.PositiveDefinite()}
	for i, y := range history {
		primary, excess := y.Deviations()
		m.Factor += m.Primary[i]*primary + m.Excess[i]*excess
		m.LossFree -= (m.Primary[i]*y.ExpectedPrimary + m.Excess[i]*y.ExpectedExcess) / y.Expected()
	}
	return m, nil
}
