package reinsurercapital

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/lattice"
)

// sampled is a transform at some rising frequencies.
type sampled struct {
	frequencies []int
	values      []complex128
}

func sampleAt(frequencies []int, spectrum []complex128) sampled {
	s := sampled{frequencies: frequencies, values: make([]complex128, len(frequencies))}
	for i, k := range frequencies {
		s.values[i] = spectrum[k]
	}
	return s
}

// at returns the values at some of the frequencies. The caller must not change them.
func (s sampled) at(frequencies []int) []complex128 {
	if len(frequencies) == len(s.frequencies) {
		return s.values
	}
	values, from := make([]complex128, len(frequencies)), 0
	for i, k := range frequencies {
		for s.frequencies[from] < k {
			from++
		}
		values[i] = s.values[from]
	}
	return values
}

// ceiling bounds the logarithm of the size of one portfolio's transform.
type ceiling struct {
	// live lists the frequencies not yet shown to be negligible.
	live []int
	// sum adds the pieces' bounds by frequency, and least is the lowest of them.
	sum, least []float64
}

// lower takes in a piece, by its count at the lowest multiplier.
func (c *ceiling) lower(count dist.Count, u []complex128) {
	dead := func(k int) bool { return c.sum[k]-c.least[k] < lattice.Negligible }
	for _, k := range c.live {
		bound := real(count.LogPGF1p(u[k]))
		c.sum[k] += bound
		c.least[k] = min(c.least[k], bound)
	}
	c.live = slices.DeleteFunc(c.live, dead)
}

// transforms are a ledger's payments and catastrophe tables on a grid.
type transforms struct {
	*ledger
	grid      lattice.Grid
	transform *lattice.Transform
	// ceilings go by year; a year that repeats the one before shares its ceiling.
	ceilings []*ceiling
	shapes   []sampled
	// tables[n][0] is table n's factor, and tables[n][1+i] the same with contract
	// i taken out, or put in if it is a quote.
	tables [][]sampled
}

// count returns a piece's count when its group's multiplier is at the node.
func (l *ledger) count(p *piece, node float64) dist.Count {
	line := l.Lines[p.line]
	return collective.MixedPoisson((1+math.Sqrt(line.Generator)*node)*p.claims, line.Contagion, false)
}

// repeats reports whether year n's portfolio is that of the year before.
func (l *ledger) repeats(n int) bool { return n > 0 && slices.Equal(l.books[n], l.books[n-1]) }

func (l *ledger) transformOn(ctx context.Context, g lattice.Grid) (*transforms, error) {
	t := &transforms{
		ledger:    l,
		grid:      g,
		transform: lattice.NewTransform(g.Points),
		shapes:    make([]sampled, len(l.shapes)),
	}
	all := exhibit.Indexes(t.transform.Len())
	type member struct {
		*ceiling
		*piece
	}
	members := make([][]member, len(l.shapes))
	paying := make([]float64, len(l.shapes))
	for n, book := range l.books {
		if l.repeats(n) {
			t.ceilings = append(t.ceilings, t.ceilings[n-1])
			continue
		}
		t.ceilings = append(t.ceilings,
			&ceiling{live: slices.Clone(all), sum: make([]float64, len(all)), least: make([]float64, len(all))})
		for _, p := range book {
			if !p.catastrophe() {
				members[p.shape] = append(members[p.shape], member{ceiling: t.ceilings[n], piece: p})
				paying[p.shape] += p.paying
			}
		}
	}
	// The shapes with the most claims go first, since they rule out the most.
	order := exhibit.Largest(len(paying), len(paying), exhibit.At(paying))
	needed, lowest := all, floats.Min(l.nodes)
	err := parallel.Fold(ctx, len(order), func(i int) ([]complex128, error) {
		return t.transform.Claim(nil, l.shapes[order[i]].MatchMean(g)), nil
	}, func(i int, u []complex128) {
		for _, m := range members[order[i]] {
			m.lower(l.count(m.piece, lowest), u)
		}
		needed = t.stillNeeded(needed)
		t.shapes[order[i]] = sampleAt(needed, u)
	})
	if err != nil {
		return nil, err
	}
	return t, t.transformTables(ctx, needed)
}

// stillNeeded drops the frequencies that are negligible in every year.
func (t *transforms) stillNeeded(frequencies []int) []int {
	dead := func(k int) bool {
		return !slices.ContainsFunc(t.ceilings, func(c *ceiling) bool {
			return c.sum[k]-c.least[k] >= lattice.Negligible
		})
	}
	if !slices.ContainsFunc(frequencies, dead) {
		return frequencies
	}
	return slices.Clone(slices.DeleteFunc(slices.Clone(frequencies), dead))
}

func (t *transforms) transformTables(ctx context.Context, frequencies []int) error {
	for n, table := range t.Catastrophes {
		factors := make([]sampled, 1+len(table.Contracts))
		err := parallel.For(ctx, len(factors), func(i int) error {
			totals := slices.Clone(t.tableTotals[n])
			if i > 0 {
				c := table.Contracts[i-1]
				for _, loss := range c.Losses {
					totals[loss.Event] += direction(c.Quote) * loss.Mean
				}
			}
			factors[i] = t.tableFactor(table.Set, totals, frequencies)
			return nil
		})
		if err != nil {
			return err
		}
		t.tables = append(t.tables, factors)
	}
	return nil
}

