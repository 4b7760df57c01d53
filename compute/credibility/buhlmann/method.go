package buhlmann

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/reader"
)

// mostDraws keeps a simulation to some minutes.
const mostDraws = 1e10

var (
	severity = &compute.Field{
		Label: "Severity",
		Type:  compute.Distribution,
		Range: compute.AtLeast(0),
		Help:  "The size of one claim. A type's own beats the parameter. With none, the outcome is the claim count.",
	}
	claimCap = &compute.Field{
		Label:   "Limit",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Help:    "The cap on each claim.",
	}
	books = compute.Simulations(200)

	typeShare = &compute.Field{
		Label:     "Share",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "equal",
		Help:      "The type's share of the class. Shares are scaled to add to 1, so counts will do.",
	}
	frequency = &compute.Field{
		Label: "Frequency",
		Type:  compute.Distribution,
		Range: compute.AtLeast(0),
		Help:  "The yearly claim count: a Poisson mean, or a count distribution.",
	}

	yearsSeen = &compute.Field{
		Label: "Years",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "Years of experience.",
	}
	observedAverage = &compute.Field{
		Label: "Average",
		Type:  compute.Number,
		Help:  "The risk's yearly outcome, capped like the model's.",
	}
	bookRisks = &compute.Field{
		Label: "Risks",
		Type:  compute.Count,
		Range: compute.AtLeast(3).AtMost(1e8),
		Help:  "The number of risks in a book.",
	}
	bookYears = &compute.Field{
		Label:   "Years",
		Type:    compute.Count,
		Range:   field.YearRange,
		Default: "1",
		Help:    "Years of earlier experience.",
	}

	claimTypesTable = &compute.TableSpec{
		Caption:  "Risk types",
		Needed:   true,
		Help:     "The kinds of insured. Give each a Frequency, or else a Mean and a Variance.",
		Required: []*compute.Field{field.TypeName},
		Optional: []*compute.Field{typeShare, frequency, severity, field.TypeMean, field.TypeVariance},
		Key:      []*compute.Field{field.TypeName},
	}
	yearsSeenTable = field.List("Year counts", yearsSeen,
		"The lengths of experience to show, in place of 1, 3 and 10 years.")
	observedTable = &compute.TableSpec{
		Caption:  "Observed",
		Help:     "Risks to rate.",
		Required: []*compute.Field{paneltable.Risk, yearsSeen, observedAverage},
		Key:      []*compute.Field{paneltable.Risk},
	}
	portfoliosTable = &compute.TableSpec{
		Caption:  "Portfolios",
		Help:     "Books to simulate, to see how well their own data would measure credibility.",
		Required: []*compute.Field{bookRisks},
		Optional: []*compute.Field{bookYears},
		Key:      []*compute.Field{bookYears, bookRisks},
	}
)

// Method declares buhlmann-credibility.
var Method = &compute.Method{
	ID:    "buhlmann-credibility",
	Title: "Bühlmann credibility from risk types",
	Question: "Given the kinds of insured in a class, how much is a year of experience worth, and how well could a " +
		"book of a given size measure it?",
	Source:  field.GraphicalPaper + ".",
	Params:  []*compute.Field{severity, claimCap, books, compute.Seed},
	Tables:  []*compute.TableSpec{claimTypesTable, yearsSeenTable, observedTable, portfoliosTable},
	Unasked: "on a table Risk types with no Transitions",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Has(claimTypesTable) && !in.Has(&compute.TableSpec{Caption: "Transitions", Kind: reader.Matrix})
}

// typeRow is a row of Risk types.
type typeRow struct {
	name, share, frequency, severity, mean, variance compute.Entry
}

// observedRisk is a row of Observed.
type observedRisk struct{ name, years, average compute.Entry }

