package transform

import (
	"errors"
	"math"

	"github.com/exhibit/exhibit/compute/solve"
)

// ErrUnreachable says that no value of a parameter gives the load that was asked for.
var ErrUnreachable = errors.New("no value of the parameter gives that load")

// Calibrate finds where a price reaches its target, going out from the neutral
// parameter in growing steps. An infinite price counts as too high.
func Calibrate(neutral, extreme, target float64, price func(float64) (float64, error)) (float64, error) {
	if !(target > 0) || math.IsInf(target, 1) {
		return 0, ErrUnreachable
	}
	var failure error
	gap := func(x float64) float64 {
		p, err := price(x)
		failure = err
		if err != nil || math.IsNaN(p) {
			return math.Inf(1)
		}
		return p/target - 1
	}
	if gap(neutral) >= -1e-13 {
		return neutral, failure
	}
	for from, step := neutral, math.Copysign(1.0/64, extreme-neutral); from != extreme; step *= 2 {
		to := min(max(neutral+step, min(neutral, extreme)), max(neutral, extreme))
		if gap(to) < 0 {
			from = to
			continue
		}
		x, err := solve.Root(gap, min(from, to), max(from, to), 0)
		if err != nil || math.Abs(gap(x)) > 1e-7 { // the price jumped to infinity short of the target
			break
		}
		return x, nil
	}
	return 0, ErrUnreachable
}
