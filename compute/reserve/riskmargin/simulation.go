package riskmargin

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/sample"
)

// spearmanDraws bounds the draws whose rank correlations are measured.
const spearmanDraws = 100_000

// simulator draws every structure into one set of columns, from the same random numbers.
type simulator struct {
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

func newSimulator(ctx context.Context, p Portfolio, opt Options, levels []float64) (*simulator, error) {
	s := &simulator{
		Portfolio: p,
		Options:   opt,
		levels:    levels,
		streams:   random.New(opt.Seed, "risk-margin"),
		quantiles: make([]*copula.Quantiles, len(p.Classes)),
		draws:     newColumns(len(p.Classes), opt.Simulations),
	}
	return s, parallel.For(ctx, len(p.Classes), func(j int) error {
		s.quantiles[j] = copula.Tabulate(p.Classes[j].Distribution)
		return nil
	})
}

func (s *simulator) run(ctx context.Context) (*Result, error) {
	if s.Structure.Kind != TStructure {
		s.Structure.DegreesOfFreedom = 0
	}
	trials := s.trials()
	selected := max(0,
		slices.IndexFunc(trials[:len(trials)-2], func(t trial) bool { return t.structure == s.Structure }))
	r := &Result{Levels: s.levels, Structures: make([]StructureTotal, len(trials))}
	r.Independent = &r.Structures[0]
	r.Normal = &r.Structures[1]
	r.Selected = &r.Structures[selected]
	for i, t := range trials {
		if err := s.draw(ctx, t.structure, t.shift); err != nil {
			return nil, err
		}
		totals := s.sum(exhibit.Indexes(len(s.Classes)))
		sorted, err := sample.New(totals)
		if err != nil {
			return nil, err
		}
		r.Structures[i] = StructureTotal{
			Name:      t.name,
			Mean:      sorted.Mean(),
			SD:        sorted.SD(),
			Margin:    s.Margin(sorted.Quantile(s.Adequacy), s.Mean(), sorted.SD()),
			Quantiles: s.quantilesOf(sorted),
		}
		if i == selected {
			r.Totals = sorted
			if err := s.attribute(ctx, r, totals); err != nil {
				return nil, err
			}
		}
		if s.Progress != nil {
			s.Progress(i+1, len(trials))
		}
	}
	return r, nil
}

// trial is one simulation of the total.
type trial struct {
	name      string
	structure Structure
	shift     float64 // of every correlation
}

// trials gives the usual structures with the selected one, and last that one with its correlations up and down.
func (s *simulator) trials() []trial {
	structures := []Structure{{Kind: IndependentStructure}, {Kind: NormalStructure}}
	for _, degrees := range copulas.UsualDegrees() {
		structures = append(structures, Structure{Kind: TStructure, DegreesOfFreedom: degrees})
	}
	if s.Structure.Kind == TStructure && !slices.Contains(structures, s.Structure) {
		structures = append(structures, s.Structure)
	}
	structures = append(structures, Structure{Kind: ImanConoverStructure})
	if len(s.Groups) > 0 {
		structures = append(structures, Structure{Kind: TwoStageStructure})
	}
	var trials []trial
	for _, structure := range structures {
		trials = append(trials, trial{name: structure.String(), structure: structure})
	}
	return append(trials,
		trial{name: "correlations_up", structure: s.Structure, shift: s.Shift},
		trial{name: "correlations_down", structure: s.Structure, shift: -s.Shift})
}

func (s *simulator) quantilesOf(sorted *sample.Sample) []float64 {
	quantiles := make([]float64, len(s.levels))
	for i, level := range s.levels {
		quantiles[i] = sorted.Quantile(level)
	}
	return quantiles
}

func (s *simulator) sum(classes []int) []float64 {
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

func (s *simulator) draw(ctx context.Context, structure Structure, shift float64) error {
	correlations, err := shifted(s.Correlations, shift)
	switch {
	case err != nil:
		return err
	case structure.Kind == ImanConoverStructure:
		return s.drawReordered(ctx, correlations)
	case structure.Kind == TwoStageStructure:
		return s.drawInStages(ctx, correlations, shift)
	case structure.Kind == IndependentStructure:
		correlations = copula.Equicorrelated(len(s.Classes), 0)
	}
	return s.drawCopula(ctx, s.streams, ClassGroup{
		Classes:          exhibit.Indexes(len(s.Classes)),
		DegreesOfFreedom: structure.DegreesOfFreedom,
	}, correlations)
}

// drawCopula draws a group's classes.
func (s *simulator) drawCopula(
	ctx context.Context,
	streams random.Streams,
	group ClassGroup,
	correlations mat.Symmetric,
) error {
	var block mat.SymDense
	block.SubsetSym(correlations, group.Classes)
	sim := random.Simulation{Streams: streams, Draws: s.Simulations}
	return copulas.Draw(ctx, sim, &block, group.DegreesOfFreedom, func(draw int, scores []float64) {
		for i, j := range group.Classes {
			s.draws[j][draw] = s.Classes[j].outcome(s.quantiles[j].At(scores[i]))
		}
	})
}

// drawReordered draws each class alone, and puts its draws in the order of its Iman-Conover scores.
func (s *simulator) drawReordered(ctx context.Context, correlations mat.Symmetric) error {
	if err := copula.ImanConover(ctx, s.streams.Named("scores"), correlations, s.draws); err != nil {
		return err
	}
	return parallel.For(ctx, len(s.Classes), func(j int) error {
		r, scores := s.streams.Named("classes").Stream(j), make([]float64, s.Simulations)
		copula.Independent{}.Draw(r, scores)
		slices.Sort(scores)
		for i, draw := range rank.Order(s.draws[j]) {
			s.draws[j][draw] = s.Classes[j].outcome(s.quantiles[j].At(scores[i]))
		}
		return nil
	})
}

// drawInStages draws each group by its copula, then joins the groups' totals by Iman-Conover, moving rows whole.
func (s *simulator) drawInStages(ctx context.Context, correlations mat.Symmetric, shift float64) error {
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
func (s *simulator) attribute(ctx context.Context, r *Result, totals []float64) error {
	k, weight := len(s.Classes), r.Totals.TailWeights(s.Adequacy)
	weights := make([]float64, len(totals))
	for i, total := range totals {
		weights[i] = weight(total)
	}
	r.Without = make([][]float64, k)
	r.CoTVaR = make([]float64, k)
	first := make([][]float64, k)
	err := parallel.For(ctx, k, func(j int) error {
		first[j] = s.draws[j][:min(s.Simulations, spearmanDraws)]
		r.CoTVaR[j] = s.Classes[j].Mean()
		if s.Classes[j].SD() > 0 {
			r.CoTVaR[j] = floats.Dot(weights, s.draws[j])
		}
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
