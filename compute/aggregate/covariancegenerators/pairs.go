package covariancegenerators

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// rowSums are sums over rows of q, ql, ql², qΔ and qΔl.
type rowSums struct{ q, ql, qll, qd, qdl float64 }

func (s *rowSums) add(times float64, r rowSums) {
	s.q += times * r.q
	s.ql += times * r.ql
	s.qll += times * r.qll
	s.qd += times * r.qd
	s.qdl += times * r.qdl
}

// pairSums are weighted sums over pairs of 1, size x, x², the product y of the
// deviations, and xy. Gross is the weight before a row's pairs with itself were taken out.
type pairSums struct{ gross, w, x, xx, y, xy float64 }

func (s *pairSums) add(times float64, p pairSums) {
	s.gross += max(times, 0) * p.gross
	s.w += times * p.w
	s.x += times * p.x
	s.xx += times * p.xx
	s.y += times * p.y
	s.xy += times * p.xy
}

// cross returns the sums over every pair of a row from a and a row from b.
func cross(a, b rowSums) pairSums {
	return pairSums{
		gross: a.q * b.q,
		w:     a.q * b.q,
		x:     (a.ql*b.q + a.q*b.ql) / 2,
		xx:    (a.qll*b.q + 2*a.ql*b.ql + a.q*b.qll) / 4,
		y:     a.qd * b.qd,
		xy:    (a.qdl*b.qd + a.qd*b.qdl) / 2,
	}
}

// comovement returns the mean of y and its slope on x. Each is NaN if the pairs do not give it.
func (s pairSums) comovement() (generator, slope float64) {
	if s.w <= 1e-12*s.gross {
		return math.NaN(), math.NaN()
	}
	generator, size := s.y/s.w, s.x/s.w
	if spread := s.xx/s.w - size*size; spread > 1e-10 {
		return generator, (s.xy/s.w - size*generator) / spread
	}
	return generator, math.NaN()
}

// deviations is a line's rows, ready to be summed under any counts.
type deviations struct {
	layout
	rows []rowSums
	// smallness is 1/E, and squares is Δ².
	smallness, squares []float64
	// selves[c] sums company c's rows paired with themselves.
	selves []pairSums
	// byYear sums each year's rows, and within its pairs of different companies.
	byYear []rowSums
	within []pairSums
}

func newDeviations(fit LossRatioFit) *deviations {
	p := fit.layout
	d := &deviations{
		layout: p,
		selves: make([]pairSums, len(p.companies)),
		byYear: make([]rowSums, len(p.years)),
		within: make([]pairSums, len(p.years)),
	}
	// Sizes are taken from a typical one. That changes no slope, and keeps digits.
	typical := stat.GeometricMean(fit.Expected, nil)
	for cell, expected := range fit.Expected {
		q := math.Pow(expected/typical, 0.25)
		l := math.Log10(expected / typical)
		delta := fit.Deviations[cell]
		r := rowSums{q: q, ql: q * l, qll: q * l * l, qd: q * delta, qdl: q * delta * l}
		d.rows = append(d.rows, r)
		d.smallness = append(d.smallness, 1/expected)
		d.squares = append(d.squares, delta*delta)
		d.selves[p.company[cell]].add(1, cross(r, r))
		d.within[p.year[cell]].add(-1, cross(r, r))
		d.byYear[p.year[cell]].add(1, r)
	}
	for t, sums := range d.byYear {
		d.within[t].add(1, cross(sums, sums))
	}
	return d
}

// yearSums returns each year's sums, with each of the line's companies counted so many times.
func (d *deviations) yearSums(counts []float64) []rowSums {
	sums := make([]rowSums, len(d.years))
	for cell, r := range d.rows {
		if count := counts[d.company[cell]]; count > 0 {
			sums[d.year[cell]].add(count, r)
		}
	}
	return sums
}

// pairsOfCompanies never pairs a company with its own copy, which would mix variance into the generator.
func (d *deviations) pairsOfCompanies(counts []float64) (pairs pairSums) {
	for _, sums := range d.yearSums(counts) {
		pairs.add(1, cross(sums, sums))
	}
	for c, count := range counts {
		pairs.add(-count*count, d.selves[c])
	}
	return pairs
}

func weightedSum(sums []pairSums, counts []float64) (pairs pairSums) {
	for t, count := range counts {
		pairs.add(count, sums[t])
	}
	return pairs
}

// observation is a row in the fit of Δ² on 1/E, counted so many times.
type observation struct{ x, y, count float64 }

// fitVariance fits Δ² = intercept + slope/E ten times, each weighted by the one
// before. A row counts as often as counts says of its place. The sums are inline
// because every resample of a large panel repeats them.
func (d *deviations) fitVariance(counts []float64, places []int, scratch *[]observation) (intercept, slope float64) {
	rows, total, floor := (*scratch)[:0], 0.0, 0.0
	for cell, place := range places {
		if count := counts[place]; count > 0 {
			rows = append(rows, observation{x: d.smallness[cell], y: d.squares[cell], count: count})
			total += count
			floor += count * d.squares[cell]
		}
	}
	*scratch = rows
	floor = 0.1 * floor / total
	if floor < 1e-30 {
		return 0, 0
	}
	for range 10 {
		var w, x, xx, y, xy float64
		for _, r := range rows {
			fitted := intercept + slope*r.x
			if fitted < floor {
				fitted = floor
			}
			weight := r.count / (fitted * fitted)
			wx := weight * r.x
			w += weight
			x += wx
			xx += wx * r.x
			y += weight * r.y
			xy += wx * r.y
		}
		slope = 0
		if xx*w-x*x > 1e-11*xx*w {
			slope = max((xy*w-x*y)/(xx*w-x*x), 0)
		}
		intercept = (y - slope*x) / w
	}
	return intercept, slope
}
