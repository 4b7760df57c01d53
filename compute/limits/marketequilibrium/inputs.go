package marketequilibrium

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/limits/internal/equilibrium"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
)

type study struct {
	table         *compute.Rows
	market        Market
	names, groups compute.Names
	loads         []float64 // nil if none are offered
	insurers      []insurer

	demand     []float64     // the average insurer's claims; nil with no equilibrium
	multiplier compute.Value // of the equilibrium; null if it is to keep the market's total load
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{table: in.Table(linesTable)}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.readLines(in)
	claims, mix := s.column(in, marketClaims), s.column(in, demandMix)
	s.loads = s.column(in, offeredLoad)
	if s.loads == nil && claims == nil && mix == nil {
		in.Refuse(s.table.Faultf("there is nothing to work out; fill in Risk load for the best mix, or Expected " +
			"claims or Demand mix for the equilibrium"))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if s.loads != nil {
		s.readInsurers(in)
	}
	if claims != nil || mix != nil {
		s.readDemand(in, claims, mix)
	}
	return s.run, nil
}

// column gives a column that must be filled throughout or not at all; nil if it is not.
func (s *study) column(in *compute.Inputs, f *compute.Field) []float64 {
	xs := s.table.Numbers(f)
	if !slices.ContainsFunc(xs, func(x float64) bool { return !math.IsNaN(x) }) {
		return nil
	}
	for row, x := range xs {
		if math.IsNaN(x) {
			in.Refuse(s.table.Get(row, f).Faultf("%s is empty here but filled in other rows; type it, or 0", f.Label))
		}
	}
	return xs
}

func (s *study) readLines(in *compute.Inputs) {
	firstOfGroup := map[int]Risk{}
	for row := range s.table.Len() {
		get := func(f *compute.Field) compute.Entry { return s.table.Get(row, f) }
		s.names.Add(get(marketLineName).Text())
		a := in.Setting(s.table, row, equilibrium.SeverityUncertainty)
		c := in.Setting(s.table, row, equilibrium.FrequencyUncertainty)
		risk := Risk{
			Severity:             get(lineSeverity).Dist,
			SeverityUncertainty:  a.Number,
			FrequencyUncertainty: c.Number,
			CountDispersion:      in.Setting(s.table, row, equilibrium.CountDispersion).Number,
		}
		group := s.table.Len() + row
		if name := get(marketGroup); name.Given {
			group = input.AddName(&s.groups, name.Text())
		}
		switch first, seen := firstOfGroup[group]; {
		case !seen:
			firstOfGroup[group] = risk
		case first.SeverityUncertainty != a.Number:
			in.Refuse(get(equilibrium.SeverityUncertainty).
				Faultf("the severity uncertainty differs within the group %s; make it the same in all its rows",
					get(marketGroup).Text()))
		case first.FrequencyUncertainty != c.Number:
			in.Refuse(get(equilibrium.FrequencyUncertainty).
				Faultf("the frequency uncertainty differs within the group %s; make it the same in all its rows",
					get(marketGroup).Text()))
		}
		s.market = append(s.market, readMarketLine(in, get, risk, group))
	}
}

func readMarketLine(in *compute.Inputs, get func(*compute.Field) compute.Entry, risk Risk, group int) (line Line) {
	typed := get(lineSeverity)
	mean := get(meanSeverity)
	sd := get(severitySD)
	cover := get(terms.Attachment).Or(get(terms.LayerLimit))
	switch {
	case typed.Given && (mean.Given || sd.Given):
		in.Refuse(mean.Or(sd).Faultf("the row has both a Severity and its moments; keep one of them"))
		return line
	case typed.Given:
		input.NonNegative(in, typed)
		line = NewLine(risk, Cover{Attachment: get(terms.Attachment).Number, Limit: get(terms.LayerLimit).Number},
			group)
	case !mean.Given:
		in.Refuse(mean.Faultf(
			"the row has no severity; type Mean severity and Severity SD, or a distribution under Severity"))
		return line
	case !sd.Given:
		in.Refuse(sd.Faultf("Severity SD has no value; type it, or 0"))
		return line
	default:
		if cover.Given {
			in.Note("Attachment and Limit apply only to a Severity distribution. " +
				"A mean and standard deviation are taken as those of the payment.")
		}
		line = NewLineFromMoments(risk, mean.Number, sd.Number, group)
	}
	switch at := typed.Or(mean); {
	case !numeric.Finite(line.ProcessVariance):
		in.Refuse(at.Faultf("this severity has no finite variance; type a Limit"))
	case line.Severity <= 0 || line.ProcessVariance+line.ParameterVariance() <= 0:
		in.Refuse(at.Faultf(
			"this row has no loss or no variance, so any amount of it could be written; change it, or remove it"))
	}
	return line
}

func (s *study) readInsurers(in *compute.Inputs) {
	table := in.Table(insurersTable)
	if table == nil {
		s.insurers = []insurer{{name: "Company", sd: readMaximumSD(in), loads: s.loads}}
		if slices.Max(s.loads) <= 0 {
			in.Refuse(s.table.Get(0, offeredLoad).
				Faultf("no line has a risk load above 0, so none is worth writing; type the loads on offer"))
		}
	}
	for row := range table.Len() {
		list := table.Get(row, linesWritten)
		i := insurer{name: table.Get(row, insurerName).Text(), sd: table.Get(row, maximumSD), loads: s.loads}
		if list.Given {
			i.loads = s.openLoads(in, list)
		}
		if in.Err() == nil && slices.Max(i.loads) <= 0 {
			in.Refuse(list.Faultf(
				"no line open to %s has a risk load above 0; open another line to it, or remove the row", i.name))
		}
		s.insurers = append(s.insurers, i)
	}
}

func readMaximumSD(in *compute.Inputs) compute.Entry {
	sd := in.Get(maximumSD)
	if !sd.Given {
		in.Missing("there is no Maximum SD; add that parameter, the most that the yearly loss may vary")
	}
	return sd
}

// openLoads gives the loads of the listed lines and groups, and 0 for the rest.
func (s *study) openLoads(in *compute.Inputs, list compute.Entry) []float64 {
	loads := make([]float64, len(s.loads))
	for name := range strings.SplitSeq(list.Text(), ";") {
		name = strings.TrimSpace(name)
		line, group := s.names.Index(name), s.groups.Index(name)
		if line < 0 && group < 0 && name != "" {
			in.Refuse(list.Faultf("%q is neither a line nor a group; choose from %s", name,
				compute.Some(slices.Concat(s.groups.List, s.names.List))))
		}
		for i, l := range s.market {
			if i == line || l.Group == group {
				loads[i] = s.loads[i]
			}
		}
	}
	return loads
}

func (s *study) readDemand(in *compute.Inputs, claims, mix []float64) {
	column := marketClaims
	s.demand = claims
	if claims == nil {
		column, s.demand = demandMix, mix
	}
	if floats.Sum(s.demand) == 0 {
		in.Refuse(s.table.Get(0, column).Faultf("%s is 0 in every row; type the average insurer's book", column.Label))
		return
	}
	if claims == nil {
		s.demand = s.market.ScaleTo(mix, readMaximumSD(in).Number)
	}
	s.multiplier = equilibrium.ReadMultiplier(in, s.loadBase(), s.expectedLoss(s.demand))
	if s.multiplier.IsNull() && s.loads == nil && in.Err() == nil {
		in.Missing("nothing sets the level of the equilibrium loads; add Risk load multiplier, Total risk load or " +
			"Average risk load, or the column Risk load")
	}
}

// loadBase is the demand's total risk load for each unit of the multiplier, N·(U + 2VN).
func (s *study) loadBase() float64 {
	process, parameter := s.market.Variance(s.demand)
	return process + 2*parameter
}

func (s *study) expectedLoss(claims []float64) (loss float64) {
	for i, l := range s.market {
		loss += claims[i] * l.Severity
	}
	return loss
}
