package covariancegenerators

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/regress"
)

// manyCompanies is the number from which a pair of lines takes its companies'
// counts from one draw of all the companies, which every such pair shares. The
// estimates are ratios, so it hardly matters that the counts' total then varies.
const manyCompanies = 100

// linePairing is what two lines have in common.
type linePairing struct {
	a, b *deviations
	// shared lists the places in a and in b of each year that both have.
	shared [][2]int
	// byYear has the pairs of each year that either has: the shared years first.
	byYear []pairSums
	// companies counts those in either line, a's first. placeOfB numbers b's among them.
	companies int
	placeOfB  []int
}

func newLinePairing(a, b *deviations) linePairing {
	p := linePairing{a: a, b: b, companies: len(a.companies)}
	for t, year := range a.years {
		if s, found := slices.BinarySearch(b.years, year); found {
			p.shared = append(p.shared, [2]int{t, s})
			p.byYear = append(p.byYear, cross(a.byYear[t], b.byYear[s]))
		}
	}
	p.byYear = append(p.byYear, make([]pairSums, len(a.years)+len(b.years)-2*len(p.shared))...)
	places := map[int]int{}
	for place, company := range a.companies {
		places[company] = place
	}
	for _, company := range b.companies {
		place, found := places[company]
		if !found {
			place = p.companies
			p.companies++
		}
		p.placeOfB = append(p.placeOfB, place)
	}
	return p
}

func (p linePairing) pairs(a, b []rowSums) (pairs pairSums) {
	for _, t := range p.shared {
		pairs.add(1, cross(a[t[0]], b[t[1]]))
	}
	return pairs
}

// resample draws n things from n with replacement, and counts each.
func resample(r *rand.Rand, n int) []float64 {
	counts := make([]float64, n)
	for range n {
		counts[r.IntN(n)]++
	}
	return counts
}

// scatter accumulates the spread of one estimate over the resamples that give it.
type scatter struct{ n, sum, squares float64 }

// add takes the gap from the estimate itself, so that the squares do not cancel.
func (s *scatter) add(gap float64) {
	if !math.IsNaN(gap) {
		s.n++
		s.sum += gap
		s.squares += gap * gap
	}
}

func (s scatter) sd() float64 { return math.Sqrt(max(s.squares/s.n-s.sum*s.sum/(s.n*s.n), 0)) }

// resampler repeats the estimates, holding the deviations fixed. Estimates are
// listed as the generator, slope and intercept of each line, and then the
// generator and slope of each pair.
type resampler struct {
	lines     []*deviations
	pairings  []linePairing
	pairs     []LinePair
	companies int
}

func appendLine(estimates []float64, pairs pairSums, intercept float64) []float64 {
	generator, slope := pairs.comovement()
	if math.IsNaN(generator) {
		intercept = math.NaN()
	}
	return append(estimates, generator, slope, intercept)
}

func appendPair(estimates []float64, pairs pairSums) []float64 {
	generator, slope := pairs.comovement()
	return append(estimates, generator, slope)
}

func (s resampler) overYears(r *rand.Rand, scratch *[]observation) (estimates []float64) {
	for _, d := range s.lines {
		counts := resample(r, len(d.years))
		intercept, _ := d.fitVariance(counts, d.year, scratch)
		estimates = appendLine(estimates, weightedSum(d.within, counts), intercept)
	}
	for _, p := range s.pairings {
		estimates = appendPair(estimates, weightedSum(p.byYear, resample(r, len(p.byYear))))
	}
	return estimates
}

func (s resampler) overCompanies(r *rand.Rand, scratch *[]observation) (estimates []float64) {
	all := resample(r, s.companies)
	common := make([][]rowSums, len(s.lines))
	for i, d := range s.lines {
		counts := resample(r, len(d.companies))
		intercept, _ := d.fitVariance(counts, d.company, scratch)
		estimates = appendLine(estimates, d.pairsOfCompanies(counts), intercept)
		common[i] = d.yearSums(valuesAt(all, d.companies))
	}
	for n, p := range s.pairings {
		a, b := common[s.pairs[n].First], common[s.pairs[n].Second]
		if p.companies < min(manyCompanies, s.companies) {
			counts := resample(r, p.companies)
			a = p.a.yearSums(counts)
			b = p.b.yearSums(valuesAt(counts, p.placeOfB))
		}
		estimates = appendPair(estimates, p.pairs(a, b))
	}
	return estimates
}

// estimate fills in every estimate and its two standard errors.
func (g *Generators) estimate(ctx context.Context, lines []*deviations, opt Options) error {
	s := resampler{lines: lines, pairs: g.Pairs}
	var targets []*Resampled
	for i, d := range lines {
		l, once := &g.Lines[i], regress.Ones(len(d.years))
		l.Generator.Value, l.SizeSlope.Value = weightedSum(d.within, once).comovement()
		l.Intercept.Value, l.SeverityTerm = d.fitVariance(once, d.year, new([]observation))
		targets = append(targets, &l.Generator, &l.SizeSlope, &l.Intercept)
		s.companies = max(s.companies, slices.Max(d.companies)+1)
	}
	for n := range g.Pairs {
		p := &g.Pairs[n]
		pairing := newLinePairing(lines[p.First], lines[p.Second])
		p.Generator.Value, p.SizeSlope.Value = pairing.pairs(pairing.a.byYear, pairing.b.byYear).comovement()
		targets = append(targets, &p.Generator, &p.SizeSlope)
		s.pairings = append(s.pairings, pairing)
	}
	years := make([]scatter, len(targets))
	companies := make([]scatter, len(targets))
	simulation := random.Simulation{
		Streams:   random.New(opt.Seed, "covariance-generators"),
		Draws:     opt.Resamples,
		ChunkSize: 10,
		Progress:  opt.Progress,
	}
	err := random.Fold(ctx, simulation, func(c random.Chunk) (draws [][2][]float64, _ error) {
		var scratch []observation
		for range c.To - c.From {
			draws = append(draws, [2][]float64{s.overYears(c.Rand, &scratch), s.overCompanies(c.Rand, &scratch)})
		}
		return draws, nil
	}, func(draws [][2][]float64) {
		for _, draw := range draws {
			for i, target := range targets {
				years[i].add(draw[0][i] - target.Value)
				companies[i].add(draw[1][i] - target.Value)
			}
		}
	})
	for i, target := range targets {
		target.YearsSE = years[i].sd()
		target.CompaniesSE = companies[i].sd()
	}
	return err
}
