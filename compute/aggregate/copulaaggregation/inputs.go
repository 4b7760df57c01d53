package copulaaggregation

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/rank"
)

// study is a portfolio and what to report of it.
type study struct {
	portfolio Portfolio
	options   Options
	linear    copula.Repaired
	level     compute.Entry
	levels    []float64
	// converted says that the correlations were entered as something other than τ.
	converted bool
	cells     blame.Cells
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{cells: blame.Cells{}, level: in.Get(input.Level), levels: input.Levels(in, input.UsualLevels())}
	risks := in.Table(risksTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	names := s.readRisks(in, risks)
	strength := s.readKendall(in, risks, names)
	s.readCopulas(in, strength)
	if err := in.Err(); err != nil {
		return nil, err
	}
	if _, err := s.portfolio.newSimulator(s.options); err != nil {
		return nil, s.cells.Locate(err)
	}
	var err error
	s.linear, err = dependence.Repair(in.Warn, "correlations", s.portfolio.Linear())
	if err != nil {
		return nil, err
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		simulation, err := s.portfolio.Simulate(run.Context(), s.options)
		if err == nil {
			results{study: s, Simulation: simulation}.write(run.Analysis())
		}
		return err
	}, nil
}

func (s *study) readRisks(in *compute.Inputs, rows *compute.Rows) (names []string) {
	var observed *dependence.Observations
	for r := range rows.Len() {
		e := rows.Get(r, distributionField)
		risk := Risk{
			Name:         rows.Get(r, riskField).Text(),
			Distribution: e.Dist,
			Reverse:      rows.Get(r, reverseField).Yes(),
		}
		if !e.Given {
			if observed == nil {
				observed = dependence.ReadObservations(in)
			}
			if values := numeric.Known(observedColumn(observed, risk.Name)); len(values) > 0 {
				risk.Distribution = dist.Empirical(values)
				in.Note("The distribution of %s is its %s, so it cannot exceed the largest of them.", risk.Name,
					compute.Counted(len(values), "observation", "observations"))
			} else {
				in.Refuse(e.Faultf("%s has no Distribution; type one, such as lognormal(mean=1000000, cv=0.3), or "+
					"give it a column in a table Observations", risk.Name))
			}
		}
		s.portfolio.Risks = append(s.portfolio.Risks, risk)
		names = append(names, risk.Name)
		s.cells.Remember(riskDistribution, e)
	}
	return names
}

func observedColumn(o *dependence.Observations, name string) []float64 {
	if o == nil || o.Index(name) < 0 {
		return nil
	}
	return o.Values[o.Index(name)]
}

// readKendall settles each pair's τ, and gives the cell that the strength of
// dependence came from. That is not Given if there is none.
func (s *study) readKendall(in *compute.Inputs, risks *compute.Rows, names []string) (strength compute.Entry) {
	entered := dependence.None(names)
	kind := "kendall"
	fallback := compute.Entry{}
	switch {
	case in.Has(dependence.CorrelationsTable):
		rows := in.Table(dependence.CorrelationsTable)
		entered = dependence.Read(in, rows, names, "a risk in Risks")
		strength = input.WholeTable(rows)
		kind = in.Get(dependence.CorrelationType).Word
		fallback = in.Get(dependence.Correlation)
	case in.Has(dependence.ObservationsTable):
		strength = observeKendall(in, risks, entered)
		if in.Given(dependence.Correlation) {
			in.Warn("The parameter Correlation is not used, since the correlations come from the table Observations.")
		}
	case in.Given(dependence.Correlation):
		kind = in.Get(dependence.CorrelationType).Word
		fallback = in.Get(dependence.Correlation)
		strength = fallback
	}
	entered.Fill(in, fallback, func(int, int) bool { return strength.Given })
	taus := copula.Equicorrelated(len(names), 0)
	for i, entries := range entered.Entries {
		for j, e := range entries[:i] {
			taus.SetSym(i, j, e.Number)
			if kind != "kendall" {
				taus.SetSym(i, j, copula.KendallFromLinear(dependence.ToLinear(kind, e.Number)))
			}
		}
	}
	s.portfolio.Kendall = taus
	s.converted = kind != "kendall"
	return strength
}

func observeKendall(in *compute.Inputs, risks *compute.Rows, entered dependence.Entered) compute.Entry {
	o := dependence.ReadObservations(in)
	columns := make([][]float64, len(entered.Labels))
	for i, name := range entered.Labels {
		columns[i] = observedColumn(o, name)
		if columns[i] == nil {
			in.Refuse(risks.Get(i, riskField).
				Faultf("%s has no column in Observations; add one, or give a table Correlations", name))
		}
	}
	// Measuring is quick, and checking a file must find the copulas that τ rules out.
	pairs, err := rank.Pairs(context.Background(), columns)
	if err != nil {
		in.Refuse(o.Rows.Faultf("%v", err))
	}
	for _, p := range pairs {
		if !math.IsNaN(p.KendallB) {
			entered.Set(p.First, p.Second, compute.Entry{Number: p.KendallB})
		}
		if p.Measured() && p.Observations < 10 {
			in.Warn("Some correlations rest on under ten observations, and are rough.")
		}
	}
	return input.WholeTable(o.Rows)
}

func (s *study) readCopulas(in *compute.Inputs, strength compute.Entry) {
	chosen := in.Get(copulaField)
	s.options = Options{
		Level:  s.level.Number,
		Trials: in.Get(trialsField).Int(),
		Seed:   int64(in.Get(compute.Seed).Number),
	}
	for _, id := range chosen.Words {
		s.options.Copulas = append(s.options.Copulas, Family(id))
	}
	if s.options.Copulas == nil {
		family := IndependentCopula
		if strength.Given {
			family = NormalCopula
		}
		s.options.Copulas = []Family{family}
		in.Assume(copulaField, compute.Word(string(family), familyName(family)))
	}
	deliberate := chosen.Given && s.options.Copulas[0].bound()
	if !strength.Given && !deliberate && len(s.portfolio.Risks) > 1 {
		in.Warn("No correlation is given, so the risks are taken as independent. That is the optimistic guess.")
	}
	s.cells.Remember(copulaChoice, chosen)
	switch in.Get(appliedToField).Word {
	case "survival":
		s.portfolio.AppliedTo = SurvivalSide
	case "cumulative":
		s.portfolio.AppliedTo = CumulativeSide
	}
	s.portfolio.MixWeight = in.Get(mixWeightField).Number
	if s.portfolio.MixWeight > 0 {
		s.portfolio.MixComonotonic = in.Get(mixWithField).Word == string(ComonotonicCopula)
	}
}
