package dist

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/random"
)

// Constant is an amount that is certain.
type Constant struct{ Value float64 }

func (Constant) variance() float64 { return 0 }

// Survival implements [Distribution].
func (d Constant) Survival(x float64) float64 {
	if x < d.Value {
		return 1
	}
	return 0
}

// Quantile implements [Distribution].
func (d Constant) Quantile(float64) float64 { return d.Value }

// Isf implements [Distribution].
func (d Constant) Isf(float64) float64 { return d.Value }

// Rand implements [Distribution].
func (d Constant) Rand(*rand.Rand) float64 { return d.Value }

// Moment implements [Distribution].
func (d Constant) Moment(k int) float64 { return power(d.Value, k) }

// LimitedMoment implements [Distribution].
func (d Constant) LimitedMoment(k int, u float64) float64 { return power(min(d.Value, u), k) }

// Support implements [Distribution].
func (d Constant) Support() (lo, hi float64) { return d.Value, d.Value }

func (d Constant) String() string { return text("constant(value=%s)", d.Value) }

// Table is a distribution on a list of values. Its operations search running
// sums, so it serves for millions of values.
type Table struct {
	name    string
	values  []float64 // distinct and rising
	weights []float64
	// tail[i] is the weight of values[i:]; tail[0] is the total.
	tail []float64
	// below[k-1][i] is the sum of weight·value^k over values[:i].
	below [3][]float64
}

// NewTable returns the distribution that gives each value a probability in
// proportion to its weight. Values may repeat and come in any order.
func NewTable(values, weights []float64) (*Table, error) {
	if len(values) != len(weights) {
		return nil, fmt.Errorf("there are %d values but %d probabilities; give one for each value", len(values), len(weights))
	}
	type atom struct{ value, weight float64 }
	var atoms []atom
	for i, w := range weights {
		switch {
		case !numeric.Finite(values[i]) || !numeric.Finite(w):
			return nil, errors.New("a value or probability is not a finite number; correct it")
		case w < 0:
			return nil, fmt.Errorf("the probability %s is negative; enter 0 or more", number(w))
		case w > 0:
			atoms = append(atoms, atom{values[i], w})
		}
	}
	if len(atoms) == 0 {
		return nil, errors.New("no value has a probability above 0; add one")
	}
	slices.SortStableFunc(atoms, func(a, b atom) int { return cmp.Compare(a.value, b.value) })
	t := &Table{name: fmt.Sprintf("table(%d values)", len(atoms))}
	for _, a := range atoms {
		t.add(a.value, a.weight)
	}
	t.accumulate()
	return t, nil
}

// Empirical returns the distribution in which each of the values is equally
// likely. It leaves the list as it is. An empty list gives the constant 0.
func Empirical(values []float64) Distribution {
	if len(values) == 0 {
		return Constant{}
	}
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	// Merging repeats never writes ahead of the reading, so it can reuse sorted.
	t := &Table{
		name:    fmt.Sprintf("%d equally likely values", len(values)),
		values:  sorted[:0],
		weights: make([]float64, 0, len(values)),
	}
	for _, v := range sorted {
		t.add(v, 1)
	}
	t.accumulate()
	return t
}

func (t *Table) add(value, weight float64) {
	if last := len(t.values) - 1; last >= 0 && t.values[last] == value {
		t.weights[last] += weight
		return
	}
	t.values, t.weights = append(t.values, value), append(t.weights, weight)
}

func (t *Table) accumulate() {
	n := len(t.values)
	t.tail = make([]float64, n+1)
	for i := n - 1; i >= 0; i-- {
		t.tail[i] = t.tail[i+1] + t.weights[i]
	}
	for k := range t.below {
		sums := make([]float64, n+1)
		for i, v := range t.values {
			sums[i+1] = sums[i] + t.weights[i]*power(v, k+1)
		}
		t.below[k] = sums
	}
}

