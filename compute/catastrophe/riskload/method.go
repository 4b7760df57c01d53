package riskload

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/reader"
)

// Method declares catastrophe-risk-load.
var Method = &compute.Method{
	ID:    "catastrophe-risk-load",
	Title: "Catastrophe risk load by account",
	Question: "What risk load should each account carry, when new and on renewal, " +
		"and do the loads add up to what the portfolio needs?",
	Source: terms.Mango,
	Params: slices.Concat(
		[]*compute.Field{requiredReturn, surplusRatio, multiplier, varianceMultiplier},
		[]*compute.Field{renewalMethod, quoteMethod, terms.ExpenseRatio},
		eventtable.Params(),
		[]*compute.Field{entryOrders, compute.Seed},
	),
	Tables:  []*compute.TableSpec{eventtable.Events, eventtable.YearLosses, accountsTable, covariancesTable},
	Unasked: "on every event table and year loss table",
	Applies: eventtable.Present,
	Prepare: prepare,
}

var loadChoices = []compute.Choice{
	{ID: "marginal_surplus"},
	{ID: "marginal_variance"},
	{ID: "shapley", Label: "Shapley"},
	{ID: "covariance_share"},
	{ID: "gogol", Label: "Gogol"},
}

var (
	requiredReturn = &compute.Field{
		Label:   "Required return",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0),
		Default: "20%",
		Help:    "The return wanted on marginal surplus.",
	}
	surplusRatio = &compute.Field{
		Label:   "Surplus ratio",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "2",
		Help:    "The surplus held, in standard deviations of the year's loss.",
	}
	multiplier = &compute.Field{
		Label:     "Multiplier",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "return × ratio / (1 + return)",
		Help:      "The load for each unit of standard deviation.",
	}
	varianceMultiplier = &compute.Field{
		Label:     "Variance multiplier",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "the multiplier over the portfolio's SD",
		Help:      "The load for each unit of variance. The default gives both families the same portfolio load.",
	}
	renewalMethod = &compute.Field{
		Label:   "Renewal method",
		Choices: loadChoices,
		Default: "covariance share",
		Help:    "The load in the premiums of accounts in force.",
	}
	quoteMethod = &compute.Field{
		Label:   "Quote method",
		Choices: loadChoices[:4],
		Default: "marginal variance",
		Help:    "The load in the premiums of quotes.",
	}
	entryOrders = compute.Simulations(2000)

	status = &compute.Field{
		Label:   "Status",
		Choices: compute.Choices("in force", "quote"),
		Default: "in force",
		Help:    "Each quote is priced alone against the accounts in force.",
	}
	premium = &compute.Field{
		Label: "Premium",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The premium charged or quoted.",
	}
	accountsTable = &compute.TableSpec{
		Caption:  "Accounts",
		Required: []*compute.Field{eventstudy.Account},
		Optional: []*compute.Field{status, premium},
		Help:     "The order of entry. Accounts that are not listed follow, in force.",
	}
	covariancesTable = &compute.TableSpec{
		Caption: "Covariances",
		Kind:    reader.Matrix,
		Others:  "one column for each account, and a row for each in the first column",
		Blank:   [][]string{{"Account"}},
		Help:    "In place of an event table: the covariances of the accounts' annual losses.",
	}
)

// The numbers of accounts in force up to which the Shapley value of the SD is exact, and is sampled.
const (
	mostExactShapley   = 15
	mostSampledShapley = 200
)

// study is one book's inputs, and then its portfolio.
type study struct {
	table       *eventtable.Table // nil where covariances are given
	covariances *mat.SymDense     // of all accounts, where they are given

	names           compute.Names
	inForce, quotes []int
	premiums        []compute.Value // by account

	multiplier, varianceMultiplier compute.Value // each typed, or with its formula
	renewalMethod, quoteMethod     compute.Entry
	orders                         random.Simulation

	Portfolio
	means     []float64     // by account
	held      *mat.SymDense // the covariances of the accounts in force, if they are few
	shapleySD []float64     // nil if they are many
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	if in.Has(covariancesTable) && !eventtable.Present(in) {
		s := &study{}
		s.readCovariances(in)
		if in.Err() == nil {
			s.read(in)
		}
		return func(run *compute.Run) error { return s.run(run, run.Analysis()) }, in.Err()
	}
	tables, err := eventtable.Read(in)
	if err != nil {
		return nil, err
	}
	if in.Has(covariancesTable) {
		in.Warn("The table Covariances is not used, since there are event losses.")
	}
	return eventstudy.OnEachTable(tables, func(t *eventtable.Table) (eventstudy.Study, error) {
		s := &study{table: t, names: t.Names}
		s.read(in)
		return s.run, in.Err()
	})
}

