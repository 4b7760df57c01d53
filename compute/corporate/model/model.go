// Package model projects an insurer's statutory and GAAP statements along simulated paths. Each path draws an economy
// (economy.go) and an underwriting result (underwriting.go), which all investment strategies share. Each strategy
// then values its bonds (bonds.go), trades (trading.go), pays tax (tax.go) and closes its books (statements.go), where
//
//	the change in surplus = net income + the change in unrealized gains and penalties - dividends
//
// must hold in every year. The strategies are compared by the mean and spread of surplus, and by the chance of ruin.
package model

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/random"
)

// Company is an insurer at a year end, with its plan.
type Company struct {
	Years int // to project
	// Deterministic takes every normal draw as 0, every distribution at its mean, and no reserve error.
	Deterministic bool
	Economy       Economy
	Tax           Tax

	Lines        []Line
	Correlations mat.Symmetric // of the lines' loss ratios, positive semi-definite; nil for none
	// AnnualEffects has a rate change or inflation move the loss ratio for one policy year only, as in the paper.
	AnnualEffects bool
	FixedExpenses float64 // in the first year

	Cash       float64
	Bonds      []Bond
	Assets     []Asset
	NewBonds   []Term // shares that add to 1
	Trades     []Trade
	Strategies []Strategy
	Accruals   []Accrual

	InvestmentExpense, DividendPayout float64
	DeferrableShare, AvailableForSale float64 // for GAAP: of expenses on unearned premium; of bonds
}

// Path is one future. Years run from the valuation, which is year 0.
type Path struct {
	Economy    []EconomyYear
	Lines      [][]LineYear   // by line and year
	Statements [][]Statements // by strategy and year
}

// Projection is the mean of many paths, and how some figures spread over them.
type Projection struct {
	Paths      int
	Mean       Path
	Strategies []Outcomes
	// ShortRate and CombinedRatio are by year and path, and are the same for every strategy.
	ShortRate, CombinedRatio [][]float64
}

// Outcomes are one strategy's figures, path by path.
type Outcomes struct {
	Surplus, NetIncome [][]float64 // by year and path
	Yield              []float64   // of the portfolio; NaN on a path that has none
	Ruined, Overdrawn  []bool      // surplus, or cash, was negative at some projected year end
}

// simulation is a company with what is worked out once for all paths.
type simulation struct {
	*Company
	lines   []linePlan
	copula  *copula.Normal
	proxies []Bond
	place   map[proxyKey]int
	curve   []curvePoint // by whole years left, at half a year less
}

func newSimulation(c *Company) *simulation {
	m := &simulation{Company: c}
	for i := range c.Lines {
		m.lines = append(m.lines, newLinePlan(&c.Lines[i], c.Tax.DiscountRate))
	}
	if c.Correlations != nil {
		joined := copula.NewNormal(c.Correlations)
		m.copula = &joined
	}
	m.proxies, m.place = poolBonds(c)
	for _, p := range m.proxies {
		for len(m.curve) <= p.Maturity {
			m.curve = append(m.curve, c.Economy.point(float64(len(m.curve))-0.5))
		}
	}
	return m
}

// newPath gives an empty path, and where each of its figures lies, so that paths can be added up.
func (m *simulation) newPath() (p *Path, figures []*float64) {
	p = &Path{
		Economy:    make([]EconomyYear, m.Years+1),
		Lines:      grid[LineYear](len(m.Lines), m.Years+1),
		Statements: grid[Statements](len(m.Strategies), m.Years+1),
	}
	for t := range p.Economy {
		figures = append(figures, p.Economy[t].figures()...)
		for _, line := range p.Lines {
			figures = append(figures, line[t].figures()...)
		}
	}
	for _, years := range p.Statements {
		for t := range years {
			s := &years[t]
			s.Holdings = make([]Holding, bondClasses+len(m.Assets))
			s.Bonds = append(s.Bonds, m.proxies...)
			figures = append(append(append(figures, s.Income.figures()...), s.Balance.figures()...),
				s.CashFlow.figures()...)
			for i := range s.Holdings {
				figures = append(figures, s.Holdings[i].figures()...)
			}
			for i := range s.Bonds {
				if b := &s.Bonds[i]; b.Maturity > t {
					figures = append(figures, b.figures()...)
				} else {
					*b = Bond{Class: b.Class, Maturity: b.Maturity}
				}
			}
		}
	}
	return p, figures
}

func grid[T any](rows, cols int) [][]T {
	g := make([][]T, rows)
	for i := range g {
		g[i] = make([]T, cols)
	}
	return g
}

// Simulate projects every strategy along the same paths. The same seed gives the
// same figures on any number of cores. Progress may be nil.
func (c *Company) Simulate(
	ctx context.Context,
	paths int,
	seed int64,
	progress func(done, total int),
) (*Projection, error) {
	if c.Deterministic {
		paths = 1
	}
	m, byYear := newSimulation(c), func() [][]float64 { return grid[float64](c.Years+1, paths) }
	out := &Projection{Paths: paths, ShortRate: byYear(), CombinedRatio: byYear()}
	for range c.Strategies {
		out.Strategies = append(out.Strategies, Outcomes{
			Surplus:   byYear(),
			NetIncome: byYear(),
			Yield:     make([]float64, paths),
			Ruined:    make([]bool, paths),
			Overdrawn: make([]bool, paths),
		})
	}
	mean, figures := m.newPath()
	total := make([]float64, len(figures))
	simulation := random.Simulation{
		Streams:   random.New(seed, "corporate-model"),
		Draws:     paths,
		ChunkSize: 250,
		Progress:  progress,
	}
	err := random.Fold(ctx, simulation, func(chunk random.Chunk) ([]float64, error) { return m.run(chunk, out) },
		func(sums []float64) { floats.Add(total, sums) })
	if err != nil {
		return nil, err
	}
	for i, f := range figures {
		*f = total[i] / float64(paths)
	}
	out.Mean = *mean
	return out, nil
}

// run projects a chunk of paths, records their outcomes and gives the sums of their figures.
func (m *simulation) run(chunk random.Chunk, out *Projection) ([]float64, error) {
	normal := chunk.Rand.NormFloat64
	if m.Deterministic {
		normal = func() float64 { return 0 }
	}
	p, figures := m.newPath()
	sums, underwriting := make([]float64, len(figures)), make([]underwritingYear, m.Years+1)
	u := newUnderwriter(m)
	k := &bookkeeper{simulation: m, prices: grid[bondPrice](m.Years+1, len(m.proxies))}
	for n := chunk.From; n < chunk.To; n++ {
		m.Economy.generate(p.Economy, normal)
		u.project(p, underwriting, normal)
		m.priceProxies(k.prices, p.Economy)
		for s, years := range p.Statements {
			o := &out.Strategies[s]
			var err error
			if o.Yield[n], err = k.keep(&m.Strategies[s], years, p.Economy, underwriting); err != nil {
				return nil, err
			}
			for t := range years {
				b := &years[t].Balance
				o.Surplus[t][n], o.NetIncome[t][n] = b.Surplus, years[t].Income.NetIncome
				out.ShortRate[t][n] = p.Economy[t].ShortRate
				out.CombinedRatio[t][n] = years[t].Income.CombinedRatio
				rounding := 1e-12 * math.Abs(b.TotalAssets)
				o.Ruined[n] = o.Ruined[n] || t > 0 && b.Surplus < -rounding
				o.Overdrawn[n] = o.Overdrawn[n] || t > 0 && b.Cash < -rounding
			}
		}
		for i, f := range figures {
			sums[i] += *f
		}
	}
	return sums, nil
}
