package capacitycharge

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// modelRun is a row of Model runs.
type modelRun struct {
	portfolio  compute.Entry
	year       int
	level      float64
	mean, tail compute.Entry
}

type runKey struct {
	portfolio string
	year      int
	level     float64
}

const referenceName = "Reference"

func (r modelRun) key() runKey { return runKey{portfolio: r.name(), year: r.year, level: r.level} }

func (r modelRun) capital() float64 { return r.tail.Number - r.mean.Number }

func (r modelRun) name() string {
	if reader.Key(r.portfolio.Text()) == reader.Key(referenceName) {
		return referenceName
	}
	return r.portfolio.Text()
}

func (s *study) reference(year int, level float64) (modelRun, bool) {
	r, ok := s.byKey[runKey{portfolio: referenceName, year: year, level: level}]
	return r, ok
}

// sameLevel keeps 99.9% and 0.999 together, though they may differ in the last bit.
func sameLevel(p float64) float64 { return math.Round(p*1e12) / 1e12 }

func (s *study) readRuns(in *compute.Inputs, rows *compute.Rows) {
	level := in.Get(input.Level)
	s.level = sameLevel(level.Number)
	for r := range rows.Len() {
		run := modelRun{
			portfolio: rows.Get(r, portfolioField),
			year:      rows.Get(r, runYearField).Int(),
			level:     sameLevel(rows.Get(r, runLevelField).Or(level).Number),
			mean:      rows.Get(r, runMeanField),
			tail:      rows.Get(r, runTVaRField),
		}
		if first, repeated := s.byKey[run.key()]; repeated {
			in.Refuse(run.portfolio.Faultf("this run of %s repeats the year and level of row %d; keep one of the rows",
				run.name(), first.portfolio.Cell.At.Row))
		}
		if run.capital() < 0 {
			in.Refuse(run.tail.Faultf(
				"the TVaR of %s is below the mean of %s; type the mean of the worst outcomes, not the capital",
				compute.Amount.Prose(run.tail.Number), compute.Amount.Prose(run.mean.Number)))
		}
		s.runs = append(s.runs, run)
		s.byKey[run.key()] = run
	}
	if !slices.ContainsFunc(s.runs, func(r modelRun) bool { return r.level == s.level }) {
		in.Refuse(level.Or(input.WholeTable(rows)).
			Faultf("no model run is at the level of %s; set the parameter Level to one that the table has",
				words.Level(s.level)))
	}
	s.chargeRuns(in)
}

// chargeRuns makes a contract of each portfolio that has runs at the level.
func (s *study) chargeRuns(in *compute.Inputs) {
	typed, index := len(s.Contracts), map[string]int{}
	for i, c := range s.Contracts {
		index[c.Name] = i
	}
	for _, run := range s.runs {
		if run.level != s.level || run.name() == referenceName {
			continue
		}
		i, known := index[run.name()]
		if !known {
			i = len(s.Contracts)
			index[run.name()] = i
			s.Contracts = append(s.Contracts, capacity.Contract{Name: run.name()})
		}
		base, hasBase := s.reference(run.year, s.level)
		switch _, hasStart := s.byKey[runKey{portfolio: run.name(), year: 0, level: s.level}]; {
		case i < typed:
			in.Refuse(
				run.portfolio.Faultf("%s is also in the Marginal capital table; keep it in one of the two", run.name()))
		case !hasBase:
			in.Refuse(run.portfolio.Faultf(
				"there is no Reference run for year %d at %s to set against this one; add it", run.year,
				words.Level(s.level)))
		case !hasStart:
			in.Refuse(run.portfolio.Faultf("%s has no run for year 0 at %s; add it, since years count from inception",
				run.name(), words.Level(s.level)))
		}
		setMarginal(&s.Contracts[i], run.year,
			compute.Num(run.capital()-base.capital()).
				Is("capital[portfolio = contract, level = param.level].marginal_capital"))
		if run.year == 0 {
			s.Contracts[i].ExpectedLoss = compute.Num(run.mean.Number - base.mean.Number)
		}
	}
	var uncharged []string
	for _, run := range s.runs {
		if _, known := index[run.name()]; !known && run.name() != referenceName {
			uncharged = append(uncharged, run.name())
			index[run.name()] = -1
		}
	}
	if uncharged != nil {
		in.Warn("There is no charge for %s, with no run at the level of %s.", compute.Some(uncharged),
			words.Level(s.level))
	}
	for _, c := range s.Contracts[typed:] {
		for year := range c.Marginal {
			if _, listed := s.byKey[runKey{portfolio: c.Name, year: year, level: s.level}]; !listed {
				in.Warn("Some contracts have no run for a year before their last. " +
					"They are taken to need no capital in that year.")
			}
		}
	}
}
