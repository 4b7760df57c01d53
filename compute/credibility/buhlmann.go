package credibility

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/dist"
)

// RiskType is a kind of insured: its share of the class, and the mean and variance of its yearly outcome.
type RiskType struct{ Share, Mean, Variance float64 }

// Buhlmann holds the structure of a class of risks.
type Buhlmann struct {
	Mean float64
	EPV  float64 // the expected process variance
	VHM  float64 // the variance of the hypothetical means
}

// NewBuhlmann weighs the types by their shares, which need not add to 1.
func NewBuhlmann(types []RiskType) (Buhlmann, error) {
	var shares, means, variances []float64
	for _, t := range types {
		if t.Share > 0 {
			shares, means, variances = append(shares, t.Share), append(means, t.Mean), append(variances, t.Variance)
		}
	}
	if len(shares) < 2 {
		return Buhlmann{}, errors.New("it takes at least two types with a share above 0 for experience to tell anything; add a type")
	}
	if allEqual(means) {
		return Buhlmann{}, errors.New("the types all have one mean, so experience tells nothing; give them different means")
	}
	mean, vhm := stat.PopMeanVariance(means, shares)
	return Buhlmann{Mean: mean, EPV: stat.Mean(variances, shares), VHM: vhm}, nil
}

// K is the number of years that is 50% credible.
func (b Buhlmann) K() float64 { return b.EPV / b.VHM }

// Credibility gives n / (n + K) for n years.
func (b Buhlmann) Credibility(years float64) float64 { return years / (years + b.K()) }

// SquaredError gives the expected squared error against next year's outcome when some years get a weight.
func (b Buhlmann) SquaredError(years, weight float64) float64 {
	return b.VHM*square(1-weight) + b.EPV*(1+square(weight)/years)
}

// ClaimProcess is a year's claims: a count and, unless the count itself is the outcome, their size.
type ClaimProcess struct {
	Frequency dist.Distribution
	Severity  dist.Distribution // nil counts each claim as 1
	Limit     float64           // on each claim; +Inf for none
}

// SeverityMoments gives the first two moments of a capped claim.
func (p ClaimProcess) SeverityMoments() (first, second float64) {
	if p.Severity == nil {
		return 1, 1
	}
	return p.Severity.LimitedMoment(1, p.Limit), p.Severity.LimitedMoment(2, p.Limit)
}

// Moments gives the mean and variance of a year's outcome.
func (p ClaimProcess) Moments() (mean, variance float64) {
	s1, s2 := p.SeverityMoments()
	n := dist.Mean(p.Frequency)
	return n * s1, n*max(0, s2-s1*s1) + dist.Variance(p.Frequency)*s1*s1
}

func (p ClaimProcess) draw(r *rand.Rand) float64 {
	count := p.Frequency.Rand(r)
	if p.Severity == nil {
		return count
	}
	total := 0.0
	for range int(count) {
		total += min(p.Severity.Rand(r), p.Limit)
	}
	return total
}

// simulatedBook is a fixed number of risks of each type, seen for some earlier years and one later one.
type simulatedBook struct {
	processes []ClaimProcess
	counts    []int
	years     int
	center    float64 // near the mean outcome, so that the running sums keep their digits
}

// typeCounts shares out risks by rounding the cumulative shares, halves up.
func typeCounts(types []RiskType, risks int) []int {
	counts := make([]int, len(types))
	cumulative, placed := 0.0, 0
	for i, t := range types {
		cumulative += t.Share
		counts[i] = int(math.Floor(cumulative*float64(risks)*(1+1e-13)+0.5)) - placed
		placed += counts[i]
	}
	return counts
}

// regress draws the book and fits the later outcome to the earlier average, keeping only
// running sums. The slope is NaN if the averages are all equal. See, if not nil, is shown each risk.
func (b simulatedBook) regress(ctx context.Context, r *rand.Rand, see func(kind int, earlier, later float64)) (slope, intercept float64, err error) {
	var n, sx, sy, sxx, sxy float64
	lo, hi := math.Inf(1), math.Inf(-1)
	for kind, p := range b.processes {
		for risk := range b.counts[kind] {
			if risk%1024 == 0 && ctx.Err() != nil {
				return 0, 0, ctx.Err()
			}
			earlier := 0.0
			for range b.years {
				earlier += p.draw(r)
			}
			earlier /= float64(b.years)
			later := p.draw(r)
			if see != nil {
				see(kind, earlier, later)
			}
			x, y := earlier-b.center, later-b.center
			n, sx, sy, sxx, sxy, lo, hi = n+1, sx+x, sy+y, sxx+x*x, sxy+x*y, min(lo, earlier), max(hi, earlier)
		}
	}
	if allEqual([]float64{lo, hi}) {
		return math.NaN(), math.NaN(), nil
	}
	slope = (sxy - sx*sy/n) / (sxx - sx*sx/n)
	return slope, b.center + sy/n - slope*(b.center+sx/n), nil
}
