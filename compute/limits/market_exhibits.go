package limits

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
)

var lineKey = compute.Column{ID: "line", Label: "Line", Key: true}

// multiplierType shows four digits of a multiplier, which is often near 0.00000001.
func multiplierType(x float64) compute.Type {
	if !(x > 0) {
		return compute.Number
	}
	return compute.Number.Digits(min(max(3-int(math.Floor(math.Log10(x))), 0), 20))
}

// bestMix is an insurer's answer.
type bestMix struct {
	claims     []float64
	multiplier float64
}

func (s *marketStudy) run(run *compute.Run) error {
	mixes := make([]bestMix, len(s.insurers))
	for k, i := range s.insurers {
		var err error
		mixes[k].claims, mixes[k].multiplier, err = s.market.BestMix(i.loads, i.sd.Number)
		if err := errors.Join(err, run.Context().Err()); err != nil {
			return fmt.Errorf("the best mix for %s cannot be found: %w", i.name, err)
		}
		run.Progress(k+1, len(mixes))
	}
	a := run.Analysis()
	s.linesTable(a)
	var answers []string
	total := math.NaN()
	if s.loads != nil {
		var supply []float64
		total, supply = s.mixTables(a, mixes)
		written := floats.Count(func(n float64) bool { return n > 0 }, supply)
		answers = append(answers, fmt.Sprintf("At the loads on offer, %d of the %s are worth writing, and the best mix earns an insurer a risk load of %s.",
			written, compute.Counted(len(s.market), "line", "lines"), compute.Amount.Prose(total)))
		s.warnOfTies(a)
	} else {
		a.Summarize(compute.Item{ID: "multiplier", Label: "Multiplier at the loads on offer"}, compute.Item{ID: "total_risk_load", Label: "Risk load of the best mix"})
	}
	if s.demand != nil {
		load := s.equilibrium(a, total)
		answers = append(answers, fmt.Sprintf("The loads that clear the market come to %s of expected loss.", compute.Percent.Prose(load/s.expectedLoss(s.demand))))
	} else {
		a.Summarize(compute.Item{ID: "equilibrium_multiplier", Label: "Equilibrium multiplier"}, compute.Item{ID: "equilibrium_total_risk_load", Label: "Equilibrium risk load"},
			compute.Item{ID: "equilibrium_sd", Label: "Standard deviation of the average book"})
	}
	a.Opening = strings.Join(answers, " ") + " Insurers are taken to seek the most risk load within a limit on variance, and the answer leans heavily on the parameter uncertainty."
	s.charts(a)
	return nil
}

func (s *marketStudy) linesTable(a *compute.Analysis) {
	t := a.Table("lines", "Variance for each expected occurrence", lineKey,
		compute.Column{ID: "severity", Label: "Mean severity", Type: compute.Amount},
		compute.Column{ID: "process_variance", Label: "Process variance", Type: compute.Amount, Note: "A book's variance has this for each expected occurrence."},
		compute.Column{ID: "parameter_variance", Label: "Parameter variance", Type: compute.Amount, Note: "It has this for the square of their number, and covariances within a group."},
		compute.Column{ID: "risk_load", Label: "Load on offer", Type: compute.Amount},
	)
	for i, l := range s.market {
		t.Add(compute.Str(s.names.List[i]), compute.Num(l.Severity).From(s.table.Get(i, meanSeverity).Cell), compute.Num(l.ProcessVariance),
			compute.Num(l.ParameterVariance()), s.table.Get(i, offeredLoad).Value())
	}
}