type study struct {
	Buhlmann
	rows       []typeRow
	types      []RiskType     // the shares add to 1
	processes  []ClaimProcess // with no Frequency for a type given by its moments
	years      []compute.Value
	observed   []observedRisk
	portfolios []portfolio
	books      int
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{years: field.Listed(in, yearsSeenTable, 1, 3, 10)}
	table := in.Table(claimTypesTable)
	observed := in.Table(observedTable)
	portfolios := in.Table(portfoliosTable)
	limit := in.Get(claimCap)
	for row := range table.Len() {
		r := typeRow{
			name:      table.Get(row, field.TypeName),
			share:     table.Get(row, typeShare),
			frequency: table.Get(row, frequency),
			severity:  table.Get(row, severity),
			mean:      table.Get(row, field.TypeMean),
			variance:  table.Get(row, field.TypeVariance),
		}
		if r.frequency.Given {
			r.severity = in.Setting(table, row, severity)
		}
		s.rows = append(s.rows, r)
	}
	for row := range observed.Len() {
		s.observed = append(s.observed, observedRisk{
			name:    observed.Get(row, paneltable.Risk),
			years:   observed.Get(row, yearsSeen),
			average: observed.Get(row, observedAverage),
		})
	}
	if in.Err() == nil {
		s.readTypes(in, table, limit)
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	var err error
	if s.Buhlmann, err = New(s.types); err != nil {
		return nil, table.Faultf("%v", err)
	}
	s.readPortfolios(in, portfolios)
	return s.calculate, in.Err()
}

func (s *study) readTypes(in *compute.Inputs, table *compute.Rows, limit compute.Entry) {
	sized := slices.ContainsFunc(s.rows, func(r typeRow) bool { return r.severity.Given })
	if !sized && limit.Given && limit.Word == "" {
		in.Refuse(limit.Faultf(
			"a limit needs a severity to cap; give the types a Frequency and a Severity, or remove the limit"))
	}
	shared, total := paneltable.Filled(table, typeShare), 0.0
	for row, r := range s.rows {
		t := RiskType{Share: numeric.FirstKnown(r.share.Number, 1), Mean: r.mean.Number, Variance: r.variance.Number}
		p := ClaimProcess{}
		switch {
		case shared && !r.share.Given:
			in.Refuse(r.share.Faultf("this type has no share, though others do; type one"))
		case r.frequency.Given && (r.mean.Given || r.variance.Given), !r.frequency.Given && r.severity.Given:
			in.Refuse(r.mean.Or(r.variance).Or(r.severity).
				Faultf("a type takes a Frequency with any Severity, or else a Mean and a Variance; keep one pair"))
		case !r.frequency.Given && (!r.mean.Given || !r.variance.Given):
			in.Refuse(r.name.Faultf(
				"the type %s needs a Frequency, or else both a Mean and a Variance; type them in this row",
				r.name.Text()))
		case r.frequency.Given && sized && !r.severity.Given:
			in.Refuse(table.Get(row, severity).
				Faultf("this type has no severity, though others do; type one here, or as a parameter"))
		case r.frequency.Given:
			p = r.process(in, numeric.FirstKnown(limit.Number, math.Inf(1)))
			t.Mean, t.Variance = p.Moments()
		}
		s.types, s.processes, total = append(s.types, t), append(s.processes, p), total+t.Share
	}
	for i := range s.types {
		s.types[i].Share /= total
	}
}

func (r typeRow) process(in *compute.Inputs, limit float64) ClaimProcess {
	p := ClaimProcess{Frequency: r.frequency.Dist, Severity: r.severity.Dist, Limit: limit}
	if mean := r.frequency.Number; mean > 0 {
		p.Frequency = dist.Poisson{Mean: mean}
	} else if _, ok := dist.AsCount(p.Frequency); !ok {
		in.Refuse(r.frequency.Faultf("the frequency is not a count distribution; type a Poisson mean, or one such " +
			"as negative_binomial(mean=2, variance=3)"))
	}
	if p.Severity != nil {
		input.NonNegative(in, r.severity)
		if _, second := p.SeverityMoments(); math.IsInf(second, 1) {
			in.Refuse(r.severity.Faultf("the severity has no second moment, so the process variance is infinite; " +
				"type a Limit, or a lighter tail"))
		}
	}
	return p
}

func (s *study) readPortfolios(in *compute.Inputs, table *compute.Rows) {
	if table == nil {
		return
	}
	perYear := 1.0
	for i, p := range s.processes {
		if p.Frequency == nil {
			in.Refuse(s.rows[i].mean.Faultf("a type given by its mean and variance cannot be simulated; give it a " +
				"Frequency, or remove the table Portfolios"))
			return
		}
		if p.Severity != nil {
			perYear += s.types[i].Share * dist.Mean(p.Frequency)
		}
	}
	s.books = in.Get(books).Int()
	seed := int64(in.Get(compute.Seed).Int())
	for row := range table.Len() {
		risks, years := table.Get(row, bookRisks), table.Get(row, bookYears).Int()
		if float64(s.books)*risks.Number*float64(years+1)*perYear > mostDraws {
			in.Refuse(risks.Faultf(
				"simulating these books would take over %s draws; lower the risks, the years or Simulations",
				compute.Count.Prose(mostDraws)))
		}
		s.portfolios = append(s.portfolios, portfolio{
			simulatedBook: simulatedBook{
				processes: s.processes,
				counts:    typeCounts(s.types, risks.Int()),
				years:     years,
				center:    s.Mean,
			},
			risks:   risks.Int(),
			streams: random.New(seed, fmt.Sprintf("buhlmann-credibility %d %d", risks.Int(), years)),
		})
	}
}
