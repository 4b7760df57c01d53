package buhlmann

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/random"
)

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

type portfolio struct {
	simulatedBook
	risks   int
	streams random.Streams
}

// regress draws the book and fits the later outcome to the earlier average, keeping only
// running sums. The slope is NaN if the averages are all equal. See, if not nil, is shown each risk.
func (b simulatedBook) regress(
	ctx context.Context,
	r *rand.Rand,
	see func(kind int, earlier, later float64),
) (slope, intercept float64, err error) {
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
			n++
			sx += x
			sy += y
			sxx += x * x
			sxy += x * y
			lo = min(lo, earlier)
			hi = max(hi, earlier)
		}
	}
	if numeric.AllEqual(lo, hi) {
		return math.NaN(), math.NaN(), nil
	}
	slope = (sxy - sx*sy/n) / (sxx - sx*sx/n)
	return slope, b.center + sy/n - slope*(b.center+sx/n), nil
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

// slopes simulates the books, each on its own stream, and gives the slopes that exist.
func (p portfolio) slopes(ctx context.Context, books int, progress func(done, total int)) ([]float64, error) {
	slopes := make([]float64, books)
	err := random.Simulation{Streams: p.streams, Draws: books, ChunkSize: 1, Progress: progress}.Run(ctx,
		func(c random.Chunk) (err error) {
			slopes[c.Index], _, err = p.regress(ctx, c.Rand, nil)
			return err
		})
	return slices.DeleteFunc(slopes, math.IsNaN), err
}