// direction is 1 for a quote, which is put in, and -1 for a contract that is taken out.
func direction(quote bool) float64 {
	if quote {
		return 1
	}
	return -1
}

// tableFactor is 1 + T - W for years and exp(T - W) for events, where T
// transforms the rows' weights and W is their sum.
func (t *transforms) tableFactor(set events.Set, totals []float64, frequencies []int) sampled {
	masses := make([]float64, min(t.grid.Index(max(floats.Max(totals), 0))+2, t.grid.Points))
	weight := 0.0
	for r, loss := range totals {
		if loss > 0 {
			t.grid.Split(masses, loss, set.Weights[r])
			weight += set.Weights[r]
		}
	}
	factor := sampleAt(frequencies, t.transform.Masses(nil, masses))
	for i, v := range factor.values {
		factor.values[i] = 1 + v - complex(weight, 0)
		if set.Model == events.Poisson {
			factor.values[i] = lattice.Exp(v - complex(weight, 0))
		}
	}
	return factor
}

// spectrum is one portfolio's transform, kept in factors so that one piece can
// be taken out or put in without a rebuild.
type spectrum struct {
	*transforms
	band *lattice.Band
	mean float64
	// logs[group][node] sums the pieces' log transforms. A group with no shared
	// multiplier has one node.
	logs [][][]complex128
	// others[f] is the product of every factor but f: the groups, then the tables.
	others [][]complex128
	whole  []complex128
}

// groupNodes returns the values of a group's normal variable, and their weights.
func (l *ledger) groupNodes(group int) (nodes, weights []float64) {
	if l.uncertain[group] {
		return l.nodes, l.weights
	}
	return []float64{0}, []float64{1}
}

func (t *transforms) spectrum(ctx context.Context, year int) (*spectrum, error) {
	live, book := t.ceilings[year].live, t.books[year]
	s := &spectrum{
		transforms: t,
		band:       t.transform.Band(t.grid, live),
		mean:       t.tally(book).mean,
		logs:       make([][][]complex128, t.groups),
	}
	factors := make([][]complex128, t.groups)
	err := parallel.For(ctx, t.groups, func(group int) error {
		nodes, weights := t.groupNodes(group)
		factors[group] = make([]complex128, len(live))
		s.logs[group] = make([][]complex128, len(nodes))
		for m := range nodes {
			s.logs[group][m] = make([]complex128, len(live))
		}
		for _, p := range book {
			if p.group == group {
				s.addPiece(p)
			}
		}
		for m, w := range weights {
			for i, l := range s.logs[group][m] {
				factors[group][i] += lattice.Scale(w, lattice.Exp(l))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, table := range t.tables {
		factors = append(factors, table[0].at(live))
	}
	s.others, s.whole = productsOfOthers(factors, len(live))
	return s, nil
}

func (s *spectrum) addPiece(p *piece) {
	nodes, _ := s.groupNodes(p.group)
	claim := s.shapes[p.shape].at(s.band.Frequencies)
	for m, node := range nodes {
		count, logs := s.count(p, node), s.logs[p.group][m]
		for i, u := range claim {
			logs[i] += count.LogPGF1p(u)
		}
	}
}

// productsOfOthers multiplies from both ends, since a factor may be 0 and cannot be divided out.
func productsOfOthers(factors [][]complex128, n int) (others [][]complex128, whole []complex128) {
	whole = slices.Repeat([]complex128{1}, n)
	after := slices.Repeat([]complex128{1}, n)
	for _, f := range factors {
		others = append(others, slices.Clone(whole))
		cmplxs.Mul(whole, f)
	}
	for i, f := range slices.Backward(factors) {
		cmplxs.Mul(others[i], after)
		cmplxs.Mul(after, f)
	}
	return others, whole
}

// total returns the portfolio's distribution, before the severity multiplier.
func (s *spectrum) total() lattice.Curve { return s.band.Curve(s.whole, s.mean) }

// changed is total with a piece in force taken out, or a quote put in.
func (s *spectrum) changed(p *piece) (curve lattice.Curve, mean float64) {
	live, sign := s.band.Frequencies, direction(p.quote)
	values := make([]complex128, len(live))
	if p.catastrophe() {
		copy(values, s.tables[p.table][1+p.item].at(live))
	} else {
		nodes, weights := s.groupNodes(p.group)
		claim := s.shapes[p.shape].at(live)
		for m, node := range nodes {
			count := s.count(p, node)
			for i, l := range s.logs[p.group][m] {
				values[i] += lattice.Scale(weights[m], lattice.Exp(l+lattice.Scale(sign, count.LogPGF1p(claim[i]))))
			}
		}
	}
	cmplxs.Mul(values, s.others[p.group])
	mean = s.mean + sign*p.mean
	return s.band.Curve(values, mean), mean
}
