package copulaaggregation

import (
	"context"
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/compute/sample"
)

// Options steer [Portfolio.Simulate].
type Options struct {
	// Copulas are simulated in this order. Independent and comonotonic are added if absent.
	Copulas []Family
	// Level is the probability beyond which contributions are taken.
	Level  float64
	Trials int
	Seed   int64
	// Progress, if set, is told how many trials are done.
	Progress func(done, total int)
}

// Estimate is a figure with its standard error, which is 0 if it is exact.
type Estimate struct{ Value, StandardError float64 }

// Simulation is a portfolio's total under each copula.
type Simulation struct {
	Copulas []CopulaTotal
	// Draws holds each risk's losses in the first copula's first trials, at most 100,000.
	Draws [][]float64
	// Pearson and Spearman are the correlations in Draws.
	Pearson, PearsonSE, Spearman *mat.SymDense

	profiles []profile
}

// Attainable returns the bounds on the correlation of two risks.
func (s *Simulation) Attainable(i, j int) Attainable { return s.profiles[i].attainable(s.profiles[j]) }

// CopulaTotal is the total under one copula.
type CopulaTotal struct {
	Family Family
	// Kendall is the average τ, and Theta the family's parameter if it has just one.
	Kendall, Theta float64
	Totals         *sample.Sample
	// Contributions are the risks' means over the worst trials. They add to the TVaR.
	Contributions []Estimate

	risks []Risk
}

func sumOver(risks []Risk, measure func(dist.Distribution) float64) (sum float64) {
	for _, r := range risks {
		sum += measure(r.Distribution)
	}
	return sum
}

// Mean returns the exact mean.
func (c CopulaTotal) Mean() float64 { return sumOver(c.risks, dist.Mean) }

// SD returns the standard deviation: exact under independence, and NaN if a risk's is infinite.
func (c CopulaTotal) SD() Estimate {
	variance := sumOver(c.risks, dist.Variance)
	switch {
	case math.IsInf(variance, 1):
		return Estimate{Value: math.NaN(), StandardError: math.NaN()}
	case c.Family == IndependentCopula:
		return Estimate{Value: math.Sqrt(variance)}
	}
	return Estimate{Value: c.Totals.SD(), StandardError: c.Totals.SDSE()}
}

// VaR returns the p quantile. The comonotonic one is exact: the risks' own, added up.
func (c CopulaTotal) VaR(p float64) Estimate {
	if c.Family == ComonotonicCopula {
		return Estimate{Value: sumOver(c.risks, func(d dist.Distribution) float64 { return d.Quantile(p) })}
	}
	return Estimate{Value: c.Totals.Quantile(p), StandardError: c.Totals.QuantileSE(p)}
}

// TVaR returns the mean of the worst 1 - p of outcomes. The comonotonic one is exact.
func (c CopulaTotal) TVaR(p float64) Estimate {
	if c.Family == ComonotonicCopula {
		return Estimate{Value: sumOver(c.risks, func(d dist.Distribution) float64 { return dist.TVaR(d, p) })}
	}
	return Estimate{Value: c.Totals.TVaR(p), StandardError: c.Totals.TVaRSE(p)}
}

// simulator draws a portfolio's trials.
type simulator struct {
	Portfolio
	Options
	fits      []fitted
	quantiles []*copula.Quantiles
}

func (p Portfolio) newSimulator(opt Options) (*simulator, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if !(opt.Level > 0 && opt.Level < 1) || opt.Trials < 100 {
		return nil, errors.New("the level must be between 0 and 1, and the trials at least 100")
	}
	s := &simulator{Portfolio: p, Options: opt}
	for _, family := range slices.Concat(opt.Copulas, []Family{IndependentCopula, ComonotonicCopula}) {
		if slices.ContainsFunc(s.fits, func(f fitted) bool { return f.family == family }) {
			continue
		}
		f, err := p.fit(family)
		if err != nil {
			return nil, err
		}
		s.fits = append(s.fits, f)
	}
	return s, nil
}

