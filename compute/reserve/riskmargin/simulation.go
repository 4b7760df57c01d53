package riskmargin

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/sample"
)

// spearmanDraws bounds the draws whose rank correlations are measured.
const spearmanDraws = 100_000

// marginSimulator draws every structure into one set of columns, from the same random numbers.
type marginSimulator struct {
	Portfolio
	Options
	levels    []float64
	streams   random.Streams
	quantiles []*copula.Quantiles
	draws     [][]float64 // by class
}

func newColumns(k, n int) [][]float64 {
	columns := make([][]float64, k)
	for j := range columns {
		columns[j] = make([]float64, n)
	}
	return columns
}

func newMarginSimulator(ctx context.Context, p Portfolio, opt Options, levels []float64) (*marginSimulator, error) {
	s := &marginSimulator{Portfolio: p, Options: opt, levels: levels, streams: random.New(opt.Seed, "risk-margin"), quantiles: make([]*copula.Quantiles, len(p.Classes)), draws: newColumns(len(p.Classes), opt.Simulations)}
	return s, parallel.For(ctx, len(p.Classes), func(j int) error {
		s.quantiles[j] = copula.Tabulate(p.Classes[j].Distribution)
		return nil
	})
}

func (s *marginSimulator) run(ctx context.Context) (*Result, error) {
	structures := []copulas.Structure{{Kind: copulas.IndependentStructure}, {Kind: copulas.NormalStructure}}
	for _, degrees := range []float64{3, 10, 15, 25} {
		structures = append(structures, copulas.Structure{Kind: copulas.TStructure, DegreesOfFreedom: degrees})
	}
	if s.Structure.Kind != copulas.TStructure {
		s.Structure.DegreesOfFreedom = 0
	} else if !slices.Contains(structures, s.Structure) {
		structures = append(structures, s.Structure)
	}
	if structures = append(structures, copulas.Structure{Kind: copulas.ImanConoverStructure}); len(s.Groups) > 0 {
		structures = append(structures, copulas.Structure{Kind: copulas.TwoStageStructure})
	}
	names, shifts := []string{"correlations_up", "correlations_down"}, []float64{s.Shift, -s.Shift}
	r := &Result{Levels: s.levels, Structures: make([]StructureTotal, len(structures)+len(shifts))}
	r.Independent, r.Normal, r.Selected = &r.Structures[0], &r.Structures[1], &r.Structures[max(0, slices.Index(structures, s.Structure))]
	for i := range r.Structures {
		structure, name, shift := s.Structure, "", 0.0
		if test := i - len(structures); test < 0 {
			structure, name = structures[i], structures[i].String()
		} else {
			name, shift = names[test], shifts[test]
		}
		if err := s.draw(ctx, structure, shift); err != nil {
			return nil, err
		}
		totals := s.sum(s.everyClass())
		sorted, err := sample.New(totals)
		if err != nil {
			return nil, err
		}
		r.Structures[i] = StructureTotal{Name: name, Mean: sorted.Mean(), SD: sorted.SD(), Margin: s.Margin(sorted.Quantile(s.Adequacy), s.Mean(), sorted.SD()), Quantiles: s.quantilesOf(sorted)}
		if &r.Structures[i] == r.Selected {
			r.Totals = sorted
			if err := s.attribute(ctx, r, totals); err != nil {
				return nil, err
			}
		}
		if s.Progress != nil {
			s.Progress(i+1, len(r.Structures))
		}
	}
	return r, nil
}

func (s *marginSimulator) quantilesOf(sorted *sample.Sample) []float64 {
	quantiles := make([]float64, len(s.levels))
	for i, level := range s.levels {
		quantiles[i] = sorted.Quantile(level)
	}
	return quantiles
}

func (s *marginSimulator) everyClass() []int {
	all := make([]int, len(s.Classes))
	for j := range all {
		all[j] = j
	}
	return all
}

func (s *marginSimulator) sum(classes []int) []float64 {
	totals := make([]float64, s.Simulations)
	for _, j := range classes {
		floats.Add(totals, s.draws[j])
	}
	return totals
}

// shifted moves every correlation, within ±1, and repairs the result.
func shifted(correlations mat.Symmetric, shift float64) (mat.Symmetric, error) {
	if shift == 0 {
		return correlations, nil
	}
	moved := copula.Equicorrelated(correlations.SymmetricDim(), 0)
	for i := range correlations.SymmetricDim() {
		for j := range i {
			moved.SetSym(i, j, max(-1, min(1, correlations.At(i, j)+shift)))
		}
	}
	repaired, err := copula.Repair(moved)
	return repaired.Matrix, err
}

