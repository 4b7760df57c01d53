package aggregate

import (
	"context"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/reader"
)

var (
	comonotonicChoice = compute.Choice{ID: string(ComonotonicCopula), Also: []string{"perfect"}}
	familyChoices     = []compute.Choice{
		{ID: string(NormalCopula), Also: []string{"Gaussian"}}, {ID: string(ClaytonCopula), Label: "Clayton", Also: []string{"Cook-Johnson"}},
		{ID: string(GumbelCopula), Label: "Gumbel"}, {ID: string(FrankCopula), Label: "Frank"}, {ID: string(MorgensternCopula), Label: "Morgenstern"},
		{ID: string(IndependentCopula)}, comonotonicChoice,
	}
)

func familyName(f Family) string { return choiceName(familyChoices, string(f)) }

var (
	riskField         = &compute.Field{Label: "Risk", Help: "A name for the risk."}
	distributionField = &compute.Field{Label: "Distribution", Type: compute.Distribution, MayBeEmpty: true,
		Help: "The risk's yearly loss, such as lognormal(mean=1000000, cv=0.3). If empty, its column of Observations."}
	reverseField = &compute.Field{Label: "Reverse", Type: compute.Flag, Default: "no", Help: "Turns the risk's dependence on the others upside down."}

	copulaField = &compute.Field{Label: "Copula", Choices: familyChoices, List: true, Otherwise: "normal, or independent if no correlation is given",
		Help: "The copulas to compare. The first is the selected one; independent and comonotonic are always added."}
	appliedToField = &compute.Field{Label: "Applied to", Choices: compute.Choices("survival", "cumulative"), Otherwise: "cumulative for Gumbel, else survival",
		Help: "Which probabilities the copula joins. Left empty, Clayton and Gumbel tie the large losses most closely."}
	mixWeightField = &compute.Field{Label: "Mix weight", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "0",
		Help: "The chance that a trial comes from the copula named in Mix with."}
	mixWithField = &compute.Field{Label: "Mix with", Choices: []compute.Choice{{ID: string(IndependentCopula)}, comonotonicChoice}, Default: "independent",
		Help: "The copula that is mixed in."}
	trialsField = compute.Simulations(100_000)

	risksTable = &compute.TableSpec{Caption: "Risks", Needed: true, AnyCaption: true, Help: "The risks to add up.",
		Required: []*compute.Field{riskField, distributionField}, Optional: []*compute.Field{reverseField}, Key: []*compute.Field{riskField}}
)

// CopulaAggregationMethod declares copula-aggregation.
var CopulaAggregationMethod = &compute.Method{
	ID:       "copula-aggregation",
	Title:    "Copula aggregation",
	Question: "Given each risk's own distribution and their rank correlation, how is the total distributed, and how much does the choice of copula matter?",
	Source:   wangSource + ", sections 5 to 8.",
	Params: []*compute.Field{
		dependence.Correlation, dependence.CorrelationType, copulaField, appliedToField, mixWeightField, mixWithField, input.Level, trialsField, compute.Seed,
	},
	Tables:  []*compute.TableSpec{risksTable, dependence.CorrelationsTable, dependence.ObservationsTable, input.Percentiles},
	Unasked: "on a table with the columns Risk and Distribution and at least two rows",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(risksTable), func(t *reader.Table) bool {
			return t.Len() >= 2 && t.Column(riskField.Label) >= 0 && t.Column(distributionField.Label) >= 0
		})
	},
	Prepare: prepareCopula,
}

// copulaStudy is a portfolio and what to report of it.
type copulaStudy struct {
	portfolio Portfolio
	options   SimulationOptions
	linear    copula.Repaired
	level     compute.Entry
	levels    []float64
	// converted says that the correlations were entered as something other than τ.
	converted bool
	cells     blamed
}

func prepareCopula(in *compute.Inputs) (compute.Calculation, error) {
	s := &copulaStudy{cells: blamed{}, level: in.Get(input.Level), levels: input.Levels(in, input.UsualLevels())}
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
		return nil, s.cells.locate(err)
	}
	var err error
	if s.linear, err = dependence.Repair(in.Warn, "correlations", s.portfolio.Linear()); err != nil {
		return nil, err
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		simulation, err := s.portfolio.Simulate(run.Context(), s.options)
		if err == nil {
			copulaExhibits{s, simulation}.write(run.Analysis())
		}
		return err
	}, nil
}

