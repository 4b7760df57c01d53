// Package covariancegenerators measures each line's parameter risk from several companies' results,
// after the appendix of Meyers, Klinker and Lalonde (2003).
//
// A company's deviation in a year is Δ = losses / expected - 1, where the expected losses E are
// forecasts, or a fit by company and year. With the generator g that companies share, and the
// contagion c that each has alone,
//
//	E[Δ·Δ′] = g            for two companies in the same year
//	E[Δ²]   = c + g + b/E  where b/E is the process variance
//
// Lines whose deviations go together form a group. Standard errors come from resampling both the
// years and the companies.
package covariancegenerators

import (
	"context"
	"errors"
	"math"
)

// Experience is one line's results, with one row for each company and year.
type Experience struct {
	Line string
	// Companies are numbered from 0, alike in every line.
	Companies, Years []int
	Losses, Premiums []float64
	// Forecasts, if set, are the expected losses, and nothing is fitted.
	Forecasts []float64
}

// YearEffect is the shape of the trend that all companies share.
type YearEffect string

// The shapes. Loess is a quadratic fitted afresh around each year.
const (
	Loess          YearEffect = "loess"
	QuadraticTrend YearEffect = "quadratic"
	LinearTrend    YearEffect = "linear"
	NoTrend        YearEffect = "none"
)

// Options steer [Estimate].
type Options struct {
	YearEffect YearEffect
	// Window widens the loess; at 1 it just reaches the farthest year.
	Window float64
	// CompanyEffect gives each company its own level of loss ratio.
	CompanyEffect bool
	// WeightPower weights the loss ratios by premium to this power.
	WeightPower float64
	// Resamples is the number of each kind, of years and of companies.
	Resamples int
	Seed      int64
	// Progress, if set, is told how many resamples are done.
	Progress func(done, total int)
}

// Resampled is an estimate with its spread over resamples of the years, and of the companies.
type Resampled struct{ Value, YearsSE, CompaniesSE float64 }

// StandardError combines the two spreads.
func (r Resampled) StandardError() float64 { return math.Hypot(r.YearsSE, r.CompaniesSE) }

// Significant reports whether the estimate exceeds twice its standard error.
func (r Resampled) Significant() bool { return r.Value > 2*r.StandardError() }

// Comovement measures how the deviations of pairs of rows in one year go together.
type Comovement struct {
	// Generator is the weighted mean product of the deviations.
	Generator Resampled
	// SizeSlope is the rise in that product for a tenfold rise in size.
	SizeSlope Resampled
}

// LineGenerator is one line's parameter risk.
type LineGenerator struct {
	LossRatioFit
	Comovement
	// A squared deviation is about Intercept + SeverityTerm/expected loss.
	Intercept    Resampled
	SeverityTerm float64
	// Group is the first of the lines that this one is linked with, directly or not.
	Group int
}

// Contagion is the part of the intercept that the generator leaves.
func (l LineGenerator) Contagion() float64 {
	return max(l.Intercept.Value-max(l.Generator.Value, 0), 0)
}

// LinePair is the comovement of two lines. They are linked if its generator is significant.
type LinePair struct {
	First, Second int
	Comovement
}

// Generators are the estimates for some lines.
type Generators struct {
	Lines []LineGenerator
	Pairs []LinePair
}

// Estimate measures each line's contagion and covariance generator,
// and groups the lines, after the appendix of Meyers, Klinker and Lalonde (2003).
func Estimate(ctx context.Context, lines []Experience, opt Options) (*Generators, error) {
	if opt.Resamples < 2 {
		return nil, errors.New("standard errors need at least two resamples")
	}
	fits, err := fitLossRatios(lines, opt)
	if err != nil {
		return nil, err
	}
	g, deviations := &Generators{}, make([]*deviations, len(lines))
	for i := range lines {
		deviations[i] = newDeviations(fits[i])
		g.Lines = append(g.Lines, LineGenerator{LossRatioFit: fits[i], Group: i})
		for j := i + 1; j < len(lines); j++ {
			g.Pairs = append(g.Pairs, LinePair{First: i, Second: j})
		}
	}
	if err := g.estimate(ctx, deviations, opt); err != nil {
		return nil, err
	}
	for _, p := range g.Pairs {
		if p.Generator.Significant() {
			g.merge(g.Lines[p.First].Group, g.Lines[p.Second].Group)
		}
	}
	return g, nil
}

func (g *Generators) merge(a, b int) {
	for i, l := range g.Lines {
		if l.Group == max(a, b) {
			g.Lines[i].Group = min(a, b)
		}
	}
}
