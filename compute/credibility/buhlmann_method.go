package credibility

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/compute/random"
)

// mostDraws keeps a simulation to some minutes.
const mostDraws = 1e10

var (
	severity = &compute.Field{Label: "Severity", Type: compute.Distribution, Range: compute.AtLeast(0),
		Help: "The size of one claim. A type's own beats the parameter. With none, the outcome is the claim count."}
	claimCap = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Help: "The cap on each claim."}
	books    = compute.Simulations(200)

	typeShare = &compute.Field{Label: "Share", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "equal", Help: "The type's share of the class. Shares are scaled to add to 1, so counts will do."}
	frequency = &compute.Field{Label: "Frequency", Type: compute.Distribution, Range: compute.AtLeast(0), Help: "The yearly claim count: a Poisson mean, or a count distribution."}

	typeMean     = &compute.Field{Label: "Mean", Type: compute.Number, Help: "The mean of a year's outcome."}
	typeVariance = &compute.Field{Label: "Variance", Type: compute.Number, Range: compute.AtLeast(0), Help: "The variance of a year's outcome."}

	yearsSeen       = &compute.Field{Label: "Years", Type: compute.Number, Range: compute.Above(0), Help: "Years of experience."}
	observedAverage = &compute.Field{Label: "Average", Type: compute.Number, Help: "The risk's yearly outcome, capped like the model's."}
	bookRisks       = &compute.Field{Label: "Risks", Type: compute.Count, Range: compute.AtLeast(3).AtMost(1e8), Help: "The number of risks in a book."}
	bookYears       = &compute.Field{Label: "Years", Type: compute.Count, Range: yearRange, Default: "1", Help: "Years of earlier experience."}

	claimTypesTable = &compute.TableSpec{Caption: "Risk types", Needed: true, Help: "The kinds of insured. Give each a Frequency, or else a Mean and a Variance.",
		Required: []*compute.Field{typeName}, Optional: []*compute.Field{typeShare, frequency, severity, typeMean, typeVariance}, Key: []*compute.Field{typeName}}
	yearsSeenTable = &compute.TableSpec{Caption: "Year counts", Help: "The lengths of experience to show, in place of 1, 3 and 10 years.",
		Required: []*compute.Field{yearsSeen}, Key: []*compute.Field{yearsSeen}}
	observedTable = &compute.TableSpec{Caption: "Observed", Help: "Risks to rate.",
		Required: []*compute.Field{paneltable.Risk, yearsSeen, observedAverage}, Key: []*compute.Field{paneltable.Risk}}
	portfoliosTable = &compute.TableSpec{Caption: "Portfolios", Help: "Books to simulate, to see how well their own data would measure credibility.",
		Required: []*compute.Field{bookRisks}, Optional: []*compute.Field{bookYears}, Key: []*compute.Field{bookYears, bookRisks}}
)

// BuhlmannMethod declares buhlmann-credibility.
var BuhlmannMethod = &compute.Method{
	ID:       "buhlmann-credibility",
	Title:    "Bühlmann credibility from risk types",
	Question: "Given the kinds of insured in a class, how much is a year of experience worth, and how well could a book of a given size measure it?",
	Source:   graphicalPaper + ".",
	Params:   []*compute.Field{severity, claimCap, books, compute.Seed},
	Tables:   []*compute.TableSpec{claimTypesTable, yearsSeenTable, observedTable, portfoliosTable},
	Prepare:  prepareBuhlmann,
}

// typeRow is a row of Risk types.
type typeRow struct {
	name, share, frequency, severity, mean, variance compute.Entry
}

type portfolio struct {
	simulatedBook
	risks   int
	streams random.Streams
}

type buhlmannStudy struct {
	Buhlmann
	rows       []typeRow
	types      []RiskType     // the shares add to 1
	processes  []ClaimProcess // with no Frequency for a type given by its moments
	years      []compute.Value
	observed   [][3]compute.Value // risk, years, average
	portfolios []portfolio
	books      int
}