func (s *copulaStudy) readRisks(in *compute.Inputs, rows *compute.Rows) (names []string) {
	var observed *dependence.Observations
	for r := range rows.Len() {
		e := rows.Get(r, distributionField)
		risk := Risk{rows.Get(r, riskField).Text(), e.Dist, rows.Get(r, reverseField).Yes()}
		if !e.Given {
			if observed == nil {
				observed = dependence.ReadObservations(in)
			}
			if values := present(observedColumn(observed, risk.Name)); len(values) > 0 {
				risk.Distribution = dist.Empirical(values)
				in.Note("The distribution of %s is its %s, so it cannot exceed the largest of them.", risk.Name, compute.Counted(len(values), "observation", "observations"))
			} else {
				in.Refuse(e.Faultf("%s has no Distribution; type one, such as lognormal(mean=1000000, cv=0.3), or give it a column in a table Observations", risk.Name))
			}
		}
		s.portfolio.Risks, names = append(s.portfolio.Risks, risk), append(names, risk.Name)
		s.cells.remember(riskDistribution, e)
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
func (s *copulaStudy) readKendall(in *compute.Inputs, risks *compute.Rows, names []string) (strength compute.Entry) {
	entered, kind, fallback := dependence.None(names), "kendall", compute.Entry{}
	switch {
	case in.Has(dependence.CorrelationsTable):
		rows := in.Table(dependence.CorrelationsTable)
		entered, strength = dependence.Read(in, rows, names, "a risk in Risks"), entryAt(rows)
		kind, fallback = in.Get(dependence.CorrelationType).Word, in.Get(dependence.Correlation)
	case in.Has(dependence.ObservationsTable):
		strength = observeKendall(in, risks, entered)
		if in.Given(dependence.Correlation) {
			in.Warn("The parameter Correlation is not used, since the correlations come from the table Observations.")
		}
	case in.Given(dependence.Correlation):
		kind, fallback = in.Get(dependence.CorrelationType).Word, in.Get(dependence.Correlation)
		strength = fallback
	}
	entered.Fill(in, fallback, func(int, int) bool { return strength.Given })
	taus := copula.Equicorrelated(len(names), 0)
	for i, entries := range entered.Entries {
		for j, e := range entries[:i] {
			if taus.SetSym(i, j, e.Number); kind != "kendall" {
				taus.SetSym(i, j, copula.KendallFromLinear(dependence.ToLinear(kind, e.Number)))
			}
		}
	}
	s.portfolio.Kendall, s.converted = taus, kind != "kendall"
	return strength
}

func observeKendall(in *compute.Inputs, risks *compute.Rows, entered dependence.Entered) compute.Entry {
	o := dependence.ReadObservations(in)
	columns := make([][]float64, len(entered.Labels))
	for i, name := range entered.Labels {
		if columns[i] = observedColumn(o, name); columns[i] == nil {
			in.Refuse(risks.Get(i, riskField).Faultf("%s has no column in Observations; add one, or give a table Correlations", name))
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
	return entryAt(o.Rows)
}

func (s *copulaStudy) readCopulas(in *compute.Inputs, strength compute.Entry) {
	chosen := in.Get(copulaField)
	s.options = SimulationOptions{Level: s.level.Number, Trials: in.Get(trialsField).Int(), Seed: int64(in.Get(compute.Seed).Number)}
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
	if deliberate := chosen.Given && s.options.Copulas[0].bound(); !strength.Given && !deliberate && len(s.portfolio.Risks) > 1 {
		in.Warn("No correlation is given, so the risks are taken as independent. That is the optimistic guess.")
	}
	s.cells.remember(copulaChoice, chosen)
	s.portfolio.AppliedTo = map[string]Side{"survival": SurvivalSide, "cumulative": CumulativeSide}[in.Get(appliedToField).Word]
	if s.portfolio.MixWeight = in.Get(mixWeightField).Number; s.portfolio.MixWeight > 0 {
		s.portfolio.MixComonotonic = in.Get(mixWithField).Word == string(ComonotonicCopula)
	}
}