// Simulate draws the portfolio's total under each copula, after Wang (1998). A
// seed gives the same figures on any number of cores.
func (p Portfolio) Simulate(ctx context.Context, opt Options) (*Simulation, error) {
	s, err := p.newSimulator(opt)
	if err != nil {
		return nil, err
	}
	k := len(p.Risks)
	result := &Simulation{Draws: make([][]float64, k), profiles: make([]profile, k)}
	s.quantiles = make([]*copula.Quantiles, k)
	err = parallel.For(ctx, k, func(j int) error {
		s.quantiles[j] = copula.Tabulate(p.Risks[j].Distribution)
		result.profiles[j] = newProfile(p.Risks[j].Distribution, s.quantiles[j])
		result.Draws[j] = make([]float64, min(opt.Trials, 100_000, max(20_000_000/k, 100)))
		return nil
	})
	if err != nil {
		return nil, err
	}
	keep := result.Draws
	for n := range s.fits {
		total, err := s.total(ctx, n, keep)
		if err != nil {
			return nil, err
		}
		result.Copulas = append(result.Copulas, total)
		keep = nil
	}
	return result, result.correlate(ctx)
}

func (s *simulator) simulation(f fitted) random.Simulation {
	return random.Simulation{Streams: random.New(s.Seed, "copula-aggregation").Named(string(f.family)), Draws: s.Trials}
}

// scores yields the normal scores of a chunk's wanted trials. Each trial has a
// generator of its own, so that a second pass can repeat just the worst ones.
func (s *simulator) scores(f fitted, c random.Chunk, wanted func(trial int) bool) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		source, scores := &rand.PCG{}, make([]float64, len(s.Risks))
		r := rand.New(source)
		for trial := c.From; trial < c.To; trial++ {
			source.Seed(c.Rand.Uint64(), c.Rand.Uint64())
			if wanted != nil && !wanted(trial) {
				continue
			}
			s.draw(f, r, scores)
			if !yield(trial, scores) {
				return
			}
		}
	}
}

// total simulates one copula, and fills keep with its first trials' losses.
func (s *simulator) total(ctx context.Context, n int, keep [][]float64) (CopulaTotal, error) {
	f, totals := s.fits[n], make([]float64, s.Trials)
	run := s.simulation(f)
	if s.Progress != nil {
		run.Progress = func(done, all int) { s.Progress(n*all+done, len(s.fits)*all) }
	}
	err := run.Run(ctx, func(c random.Chunk) error {
		// Trials wait in a block, so that one risk's table stays in the cache for many of them.
		const block = 128
		waiting := make([][block]float64, len(s.Risks))
		for trial, scores := range s.scores(f, c, nil) {
			place := (trial - c.From) % block
			for j, z := range scores {
				waiting[j][place] = z
			}
			if place < block-1 && trial < c.To-1 {
				continue
			}
			first := trial - place
			for j := range waiting {
				losses := waiting[j][:place+1]
				s.quantiles[j].Apply(losses)
				floats.Add(totals[first:trial+1], losses)
				if keep != nil && first < len(keep[j]) {
					copy(keep[j][first:], losses)
				}
			}
		}
		return nil
	})
	if err != nil {
		return CopulaTotal{}, err
	}
	result := CopulaTotal{Family: f.family, Kendall: f.kendall, Theta: f.theta, risks: s.Risks}
	result.Totals, err = sample.New(totals)
	if err != nil {
		return CopulaTotal{}, err
	}
	result.Contributions, err = s.contributions(ctx, f, totals, result.Totals)
	return result, err
}

// correlate measures the draws. Pearson's error depends on the risks' tails, so
// it comes from the spread among ten batches.
func (s *Simulation) correlate(ctx context.Context) (err error) {
	s.Pearson, err = rank.PearsonMatrix(ctx, s.Draws)
	if err != nil {
		return err
	}
	s.Spearman, err = rank.SpearmanMatrix(ctx, s.Draws)
	if err != nil {
		return err
	}
	const batches = 10
	k, size := len(s.Draws), len(s.Draws[0])/batches
	squares, batch := make([]float64, k*k), make([][]float64, k)
	for b := range batches {
		for j, draws := range s.Draws {
			batch[j] = draws[b*size : (b+1)*size]
		}
		m, err := rank.PearsonMatrix(ctx, batch)
		if err != nil {
			return err
		}
		gaps := m.RawSymmetric().Data
		floats.Sub(gaps, s.Pearson.RawSymmetric().Data)
		floats.Mul(gaps, gaps)
		floats.Add(squares, gaps)
	}
	for i, sum := range squares {
		squares[i] = math.Sqrt(sum / (batches * (batches - 1)))
	}
	s.PearsonSE = mat.NewSymDense(k, squares)
	return nil
}
