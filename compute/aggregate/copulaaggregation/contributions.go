package copulaaggregation

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/sample"
)

// tailSums are one risk's sums of x, its loss less its mean, over the trials.
// The weights w give the TVaR; the edge is the trials near the value at risk.
type tailSums struct{ wx, ww, wwx, wwxx, edge, edgeX float64 }

func (t *tailSums) add(o tailSums) {
	t.wx += o.wx
	t.ww += o.ww
	t.wwx += o.wwx
	t.wwxx += o.wwxx
	t.edge += o.edge
	t.edgeX += o.edgeX
}

// standardError is that of Σ w·(x - m), with m the risk's mean at the value at
// risk. Taking m off allows for the error in where the tail starts.
func (t tailSums) standardError(trials int) float64 {
	m := t.edgeX / t.edge
	return math.Sqrt(max(t.wwxx-2*m*t.wwx+m*m*t.ww-(t.wx-m)*(t.wx-m)/float64(trials), 0))
}

func (s *simulator) contributions(
	ctx context.Context,
	f fitted,
	totals []float64,
	sorted *sample.Sample,
) ([]Estimate, error) {
	estimates := make([]Estimate, len(s.Risks))
	means := make([]float64, len(s.Risks))
	for j, r := range s.Risks {
		means[j] = dist.Mean(r.Distribution)
		if f.family == ComonotonicCopula {
			estimates[j].Value = dist.TVaR(r.Distribution, s.Level)
		}
	}
	if f.family == ComonotonicCopula {
		return estimates, nil
	}
	weight := sorted.TailWeights(s.Level)
	margin := 3 * math.Sqrt(s.Level*(1-s.Level)/float64(s.Trials))
	edgeFrom := sorted.Quantile(s.Level - margin)
	edgeTo := sorted.Quantile(s.Level + margin)
	sums := make([]tailSums, len(s.Risks))
	err := random.Fold(ctx, s.simulation(f), func(c random.Chunk) ([]tailSums, error) {
		part := make([]tailSums, len(s.Risks))
		for trial, scores := range s.scores(f, c, func(trial int) bool { return totals[trial] >= edgeFrom }) {
			w, edge := weight(totals[trial]), 0.0
			if totals[trial] <= edgeTo {
				edge = 1
			}
			for j, z := range scores {
				x := s.quantiles[j].At(z) - means[j]
				part[j].add(tailSums{
					wx:    w * x,
					ww:    w * w,
					wwx:   w * w * x,
					wwxx:  w * w * x * x,
					edge:  edge,
					edgeX: edge * x,
				})
			}
		}
		return part, nil
	}, func(part []tailSums) {
		for j := range sums {
			sums[j].add(part[j])
		}
	})
	for j, t := range sums {
		estimates[j] = Estimate{Value: means[j] + t.wx, StandardError: t.standardError(s.Trials)}
	}
	return estimates, err
}
