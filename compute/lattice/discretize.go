package lattice

import "math"

// Survivals is a claim on a grid: entry j is the chance that it exceeds point
// j. Entries past the end are 0, unless the grid ends first; probability past
// the grid is then left off, never piled on the last point.
type Survivals []float64

// Masses returns the probability at each point, on a grid of that many points.
func (s Survivals) Masses(points int) []float64 {
	masses, previous := make([]float64, min(len(s)+1, points)), 1.0
	for j := range masses {
		current := 0.0
		if j < len(s) {
			current = s[j]
		}
		masses[j], previous = previous-current, current
	}
	return masses
}

// MatchMean discretizes the payment so as to keep its mean: entry j is the mean
// of the survival function from point j to point j + 1.
func (p Payment) MatchMean(g Grid) Survivals {
	h := g.Span
	offset := math.Sqrt(0.15)
	return p.discretize(g,
		func(j float64) float64 { return p.LayerMean(j*h, h) / h },
		// Three-point Gauss-Legendre, which does not lose digits to a difference.
		func(j float64) float64 {
			return (8*p.Survival((j+0.5)*h) + 5*(p.Survival((j+0.5-offset)*h)+p.Survival((j+0.5+offset)*h))) / 18
		})
}

// Round discretizes the payment by moving it to the nearest point.
func (p Payment) Round(g Grid) Survivals {
	middle := func(j float64) float64 { return p.Survival((j + 0.5) * g.Span) }
	return p.discretize(g, middle, middle)
}

// discretize fills each entry with exact(j), or from a polynomial through values
// of smooth, which is the same wherever the survival function has no kink.
func (p Payment) discretize(g Grid, exact, smooth func(j float64) float64) Survivals {
	negligible := 1e-19 * p.Survival(0)
	points := int(min(math.Ceil(p.Max()/g.Span), float64(g.Points)))
	for points > 1 && p.Survival(float64(points/2)*g.Span) <= negligible*1e-6 {
		points /= 2
	}
	s := make(Survivals, points)
	var fill func(from, to int)
	fill = func(from, to int) {
		first, last := p.Survival(float64(from)*g.Span), p.Survival(float64(to)*g.Span)
		switch {
		case first-last <= negligible*1e-6:
			for j := from; j < to; j++ {
				s[j] = last
			}
		case to-from <= 16:
			for j := from; j < to; j++ {
				s[j] = exact(float64(j))
			}
		case !interpolate(s[from:to], float64(from), smooth, first, last, negligible):
			fill(from, (from+to)/2)
			fill((from+to)/2, to)
		}
	}
	fill(0, points)
	return s
}

// interpolate fills dst with f(start), f(start + 1), … from a polynomial of
// degree 7, if that meets f at both ends to 11 digits. The survival function is
// first before the stretch and last after it.
func interpolate(dst []float64, start float64, f func(float64) float64, first, last, negligible float64) bool {
	const terms = 8
	width := float64(len(dst) - 1)
	var nodes, c [terms]float64
	for i := range nodes {
		nodes[i] = width * (1 - math.Cos(math.Pi*(float64(i)+0.5)/terms)) / 2
		c[i] = f(start + nodes[i])
	}
	for order := 1; order < terms; order++ {
		for i := terms - 1; i >= order; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	at := func(x float64) float64 {
		sum := c[terms-1]
		for i := terms - 2; i >= 0; i-- {
			sum = sum*(x-nodes[i]) + c[i]
		}
		return sum
	}
	allowed := 1e-11*last + negligible
	if math.Abs(at(0)-f(start)) > allowed || math.Abs(at(width)-f(start+width)) > allowed {
		return false
	}
	// f may step over a jump in the outer part of the first or last cell. The
	// polynomial then misses the survival function at the stretch's very ends by
	// more than its bend explains.
	for _, end := range [][2]float64{{-0.5, first}, {width + 0.5, last}} {
		x := end[0]
		if math.Abs(at(x)-end[1]) > 4*allowed+math.Abs(at(x-1)-2*at(x)+at(x+1))/12 {
			return false
		}
	}
	for j := range dst {
		dst[j] = at(float64(j))
	}
	return true
}
