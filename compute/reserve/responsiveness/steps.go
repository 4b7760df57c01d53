package responsiveness

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

// line is one segment's triangles of loss-sensitive contracts.
type line struct {
	*development.Series
	losses, bulk, earned, accrued *development.Grid
	withBulk                      bool // the losses as typed hold the bulk reserves
	fromAge, lag                  int
	adverse                       compute.Entry
}

// basis sets one measure of premium against one of losses. Both are columns of the table amounts.
type basis struct{ losses, premium, label string }

var (
	incurredBasis = basis{losses: "incurred", premium: "earned", label: "Incurred and earned"}
	reportedBasis = basis{losses: "reported", premium: "billed", label: "Reported and billed"}
)

func (b basis) word() compute.Value { return compute.Word(b.losses, b.label) }

// better is the reported basis where there is one: with adequate reserves, changes in incurred losses are only noise.
func (l *line) better() basis {
	if l.bulk != nil || l.accrued != nil {
		return reportedBasis
	}
	return incurredBasis
}

func (l *line) bases() []basis { return slices.Compact([]basis{incurredBasis, l.better()}) }

// amounts gives a period's losses and premium at an age on a basis, or NaN. An absent triangle of reserves is 0.
func (l *line) amounts(b basis, origin string, age int) (loss, premium float64) {
	reserve := func(g *development.Grid) float64 {
		if g == nil {
			return 0
		}
		return g.At(origin, age).Float()
	}
	loss, premium = l.losses.At(origin, age).Float(), l.earned.At(origin, age).Float()
	if b == incurredBasis && !l.withBulk {
		loss += reserve(l.bulk)
	}
	if b == reportedBasis && l.withBulk {
		loss -= reserve(l.bulk)
	}
	if b == reportedBasis {
		premium -= reserve(l.accrued)
	}
	return loss, premium
}

// step is the movement of a period's losses between two ages, and of its premium a lag later.
type step struct {
	basis         basis
	lag           int
	origin        string
	from, to      int
	loss, premium float64
}

func (l *line) steps(b basis, lag int) []step {
	change := func(origin string, from, to int) (loss, premium float64) {
		lossBefore, premiumBefore := l.amounts(b, origin, from)
		loss, premium = l.amounts(b, origin, to)
		// Losses net of reserves that did not move may differ by rounding alone.
		if math.Abs(loss-lossBefore) <= 1e-13*math.Abs(loss) {
			return 0, premium - premiumBefore
		}
		return loss - lossBefore, premium - premiumBefore
	}
	var steps []step
	for _, origin := range l.losses.Names {
		for k, to := range l.losses.Ages[1:] {
			s := step{basis: b, lag: lag, origin: origin, from: l.losses.Ages[k], to: to}
			s.loss, _ = change(origin, s.from, to)
			_, s.premium = change(origin, s.from+lag, to+lag)
			if s.from >= l.fromAge && !math.IsNaN(s.loss+s.premium) {
				steps = append(steps, s)
			}
		}
	}
	return steps
}

// pool is some of a line's steps on one basis and lag: all of them, or those that end at one age.
type pool struct {
	Pooled
	line     *line
	basis    basis
	lag, age int
}

// of gives the pool with the figures of some steps.
func (p pool) of(steps []step) pool {
	losses, premiums := make([]float64, len(steps)), make([]float64, len(steps))
	for i, s := range steps {
		losses[i], premiums[i] = s.loss, s.premium
	}
	p.Pooled = PoolChanges(losses, premiums)
	return p
}

func (p pool) isNegative() bool { return p.Slope < -1e-9 || p.Weighted < 0 || p.Simple < 0 }