func (s *marginSimulator) draw(ctx context.Context, structure copulas.Structure, shift float64) error {
	correlations, err := shifted(s.Correlations, shift)
	switch {
	case err != nil:
		return err
	case structure.Kind == copulas.ImanConoverStructure:
		return s.drawReordered(ctx, correlations)
	case structure.Kind == copulas.TwoStageStructure:
		return s.drawInStages(ctx, correlations, shift)
	case structure.Kind == copulas.IndependentStructure:
		correlations = copula.Equicorrelated(len(s.Classes), 0)
	}
	return s.drawCopula(ctx, s.streams, ClassGroup{Classes: s.everyClass(), DegreesOfFreedom: structure.DegreesOfFreedom}, correlations)
}

// drawCopula draws a group's classes. The t copula's χ² has streams of its own, so that it shares the normal one's scores.
func (s *marginSimulator) drawCopula(ctx context.Context, streams random.Streams, group ClassGroup, correlations mat.Symmetric) error {
	var block mat.SymDense
	block.SubsetSym(correlations, group.Classes)
	normal, fatTails := copula.NewNormal(&block), group.DegreesOfFreedom > 0
	var t copula.T
	if fatTails {
		t = copula.NewT(&block, group.DegreesOfFreedom)
	}
	return random.Simulation{Streams: streams, Draws: s.Simulations}.Run(ctx, func(c random.Chunk) error {
		scores, mixing := make([]float64, len(group.Classes)), streams.Named("chi-squared").Stream(c.Index)
		for trial := c.From; trial < c.To; trial++ {
			if normal.Draw(c.Rand, scores); fatTails {
				t.Fatten(mixing, scores)
			}
			for i, j := range group.Classes {
				s.draws[j][trial] = s.Classes[j].outcome(s.quantiles[j].At(scores[i]))
			}
		}
		return nil
	})
}

// drawReordered draws each class alone, and puts its draws in the order of its Iman-Conover scores.
func (s *marginSimulator) drawReordered(ctx context.Context, correlations mat.Symmetric) error {
	if err := copula.ImanConover(ctx, s.streams.Named("scores"), correlations, s.draws); err != nil {
		return err
	}
	return parallel.For(ctx, len(s.Classes), func(j int) error {
		r, scores := s.streams.Named("classes").Stream(j), make([]float64, s.Simulations)
		copula.Independent{}.Draw(r, scores)
		slices.Sort(scores)
		for i, trial := range rank.Order(s.draws[j]) {
			s.draws[j][trial] = s.Classes[j].outcome(s.quantiles[j].At(scores[i]))
		}
		return nil
	})
}

// drawInStages draws each group by its copula, then joins the groups' totals by Iman-Conover, moving rows whole.
func (s *marginSimulator) drawInStages(ctx context.Context, correlations mat.Symmetric, shift float64) error {
	between, err := shifted(s.GroupCorrelations, shift)
	if err != nil {
		return err
	}
	scores := newColumns(len(s.Groups), s.Simulations)
	if err := copula.ImanConover(ctx, s.streams.Named("groups"), between, scores); err != nil {
		return err
	}
	streams := s.streams
	for _, group := range s.Groups {
		streams = streams.Named("next group")
		if err := s.drawCopula(ctx, streams, group, correlations); err != nil {
			return err
		}
	}
	return parallel.For(ctx, len(s.Groups), func(g int) error {
		from, to, moved := rank.Order(s.sum(s.Groups[g].Classes)), rank.Order(scores[g]), scores[g]
		for _, j := range s.Groups[g].Classes {
			for i := range from {
				moved[to[i]] = s.draws[j][from[i]]
			}
			copy(s.draws[j], moved)
		}
		return nil
	})
}

// attribute measures each class's part in the totals of the draws now held.
func (s *marginSimulator) attribute(ctx context.Context, r *Result, totals []float64) error {
	k, weight, weights := len(s.Classes), r.Totals.TailWeights(s.Adequacy), make([]float64, len(totals))
	for i, total := range totals {
		weights[i] = weight(total)
	}
	r.Without, r.CoTVaR = make([][]float64, k), make([]float64, k)
	first := make([][]float64, k)
	err := parallel.For(ctx, k, func(j int) error {
		first[j] = s.draws[j][:min(s.Simulations, spearmanDraws)]
		r.CoTVaR[j] = terse.Pick(s.Classes[j].SD() > 0, floats.Dot(weights, s.draws[j]), s.Classes[j].Mean())
		rest, err := sample.New(floats.SubTo(make([]float64, len(totals)), totals, s.draws[j]))
		if err == nil {
			r.Without[j] = s.quantilesOf(rest)
		}
		return err
	})
	if err == nil {
		r.Spearman, err = rank.SpearmanMatrix(ctx, first)
	}
	return err
}