// upTo counts the values at or below x.
func (t *Table) upTo(x float64) int {
	return sort.Search(len(t.values), func(i int) bool { return t.values[i] > x })
}

func (t *Table) variance() float64 {
	mean, sum := t.Moment(1), 0.0
	for i, v := range t.values {
		sum += t.weights[i] * (v - mean) * (v - mean)
	}
	return sum / t.tail[0]
}

// Survival implements [Distribution].
func (t *Table) Survival(x float64) float64 { return t.tail[t.upTo(x)] / t.tail[0] }

// Quantile implements [Distribution].
func (t *Table) Quantile(p float64) float64 { return t.Isf(complement(p)) }

// Isf implements [Distribution].
func (t *Table) Isf(q float64) float64 {
	most := q * (1 + roundingSlack) * t.tail[0]
	return t.values[sort.Search(len(t.values)-1, func(i int) bool { return t.tail[i+1] <= most })]
}

// Rand implements [Distribution].
func (t *Table) Rand(r *rand.Rand) float64 { return t.Isf(random.Uniform(r)) }

// Moment implements [Distribution].
func (t *Table) Moment(k int) float64 { return t.LimitedMoment(k, inf) }

// LimitedMoment implements [Distribution].
func (t *Table) LimitedMoment(k int, u float64) float64 {
	if k < 1 || k > len(t.below) {
		return math.NaN()
	}
	i := t.upTo(u)
	sum := t.below[k-1][i]
	if i < len(t.values) {
		sum += t.tail[i] * power(u, k)
	}
	return sum / t.tail[0]
}

// Support implements [Distribution].
func (t *Table) Support() (lo, hi float64) { return t.values[0], t.values[len(t.values)-1] }

func (t *Table) String() string { return t.name }

// roundingSlack is the relative error forgiven when a probability is matched
// against a step, so that 0.1 + 0.2 reaches a level of 0.3 and no further.
const roundingSlack = 1e-13

// complement returns 1 - p, raised by the most that rounding p can have cost.
func complement(p float64) float64 {
	if p >= 1 {
		return 0
	}
	return 1 - p + 0x1p-53
}

// Atoms returns the rising values that d takes and their probabilities, if d
// is discrete. An unbounded count is cut where its tail is under 1e-300.
func Atoms(d Distribution) (values, probabilities []float64, ok bool) {
	switch d := d.(type) {
	case Constant:
		return []float64{d.Value}, []float64{1}, true
	case *Table:
		probabilities = make([]float64, len(d.weights))
		for i, w := range d.weights {
			probabilities[i] = w / d.tail[0]
		}
		return slices.Clone(d.values), probabilities, true
	case Mixture:
		return d.atoms()
	case Count:
		// The lower tail of every count family is lighter than a normal's.
		first := max(math.Floor(Mean(d)-40*SD(d)), 0)
		for n, last := first, d.Isf(1e-300); n <= last; n++ {
			if p := d.Probability(int(n)); p > 0 {
				values, probabilities = append(values, n), append(probabilities, p)
			}
		}
		return values, probabilities, true
	}
	return nil, nil, false
}

// Discrete reports whether d takes only separate values, so that its survival
// function is all steps.
func Discrete(d Distribution) bool {
	switch d := d.(type) {
	case Constant, *Table, Count:
		return true
	case Mixture:
		return !slices.ContainsFunc(d, func(p Part) bool { return !Discrete(p.Distribution) })
	}
	return false
}

// Kinks returns the rising points at which the survival function jumps or
// bends, where an integral over it should be split.
func Kinks(d Distribution) []float64 {
	var kinks []float64
	for _, part := range Parts(d) {
		if values, _, ok := Atoms(part.Distribution); ok {
			kinks = append(kinks, values...)
			continue
		}
		lo, hi := part.Distribution.Support()
		kinks = append(kinks, lo, hi)
	}
	kinks = slices.DeleteFunc(kinks, func(x float64) bool { return !numeric.Finite(x) })
	slices.Sort(kinks)
	return slices.Compact(kinks)
}