// mixTables gives the mean risk load of an insurer, and all insurers' claims by line.
func (s *marketStudy) mixTables(a *compute.Analysis, mixes []bestMix) (meanLoad float64, supply []float64) {
	mix := a.Table("mix", "The best mix", lineKey, compute.Column{ID: "insurer", Label: "Insurer", Group: true},
		compute.Column{ID: "written", Label: "Written"},
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Amount, Note: "Solved: the most risk load within the insurer's standard deviation."},
		compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Formula: "expected_claims * lines.severity"},
		compute.Column{ID: "total_risk_load", Label: "Total risk load", Type: compute.Amount, Formula: "expected_claims * lines.risk_load"},
		compute.Column{ID: "required_risk_load", Label: "Required load", Type: compute.Amount, Note: "The load for each occurrence at which the line is worth writing."},
	)
	mix.RankBy = "total_risk_load"
	scale := multiplierType(mixes[0].multiplier)
	insurers := a.Table("insurers", "The insurers", compute.Column{ID: "insurer", Label: "Insurer", Key: true},
		compute.Column{ID: "sd", Label: "Standard deviation", Type: compute.Amount},
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Amount, Formula: "sum(mix.expected_claims)"},
		compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Formula: "sum(mix.expected_loss)"},
		compute.Column{ID: "total_risk_load", Label: "Total risk load", Type: compute.Amount, Formula: "sum(mix.total_risk_load)"},
		compute.Column{ID: "multiplier", Label: "Multiplier", Type: scale, Note: "The load that the insurer needs for each further unit of variance."},
	)
	d := compute.Derived()
	supply = make([]float64, len(s.market))
	writers, required := make([][]float64, len(s.market)), make([]float64, len(s.market))
	var multipliers []float64
	for k, m := range mixes {
		name := compute.Str(s.insurers[k].name)
		for i, v := range s.market.Covariances(m.claims) {
			need := m.multiplier * (s.market[i].ProcessVariance + 2*v)
			mix.Add(compute.Str(s.names.List[i]), name, compute.Bool(m.claims[i] > 0), compute.Num(m.claims[i]), d, d, compute.Num(need))
			if m.claims[i] > 0 {
				writers[i] = append(writers[i], m.multiplier)
			}
			if required[i] == 0 || need < required[i] {
				required[i] = need
			}
		}
		process, parameter := s.market.Variance(m.claims)
		insurers.Add(name, compute.Num(math.Sqrt(process+parameter)), d, d, d, compute.Num(m.multiplier))
		floats.Add(supply, m.claims)
		meanLoad, multipliers = meanLoad+floats.Dot(m.claims, s.loads)/float64(len(mixes)), append(multipliers, m.multiplier)
	}
	s.supplyTable(a, writers, required, scale)
	a.Summarize(
		compute.Item{ID: "multiplier", Label: "Multiplier at the loads on offer", Type: scale, Value: compute.Num(stat.HarmonicMean(multipliers, nil)), Formula: "1 / average(insurers, 1 / multiplier)"},
		compute.Item{ID: "total_risk_load", Label: "Risk load of the best mix", Type: compute.Amount, Value: compute.Num(meanLoad), Formula: "average(insurers.total_risk_load)", Headline: true},
	)
	return meanLoad, supply
}

// supplyTable takes, for each line, its writers' multipliers and the least load that any insurer requires.
func (s *marketStudy) supplyTable(a *compute.Analysis, writers [][]float64, required []float64, scale compute.Type) {
	t := a.Table("supply", "Supply by line", lineKey,
		compute.Column{ID: "writers", Label: "Insurers that write it", Type: compute.Count},
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Amount, Formula: "sum(mix.expected_claims)"},
		compute.Column{ID: "share", Label: "Share", Type: compute.Percent, Formula: "expected_claims / sum(expected_claims)"},
		compute.Column{ID: "multiplier", Label: "Multiplier", Type: scale, Note: "The harmonic mean over the insurers that write the line."},
	)
	var unwritten []string
	for i, name := range s.names.List {
		multiplier := compute.Null()
		if writers[i] != nil {
			multiplier = compute.Num(stat.HarmonicMean(writers[i], nil))
		} else {
			unwritten = append(unwritten, fmt.Sprintf("%s (%s)", name, compute.Amount.Prose(required[i])))
		}
		t.Add(compute.Str(name), compute.Int(len(writers[i])), compute.Derived(), compute.Derived(), multiplier)
	}
	if unwritten != nil {
		a.Warn("Nobody writes %s. In parentheses is the least load at which an insurer would, were the line open to it.", compute.Some(unwritten))
	}
}

func (s *marketStudy) warnOfTies(a *compute.Analysis) {
	type offer struct {
		line MarketLine
		load float64
	}
	first := map[offer]string{}
	var certain, twins []string
	for i, l := range s.market {
		name := s.names.List[i]
		if l.ParameterVariance() == 0 {
			certain, l.Group = append(certain, name), -1
		}
		if twin, ok := first[offer{l, s.loads[i]}]; ok {
			twins = append(twins, name+" with "+twin)
		} else {
			first[offer{l, s.loads[i]}] = name
		}
	}
	if certain != nil {
		a.Warn("There is no parameter risk in %s. Such a line can absorb any capacity, so the best of them may crowd out the rest.", compute.Some(certain))
	}
	if twins != nil {
		a.Warn("Some rows are identical: %s. Their split is arbitrary, and the earlier takes all.", compute.Some(twins))
	}
}

