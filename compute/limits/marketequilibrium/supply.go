package marketequilibrium

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

type insurer struct {
	name  string
	sd    compute.Entry
	loads []float64 // 0 for the lines that it does not write

	multiplier       float64
	claims, required []float64 // by line: its best mix, and the load at which it would write
}

func (i *insurer) choose(m Market) (err error) {
	i.claims, i.multiplier, err = m.BestMix(i.loads, i.sd.Number)
	if err != nil {
		return err
	}
	for line, v := range m.Covariances(i.claims) {
		i.required = append(i.required, i.multiplier*(m[line].ProcessVariance+2*v))
	}
	return nil
}

// meanLoad is what an insurer's best mix earns.
func (s *study) meanLoad() (load float64) {
	for _, i := range s.insurers {
		load += floats.Dot(i.claims, s.loads) / float64(len(s.insurers))
	}
	return load
}

// supplyExhibits gives its finding in a sentence.
func (s *study) supplyExhibits(a *compute.Analysis) string {
	scale := multiplierType(s.insurers[0].multiplier)
	s.mixTable(a)
	exhibit.Rows(a, "insurers", "The insurers", s.insurers,
		exhibit.Text("insurer", "Insurer", func(i insurer) string { return i.name }).Key(),
		exhibit.Amount("sd", "Standard deviation", func(i insurer) float64 { return s.market.sd(i.claims) }),
		exhibit.Derived[insurer]("expected_claims", "Expected claims", compute.Amount, "sum(mix.expected_claims)"),
		exhibit.Derived[insurer]("expected_loss", "Expected loss", compute.Amount, "sum(mix.expected_loss)"),
		exhibit.Derived[insurer]("total_risk_load", "Total risk load", compute.Amount, "sum(mix.total_risk_load)"),
		exhibit.Typed("multiplier", "Multiplier", scale, func(i insurer) float64 { return i.multiplier }).
			Noted("The load that the insurer needs for each further unit of variance."),
	)
	s.supplyTable(a, scale)
	all := s.multipliers(func(insurer) bool { return true })
	a.Summarize(
		exhibit.Item("multiplier", "Multiplier at the loads on offer", scale,
			compute.Num(stat.HarmonicMean(all, nil)).Is("1 / average(insurers, 1 / multiplier)")),
		exhibit.Item("total_risk_load", "Risk load of the best mix", compute.Amount,
			compute.Num(s.meanLoad()).Is("average(insurers.total_risk_load)")).Lead(),
	)
	unwritten := s.unwritten()
	exhibit.WarnOf(a, unwritten,
		"Nobody writes %s. In parentheses is the least load at which an insurer would, were the line open to it.")
	s.warnOfTies(a)
	return fmt.Sprintf("At the loads on offer, %d of the %s are worth writing, "+
		"and the best mix earns an insurer a risk load of %s. ",
		len(s.market)-len(unwritten), compute.Counted(len(s.market), "line", "lines"),
		compute.Amount.Prose(s.meanLoad()))
}

func (s *study) mixTable(a *compute.Analysis) {
	type row = exhibit.Pair // an insurer and a line
	claims := func(r row) float64 { return s.insurers[r.I].claims[r.J] }
	t := exhibit.Rows(a, "mix", "The best mix", exhibit.Pairs(len(s.insurers), len(s.market)),
		exhibit.Text("line", "Line", exhibit.AtJ(s.names.List)).Key(),
		exhibit.Text("insurer", "Insurer", func(r row) string { return s.insurers[r.I].name }).Group(),
		exhibit.Text("written", "Written", func(r row) bool { return claims(r) > 0 }),
		exhibit.Amount("expected_claims", "Expected claims", claims).
			Noted("Solved: the most risk load within the insurer's standard deviation."),
		exhibit.Derived[row]("expected_loss", "Expected loss", compute.Amount, "expected_claims * lines.severity"),
		exhibit.Derived[row]("total_risk_load", "Total risk load", compute.Amount, "expected_claims * lines.risk_load"),
		exhibit.Amount("required_risk_load", "Required load", func(r row) float64 {
			return s.insurers[r.I].required[r.J]
		}).
			Noted("The load for each occurrence at which the line is worth writing."),
	)
	t.RankBy = "total_risk_load"
}

// multipliers gives those of some of the insurers.
func (s *study) multipliers(of func(insurer) bool) (multipliers []float64) {
	for _, i := range s.insurers {
		if of(i) {
			multipliers = append(multipliers, i.multiplier)
		}
	}
	return multipliers
}

// ofWriters gives the multipliers of the insurers that write a line.
func (s *study) ofWriters(line int) []float64 {
	return s.multipliers(func(i insurer) bool { return i.claims[line] > 0 })
}

func (s *study) supplyTable(a *compute.Analysis, scale compute.Type) {
	mean := func(line int) float64 { return stat.HarmonicMean(s.ofWriters(line), nil) }
	exhibit.Rows(a, "supply", "Supply by line", s.lines(),
		s.lineColumn(),
		exhibit.Count("writers", "Insurers that write it", func(line int) int { return len(s.ofWriters(line)) }),
		exhibit.Derived[int]("expected_claims", "Expected claims", compute.Amount, "sum(mix.expected_claims)"),
		exhibit.Derived[int]("share", "Share", compute.Percent, "expected_claims / sum(expected_claims)"),
		exhibit.Typed("multiplier", "Multiplier", scale, mean).
			Where(func(line int) bool { return s.ofWriters(line) != nil }).
			Noted("The harmonic mean over the insurers that write the line."),
	)
}

// unwritten names the lines that nobody writes, each with the least load that any insurer requires.
func (s *study) unwritten() (lines []string) {
	for line, name := range s.names.List {
		if s.ofWriters(line) != nil {
			continue
		}
		least := math.Inf(1)
		for _, i := range s.insurers {
			least = min(least, i.required[line])
		}
		lines = append(lines, fmt.Sprintf("%s (%s)", name, compute.Amount.Prose(least)))
	}
	return lines
}

func (s *study) warnOfTies(a *compute.Analysis) {
	type offer struct {
		line Line
		load float64
	}
	first := map[offer]string{}
	var certain, twins []string
	for i, name := range s.names.List {
		o := offer{line: s.market[i], load: s.loads[i]}
		if o.line.ParameterVariance() == 0 {
			certain = append(certain, name)
			o.line.Group = -1 // it makes no difference then
		}
		if twin, ok := first[o]; ok {
			twins = append(twins, name+" with "+twin)
		} else {
			first[o] = name
		}
	}
	exhibit.WarnOf(a, certain, "There is no parameter risk in %s. "+
		"Such a line can absorb any capacity, so the best of them may crowd out the rest.")
	exhibit.WarnOf(a, twins, "Some rows are identical: %s. Their split is arbitrary, and the earlier takes all.")
}
