package marketequilibrium

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/exhibit/exhibit/compute/solve"
)

// ErrNoLoad says that no line has a positive risk load, so that there is no best mix.
var ErrNoLoad = errors.New("no line has a positive risk load")

// BestMix gives the expected claims by line that earn the most risk load within
// a standard deviation, and the multiplier λ: each line written has load
// λ(U + 2Vn), and no other has more. Give a line that is not open a load of 0.
func (m Market) BestMix(loads []float64, sd float64) (claims []float64, multiplier float64, err error) {
	groups := map[int][]int{}
	low, riskless := math.Inf(1), -1
	for i, l := range m {
		if loads[i] <= 0 {
			continue
		}
		low = min(low, l.ProcessVariance/loads[i])
		if l.ParameterVariance() > 0 {
			groups[l.Group] = append(groups[l.Group], i)
		} else if riskless < 0 || loads[i]*m[riskless].ProcessVariance > loads[riskless]*l.ProcessVariance {
			riskless = i
		}
	}
	if math.IsInf(low, 1) {
		return nil, 0, ErrNoLoad
	}
	// at solves for t = 1/λ. The variance rises with t, sometimes by a jump.
	at := func(t float64) []float64 {
		n := make([]float64, len(m))
		for _, lines := range groups {
			m.bestInGroup(lines, loads, t, n)
		}
		if riskless >= 0 && t*loads[riskless] > m[riskless].ProcessVariance {
			n[riskless] = 2 * sd * sd / m[riskless].ProcessVariance
		}
		return n
	}
	excess := func(n []float64) float64 {
		u, v := m.Variance(n)
		return (u+v)/(sd*sd) - 1
	}
	low, high := low*(1-1e-12), max(2*low, 1e-300)
	for ; excess(at(high)) < 0 && !math.IsInf(high, 1); high *= 2 {
		low = high
	}
	for high-low > 1e-12*high {
		if middle := (low + high) / 2; excess(at(middle)) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	under, over := at(low), at(high)
	blend := func(share float64) []float64 {
		n := make([]float64, len(m))
		for i := range n {
			n[i] = under[i] + share*(over[i]-under[i])
		}
		return n
	}
	share, err := solve.Root(func(share float64) float64 { return excess(blend(share)) }, 0, 1, 0)
	return blend(share), 2 / (low + high), err
}

// bestInGroup minimizes n·V·n + (U - t·R)·n over n ≥ 0 by an active set. V has
// rank 3 or less, so at most three lines are written. A line enters along the
// direction that keeps the others' gradients at 0, and may push one of them out.
func (m Market) bestInGroup(lines []int, loads []float64, t float64, n []float64) {
	var active []int
	gradient := func(j int) float64 {
		var total r3.Vec
		for _, i := range active {
			total = r3.Add(total, r3.Scale(n[i], m[i].loading))
		}
		return m[j].ProcessVariance - t*loads[j] + 2*r3.Dot(m[j].loading, r3.Add(total, r3.Scale(n[j], m[j].loading)))
	}
	for range 20 * len(lines) { // each pass lowers the objective; the bound only guards against rounding
		enter, steepest := -1, -1e-13
		for _, j := range lines {
			if n[j] == 0 {
				if slope := gradient(j) / (t * loads[j]); slope < steepest {
					enter, steepest = j, slope
				}
			}
		}
		if enter < 0 {
			return
		}
		for {
			weights, rest := m.project(active, enter)
			step, leave := max(-gradient(enter), 0)/(2*r3.Norm2(rest)), -1
			if r3.Norm2(rest) <= 1e-22*m[enter].ParameterVariance() {
				step = math.Inf(1)
			}
			for k, i := range active {
				if weights[k] > 0 && n[i]/weights[k] < step {
					step = n[i] / weights[k]
					leave = k
				}
			}
			if math.IsInf(step, 1) {
				return
			}
			n[enter] += step
			for k, i := range active {
				n[i] = max(n[i]-step*weights[k], 0)
			}
			if leave < 0 {
				break
			}
			n[active[leave]] = 0
			active = slices.Delete(active, leave, leave+1)
		}
		active = append(slices.DeleteFunc(active, func(i int) bool { return n[i] == 0 }), enter)
	}
}

// project writes line j's loading as a weighted sum of the active lines', plus a rest at right angles to them
// (Gram-Schmidt).
func (m Market) project(active []int, j int) (weights []float64, rest r3.Vec) {
	if len(active) == 0 {
		return nil, m[j].loading
	}
	last := len(active) - 1
	lastWeights, lastRest := m.project(active[:last], active[last])
	weights, rest = m.project(active[:last], j)
	w := r3.Dot(rest, lastRest) / r3.Norm2(lastRest)
	for k := range weights {
		weights[k] -= w * lastWeights[k]
	}
	return append(weights, w), r3.Sub(rest, r3.Scale(w, lastRest))
}