func (s *study) readCovariances(in *compute.Inputs) {
	rows := in.Table(covariancesTable)
	m := input.ReadMatrix(in, rows,
		input.MatrixOptions{Entry: &compute.Field{Label: "Covariance", Type: compute.Number}})
	if in.Err() != nil {
		return
	}
	s.covariances = mat.NewSymDense(len(m.Labels), nil)
	correlations := mat.NewSymDense(len(m.Labels), nil)
	for i, label := range m.Labels {
		s.names.Add(label)
		if !(m.At(i, i) >= 0) {
			faultf := rows.Faultf
			if m.Entries[i][i].Given {
				faultf = m.Entries[i][i].Faultf
			}
			in.Refuse(faultf("the variance of %s is missing or negative; type it on the diagonal", label))
			continue
		}
		for j := range i + 1 {
			covariance, bound := m.At(i, j), math.Sqrt(m.At(i, i)*m.At(j, j))
			if math.IsNaN(covariance) {
				covariance = 0
				in.Warn("Pairs of accounts with no covariance in the matrix are taken as uncorrelated.")
			}
			if math.Abs(covariance) > bound*(1+1e-9) {
				in.Refuse(m.Entries[i][j].Faultf("this covariance is more than the product of the two SDs, " +
					"so the matrix is not positive semi-definite; correct it"))
			}
			s.covariances.SetSym(i, j, covariance)
			if bound > 0 {
				correlations.SetSym(i, j, covariance/bound)
			}
		}
	}
	if r, err := copula.Repair(correlations); in.Err() == nil && (err != nil || r.Altered()) {
		in.Refuse(rows.Faultf("the matrix is not positive semi-definite: " +
			"some mix of the accounts would have a negative variance; correct the covariances"))
	}
}

func (s *study) read(in *compute.Inputs) {
	s.readAccounts(in)
	s.multiplier = readMultiplier(in)
	s.varianceMultiplier = in.Get(varianceMultiplier).Value()
	if s.table != nil {
		s.renewalMethod = in.Get(renewalMethod)
		in.Get(terms.ExpenseRatio)
		if s.quotes != nil || in.Given(quoteMethod) {
			s.quoteMethod = in.Get(quoteMethod)
		}
	}
	if n := len(s.inForce); n > mostExactShapley && n <= mostSampledShapley {
		s.orders = random.Simulation{
			Streams:   random.New(int64(in.Get(compute.Seed).Number), "catastrophe-risk-load"),
			Draws:     in.Get(entryOrders).Int(),
			ChunkSize: 256,
		}
	}
}

func readMultiplier(in *compute.Inputs) compute.Value {
	if typed := in.Get(multiplier); typed.Given {
		return typed.Value()
	}
	y, z := in.Get(requiredReturn), in.Get(surplusRatio)
	if !y.Given || !z.Given {
		in.Warn("The default return of 20%% and surplus of 2 standard deviations are the paper's illustration. " +
			"Type your own Required return and Surplus ratio, or a Multiplier.")
	}
	return compute.Num(y.Number * z.Number / (1 + y.Number)).
		Is("param.required_return * param.surplus_ratio / (1 + param.required_return)")
}

func (s *study) readAccounts(in *compute.Inputs) {
	rows := in.Table(accountsTable)
	s.premiums = make([]compute.Value, len(s.names.List))
	listed := make([]bool, len(s.names.List))
	for row := range rows.Len() {
		i := eventstudy.FindAccount(in, &s.names, rows.Get(row, eventstudy.Account), listed)
		if i < 0 {
			continue
		}
		s.premiums[i] = rows.Get(row, premium).Value()
		if rows.Get(row, status).Word == "quote" {
			s.quotes = append(s.quotes, i)
		} else {
			s.inForce = append(s.inForce, i)
		}
	}
	for i := range listed {
		if !listed[i] {
			s.inForce = append(s.inForce, i)
		}
	}
	if s.inForce == nil && rows != nil {
		in.Refuse(rows.Get(0, status).Faultf("every account is a quote, so there is no portfolio; " +
			"mark at least one as in force"))
	}
}

func (s *study) run(run *compute.Run, a *compute.Analysis) error {
	err := s.buildPortfolio(run)
	if err != nil {
		return err
	}
	if s.SD() <= 1e-7*s.ownSDs() {
		return errors.New("the accounts in force have the same total loss every year, so there is no risk to load; " +
			"check the probabilities and losses")
	}
	switch n := len(s.inForce); {
	case n <= mostExactShapley:
		s.shapleySD = ShapleySD(s.held)
	case n <= mostSampledShapley:
		s.shapleySD, err = SampledShapleySD(run.Context(), s.held, s.orders)
		if err != nil {
			return err
		}
	}
	if s.varianceMultiplier.IsNull() {
		s.varianceMultiplier = compute.Num(s.multiplier.Float() / s.SD()).Is("multiplier / sd")
	}
	s.exhibit(a)
	return nil
}

func (s *study) buildPortfolio(run *compute.Run) (err error) {
	s.means = slices.Repeat([]float64{math.NaN()}, len(s.names.List))
	if s.table == nil {
		s.Portfolio = PortfolioOfCovariances(s.covariances, s.inForce, s.quotes)
		s.held = &mat.SymDense{}
		s.held.SubsetSym(s.covariances, s.inForce)
		return nil
	}
	s.Portfolio, err = PortfolioOfEvents(run.Context(), s.table.Table, s.inForce, s.quotes, run.Progress)
	if err != nil {
		return err
	}
	for i := range s.means {
		s.means[i], _ = s.table.Moments(s.table.Account(i))
	}
	if len(s.inForce) <= mostSampledShapley {
		s.held = Covariances(s.table.Table, s.inForce)
	}
	return nil
}
