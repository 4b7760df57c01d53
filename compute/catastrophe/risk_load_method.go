package catastrophe

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/reader"
)

// The numbers of accounts in force up to which the Shapley value of the SD is exact, and is sampled.
const (
	mostExactShapley   = 15
	mostSampledShapley = 200
)

var (
	loadReturn = &compute.Field{Label: "Required return", Type: compute.Percent, Range: compute.AtLeast(0), Default: "20%", Help: "The return wanted on marginal surplus."}
	loadRatio  = &compute.Field{Label: "Surplus ratio", Type: compute.Number, Range: compute.AtLeast(0), Default: "2", Help: "The surplus held, in standard deviations of the year's loss."}
	multiplier = &compute.Field{Label: "Multiplier", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "return × ratio / (1 + return)",
		Help: "The load for each unit of standard deviation."}
	varianceMultiplier = &compute.Field{Label: "Variance multiplier", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "the multiplier over the portfolio's SD",
		Help: "The load for each unit of variance. The default gives both families the same portfolio load."}
	loadChoices   = []compute.Choice{{ID: "marginal_surplus"}, {ID: "marginal_variance"}, {ID: "shapley", Label: "Shapley"}, {ID: "covariance_share"}, {ID: "gogol", Label: "Gogol"}}
	renewalMethod = &compute.Field{Label: "Renewal method", Choices: loadChoices, Default: "covariance share", Help: "The load in the premiums of accounts in force."}
	quoteMethod   = &compute.Field{Label: "Quote method", Choices: loadChoices[:4], Default: "marginal variance", Help: "The load in the premiums of quotes."}
	expenseRatio  = &compute.Field{Label: "Expense ratio", Type: compute.Percent, Range: compute.AtLeast(0).Below(1), Default: "0", Help: "Expenses as a share of premium."}
	entryOrders   = compute.Simulations(2000)

	accountName    = &compute.Field{Label: "Account", Help: "Its name among the losses."}
	accountStatus  = &compute.Field{Label: "Status", Choices: compute.Choices("in force", "quote"), Default: "in force", Help: "Each quote is priced alone against the accounts in force."}
	accountPremium = &compute.Field{Label: "Premium", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The premium charged or quoted."}

	loadAccountsTable = &compute.TableSpec{Caption: "Accounts", Help: "The order of entry. Accounts that are not listed follow, in force.",
		Required: []*compute.Field{accountName}, Optional: []*compute.Field{accountStatus, accountPremium}}
	covariancesTable = &compute.TableSpec{Caption: "Covariances", Kind: reader.Matrix, Others: "one column for each account, and a row for each in the first column",
		Help: "In place of an event table: the covariances of the accounts' annual losses.", Blank: [][]string{{"Account"}}}
)

// RiskLoadMethod declares catastrophe-risk-load.
var RiskLoadMethod = &compute.Method{
	ID:       "catastrophe-risk-load",
	Title:    "Catastrophe risk load by account",
	Question: "What risk load should each account carry, when new and on renewal, and do the loads add up to what the portfolio needs?",
	Source:   mango,
	Params: slices.Concat([]*compute.Field{loadReturn, loadRatio, multiplier, varianceMultiplier, renewalMethod, quoteMethod, expenseRatio},
		eventtable.Params(), []*compute.Field{entryOrders, compute.Seed}),
	Tables:  []*compute.TableSpec{eventtable.Events, eventtable.YearLosses, loadAccountsTable, covariancesTable},
	Unasked: "on every event table and year loss table",
	Applies: eventtable.Present,
	Prepare: prepareRiskLoad,
}

const mango = `Donald F. Mango, "An Application of Game Theory: Property Catastrophe Risk Load", 1998.`

// loadStudy is one book's inputs, and then its portfolio.
type loadStudy struct {
	table       *eventtable.Table // nil where covariances are given
	covariances *mat.SymDense     // of all accounts, where they are given
	source      *compute.Rows

	names           compute.Names
	inForce, quotes []int
	premiums        []compute.Value // by account

	multiplier, varianceMultiplier compute.Value // null where they are worked out
	k, lambda                      float64
	renewal, quote                 compute.Entry
	orders                         random.Simulation

	Portfolio
	means     []float64     // by account
	held      *mat.SymDense // the covariances of the accounts in force, if they are few
	shapleySD []float64
}

func prepareRiskLoad(in *compute.Inputs) (compute.Calculation, error) {
	if in.Has(covariancesTable) && !eventtable.Present(in) {
		s := &loadStudy{source: in.Table(covariancesTable)}
		if s.readCovariances(in); in.Err() == nil {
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
	return onEachTable(tables, func(t *eventtable.Table) (study, error) {
		s := &loadStudy{table: t, source: t.Rows, names: t.Names}
		s.read(in)
		return s.run, in.Err()
	})
}

func (s *loadStudy) readCovariances(in *compute.Inputs) {
	m := input.ReadMatrix(in, s.source, input.MatrixOptions{Entry: &compute.Field{Label: "Covariance", Type: compute.Number}})
	if in.Err() != nil {
		return
	}
	n := len(m.Labels)
	s.covariances = mat.NewSymDense(n, nil)
	correlations := mat.NewSymDense(n, nil)
	for i, label := range m.Labels {
		s.names.Add(label)
		if !(m.At(i, i) >= 0) {
			in.Refuse(faultIn(m.Entries[i][i], s.source, "the variance of "+label+" is missing or negative; type it on the diagonal"))
			continue
		}
		for j := range i + 1 {
			covariance, bound := m.At(i, j), math.Sqrt(m.At(i, i)*m.At(j, j))
			if math.IsNaN(covariance) {
				covariance = 0
				in.Warn("Pairs of accounts with no covariance in the matrix are taken as uncorrelated.")
			}
			if math.Abs(covariance) > bound*(1+1e-9) {
				in.Refuse(m.Entries[i][j].Faultf("this covariance is more than the product of the two SDs, so the matrix is not positive semi-definite; correct it"))
			}
			if s.covariances.SetSym(i, j, covariance); bound > 0 {
				correlations.SetSym(i, j, covariance/bound)
			}
		}
	}
	if r, err := copula.Repair(correlations); in.Err() == nil && (err != nil || r.Altered()) {
		in.Refuse(s.source.Faultf("the matrix is not positive semi-definite: some mix of the accounts would have a negative variance; correct the covariances"))
	}
}

// faultIn blames an entry's cell if it is filled, and otherwise its table.
func faultIn(e compute.Entry, table *compute.Rows, text string) *reader.Fault {
	if e.Given {
		return e.Faultf("%s", text)
	}
	return table.Faultf("%s", text)
}

func (s *loadStudy) read(in *compute.Inputs) {
	s.readAccounts(in)
	if e := in.Get(multiplier); e.Given {
		s.multiplier, s.k = e.Value(), e.Number
	} else {
		y, z := in.Get(loadReturn), in.Get(loadRatio)
		if s.k = y.Number * z.Number / (1 + y.Number); !y.Given || !z.Given {
			in.Warn("The default return of 20%% and surplus of 2 standard deviations are the paper's illustration. Type your own Required return and Surplus ratio, or a Multiplier.")
		}
	}
	s.varianceMultiplier = in.Get(varianceMultiplier).Value()
	if s.table != nil {
		s.renewal = in.Get(renewalMethod)
		in.Get(expenseRatio)
		if s.quotes != nil || in.Given(quoteMethod) {
			s.quote = in.Get(quoteMethod)
		}
	}
	if n := len(s.inForce); n > mostExactShapley && n <= mostSampledShapley {
		s.orders = random.Simulation{Streams: random.New(int64(in.Get(compute.Seed).Number), "catastrophe-risk-load"), Draws: in.Get(entryOrders).Int(), ChunkSize: 256}
	}
}

func (s *loadStudy) readAccounts(in *compute.Inputs) {
	rows := in.Table(loadAccountsTable)
	s.premiums = make([]compute.Value, len(s.names.List))
	listed := make([]bool, len(s.names.List))
	for row := range rows.Len() {
		i := findOnce(in, &s.names, rows.Get(row, accountName), "an account with losses", listed)
		if i < 0 {
			continue
		}
		if s.premiums[i] = rows.Get(row, accountPremium).Value(); rows.Get(row, accountStatus).Word == "quote" {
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
		in.Refuse(rows.Get(0, accountStatus).Faultf("every account is a quote, so there is no portfolio; mark at least one as in force"))
	}
}

// findOnce gives the number of the name in a row, and marks it. It refuses one that is unknown or already marked, giving -1.
func findOnce(in *compute.Inputs, names *compute.Names, name compute.Entry, what string, marked []bool) int {
	if !name.Given {
		return -1
	}
	i := names.Find(in, name.Cell, what)
	if i >= 0 && marked[i] {
		in.Refuse(name.Faultf("%s is listed twice; keep one of the rows", name.Text()))
		return -1
	}
	if i >= 0 {
		marked[i] = true
	}
	return i
}

func (s *loadStudy) run(run *compute.Run, a *compute.Analysis) (err error) {
	n := len(s.inForce)
	s.means = slices.Repeat([]float64{math.NaN()}, len(s.names.List))
	if s.table == nil {
		s.Portfolio, s.held = PortfolioOfCovariances(s.covariances, s.inForce, s.quotes), &mat.SymDense{}
		s.held.SubsetSym(s.covariances, s.inForce)
	} else {
		if s.Portfolio, err = PortfolioOfEvents(run.Context(), s.table.Table, s.inForce, s.quotes, run.Progress); err != nil {
			return err
		}
		for i := range s.means {
			s.means[i], _ = s.table.Moments(s.table.Account(i))
		}
		if n <= mostSampledShapley {
			s.held = Covariances(s.table.Table, s.inForce)
		}
	}
	if s.SD() <= 1e-7*s.ownSDs() {
		return errors.New("the accounts in force have the same total loss every year, so there is no risk to load; check the probabilities and losses")
	}
	if n <= mostExactShapley {
		s.shapleySD = ShapleySD(s.held)
	} else if n <= mostSampledShapley {
		if s.shapleySD, err = SampledShapleySD(run.Context(), s.held, s.orders); err != nil {
			return err
		}
	}
	if s.lambda = s.k / s.SD(); !s.varianceMultiplier.IsNull() {
		s.lambda = s.varianceMultiplier.Float()
	}
	s.exhibit(a)
	return nil
}

func (s *loadStudy) ownSDs() (sum float64) {
	for _, j := range s.Renewal {
		sum += math.Sqrt(j.Variance)
	}
	return sum
}