func prepareBuhlmann(in *compute.Inputs) (compute.Calculation, error) {
	s := &buhlmannStudy{years: listed(in.Table(yearsSeenTable), yearsSeen, 1, 3, 10)}
	table, observed, portfolios, limit := in.Table(claimTypesTable), in.Table(observedTable), in.Table(portfoliosTable), in.Get(claimCap)
	for row := range table.Len() {
		r := typeRow{name: table.Get(row, typeName), share: table.Get(row, typeShare), frequency: table.Get(row, frequency),
			severity: table.Get(row, severity), mean: table.Get(row, typeMean), variance: table.Get(row, typeVariance)}
		if r.frequency.Given {
			r.severity = in.Setting(table, row, severity)
		}
		s.rows = append(s.rows, r)
	}
	for row := range observed.Len() {
		s.observed = append(s.observed, [3]compute.Value{observed.Get(row, paneltable.Risk).Value(), observed.Get(row, yearsSeen).Value(), observed.Get(row, observedAverage).Value()})
	}
	if in.Err() == nil {
		s.readTypes(in, table, limit)
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	var err error
	if s.Buhlmann, err = NewBuhlmann(s.types); err != nil {
		return nil, table.Faultf("%v", err)
	}
	s.readPortfolios(in, portfolios)
	return s.calculate, in.Err()
}

func (s *buhlmannStudy) readTypes(in *compute.Inputs, table *compute.Rows, limit compute.Entry) {
	sized := slices.ContainsFunc(s.rows, func(r typeRow) bool { return r.severity.Given })
	if !sized && limit.Given && limit.Word == "" {
		in.Refuse(limit.Faultf("a limit needs a severity to cap; give the types a Frequency and a Severity, or remove the limit"))
	}
	shared, total := paneltable.Filled(table, typeShare), 0.0
	for row, r := range s.rows {
		t, p := RiskType{Share: numberOr(r.share, 1), Mean: r.mean.Number, Variance: r.variance.Number}, ClaimProcess{}
		switch {
		case shared && !r.share.Given:
			in.Refuse(r.share.Faultf("this type has no share, though others do; type one"))
		case r.frequency.Given && (r.mean.Given || r.variance.Given), !r.frequency.Given && r.severity.Given:
			in.Refuse(r.mean.Or(r.variance).Or(r.severity).Faultf("a type takes a Frequency with any Severity, or else a Mean and a Variance; keep one pair"))
		case !r.frequency.Given && (!r.mean.Given || !r.variance.Given):
			in.Refuse(r.name.Faultf("the type %s needs a Frequency, or else both a Mean and a Variance; type them in this row", r.name.Text()))
		case r.frequency.Given && sized && !r.severity.Given:
			in.Refuse(table.Get(row, severity).Faultf("this type has no severity, though others do; type one here, or as a parameter"))
		case r.frequency.Given:
			p = r.process(in, numberOr(limit, math.Inf(1)))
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
		in.Refuse(r.frequency.Faultf("the frequency is not a count distribution; type a Poisson mean, or one such as negative_binomial(mean=2, variance=3)"))
	}
	if p.Severity != nil {
		input.NonNegative(in, r.severity)
		if _, second := p.SeverityMoments(); math.IsInf(second, 1) {
			in.Refuse(r.severity.Faultf("the severity has no second moment, so the process variance is infinite; type a Limit, or a lighter tail"))
		}
	}
	return p
}

func (s *buhlmannStudy) readPortfolios(in *compute.Inputs, table *compute.Rows) {
	if table == nil {
		return
	}
	perYear := 1.0
	for i, p := range s.processes {
		if p.Frequency == nil {
			in.Refuse(s.rows[i].mean.Faultf("a type given by its mean and variance cannot be simulated; give it a Frequency, or remove the table Portfolios"))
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
			in.Refuse(risks.Faultf("simulating these books would take over %s draws; lower the risks, the years or Simulations", compute.Count.Prose(mostDraws)))
		}
		s.portfolios = append(s.portfolios, portfolio{simulatedBook{s.processes, typeCounts(s.types, risks.Int()), years, s.Mean}, risks.Int(),
			random.New(seed, fmt.Sprintf("buhlmann-credibility %d %d", risks.Int(), years))})
	}
}

// slopes simulates the books, each on its own stream, and gives the slopes that exist.
func (p portfolio) slopes(ctx context.Context, books int, progress func(done, total int)) ([]float64, error) {
	slopes := make([]float64, books)
	err := random.Simulation{Streams: p.streams, Draws: books, ChunkSize: 1, Progress: progress}.Run(ctx, func(c random.Chunk) (err error) {
		slopes[c.Index], _, err = p.regress(ctx, c.Rand, nil)
		return err
	})
	return slices.DeleteFunc(slopes, math.IsNaN), err
}