// equilibrium gives the total load. Unless a level was set, it keeps the market's total at the loads on offer.
func (s *marketStudy) equilibrium(a *compute.Analysis, offered float64) float64 {
	multiplier := s.multiplier
	if multiplier.IsNull() {
		multiplier = compute.Num(offered / s.loadBase())
		a.Note("No level was set for the equilibrium loads, so the market earns the same total as at the loads on offer.")
	}
	t := a.Table("equilibrium", "Equilibrium risk loads", lineKey,
		compute.Column{ID: "expected_claims", Label: "Expected claims", Type: compute.Amount, Note: "The average insurer's book."},
		compute.Column{ID: "share", Label: "Share", Type: compute.Percent, Formula: "expected_claims / sum(expected_claims)"},
		compute.Column{ID: "covariance", Label: "Covariance with the book", Type: compute.Amount},
		compute.Column{ID: "process_risk", Label: "Process risk", Type: compute.Amount, Formula: "equilibrium_multiplier * lines.process_variance"},
		compute.Column{ID: "parameter_risk", Label: "Parameter risk", Type: compute.Amount, Formula: "2 * equilibrium_multiplier * covariance"},
		compute.Column{ID: "risk_load", Label: "Risk load", Type: compute.Amount, Formula: "process_risk + parameter_risk"},
		compute.Column{ID: "percent_risk_load", Label: "Percent load", Type: compute.Percent, Formula: "risk_load / lines.severity"},
		compute.Column{ID: "change", Label: "Change from the offer", Type: compute.Percent, Formula: "risk_load / lines.risk_load - 1"},
	)
	d := compute.Derived()
	for i, v := range s.market.Covariances(s.demand) {
		t.Add(compute.Str(s.names.List[i]), compute.Num(s.demand[i]).From(s.table.Get(i, marketClaims).Cell), d, compute.Num(v), d, d, d.Marked(compute.Strong), d, d)
	}
	process, parameter := s.market.Variance(s.demand)
	total := multiplier.Float() * s.loadBase()
	a.Summarize(
		compute.Item{ID: "equilibrium_multiplier", Label: "Equilibrium multiplier", Type: multiplierType(multiplier.Float()), Value: multiplier},
		compute.Item{ID: "equilibrium_total_risk_load", Label: "Equilibrium risk load", Type: compute.Amount, Value: compute.Num(total),
			Formula: "sum(equilibrium, expected_claims * risk_load)", Headline: true},
		compute.Item{ID: "equilibrium_sd", Label: "Standard deviation of the average book", Type: compute.Amount, Value: compute.Num(math.Sqrt(process + parameter)), Headline: true},
	)
	return total
}

func (s *marketStudy) charts(a *compute.Analysis) {
	const mostLines = 20
	chart := func(title string, y compute.Axis, sources ...[3]string) {
		c := compute.Chart{Kind: compute.BarChart, Title: title, X: compute.Axis{Title: "Line"}, Y: y}
		for _, source := range sources {
			if t := a.Find(source[1]); t != nil && !t.At(0, source[2]).IsNull() {
				rows := t.Body()
				rows.Rows = rows.Rows[:min(len(rows.Rows), mostLines)]
				c.Series = append(c.Series, rows.Series(source[0], "line", source[2]))
			}
		}
		if len(s.market) > mostLines {
			c.Note = fmt.Sprintf("The first %d lines are shown.", mostLines)
		}
		a.Chart(c)
	}
	chart("Share of claims by line", compute.Axis{Title: "Share of expected claims", Type: compute.Percent},
		[3]string{"Supplied", "supply", "share"}, [3]string{"Demanded", "equilibrium", "share"})
	chart("Risk load by line", compute.Axis{Title: "Load per occurrence", Type: compute.Amount},
		[3]string{"On offer", "lines", "risk_load"}, [3]string{"In equilibrium", "equilibrium", "risk_load"})
}
