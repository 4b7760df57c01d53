package riskload_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe/riskload"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, riskload.Method) }

const twoAccounts = "Event,Probability,X,Y\n1,2%,250,20\n2,3%,100,30"

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"unknown account": {"\n\n" + twoAccounts + "\n\nAccounts\nAccount\nZ", "A10"},
		"account twice":   {"\n\n" + twoAccounts + "\n\nAccounts\nAccount\nX\nx", "listed twice"},
		"unknown status":  {"\n\n" + twoAccounts + "\n\nAccounts\nAccount,Status\nX,lapsed", "B10"},
		"all quotes": {
			"\n\n" + twoAccounts + "\n\nAccounts\nAccount,Status\nX,quote\nY,quote", "no portfolio",
		},
		"Gogol for quotes":     {"Quote method,Gogol\n\n" + twoAccounts, "B2"},
		"negative multiplier":  {"Multiplier,-1\n\n" + twoAccounts, "B2"},
		"certain loss":         {"\n\nEvent,Probability,X\n1,100%,5", "no risk to load"},
		"asymmetric matrix":    {"\n\nCovariances\nAccount,X,Y\nX,9,1\nY,2,4", "mirror"},
		"covariance too large": {"\n\nCovariances\nAccount,X,Y\nX,9,7\nY,7,4", "semi-definite"},
		"negative variance": {
			"\n\nCovariances\nAccount,X,Y,Z\nX,4,-3,-3\nY,-3,4,-3\nZ,-3,-3,4", "negative variance",
		},
	}.Refused(t, riskload.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"order of entry":     {"\n\n" + twoAccounts, "order in which accounts enter"},
		"default multiplier": {"\n\n" + twoAccounts, "paper's illustration"},
		"SDs unused":         {"\n\nEvent,Rate,Loss,SD\n1,0.1,100,5", "mean loss alone"},
	}.Warned(t, riskload.Method)
}

func TestSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, riskload.Method,
		"Required return,10%\nSurplus ratio,3\nExpense ratio,5%\n\n"+twoAccounts+
			"\n\nAccounts\nAccount,Status,Premium\nX,,7\nY,quote,2")
	methodtest.Spoil(t, riskload.Method, "Event model,exclusive\nVariance multiplier,0.1\n\n"+twoAccounts)
	methodtest.Spoil(t, riskload.Method, "Multiplier,0.3\n\nCovariances\nAccount,X,Y\nX,9,1\nY,1,4")
}

// checkAgainstPairs compares the single pass with sums over the matrices of all pairs. The last account is a quote.
func checkAgainstPairs(t methodtest.T, p riskload.Portfolio, table *events.Table, order []int, tolerance float64) {
	t.Helper()
	n := len(order) - 1
	covariances := riskload.Covariances(table, order)
	shares := riskload.CovarianceShares(table, order)
	check := func(got riskload.Joining, x, upTo int) {
		var covariance, share float64
		for y := range upTo {
			if y != x {
				covariance += covariances.At(x, y)
				share += shares.At(x, y)
			}
		}
		methodtest.Near(t, "covariance", got.Covariance, covariance, 1e-10)
		methodtest.Near(t, "covariance share", got.Share, share, tolerance)
	}
	var shapley, shared float64
	for x := range n {
		check(p.BuildUp[x], x, x)
		check(p.Renewal[x], x, n)
		shapley += p.Renewal[x].ShapleyVariance()
		shared += p.Renewal[x].ShareVariance()
	}
	check(p.Quotes[0], n, n)
	methodtest.Near(t, "Shapley variances together", shapley, p.Variance, 1e-10)
	methodtest.Near(t, "shared variances together", shared, p.Variance, tolerance)
}

func TestRenewalLoadsAddUpUnderEveryModel(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := methodtest.Rand(t)
		table := randomTable(r, events.Model(r.IntN(4)), 12, 6)
		order := r.Perm(6)
		checkAgainstPairs(t, methodtest.Must(riskload.PortfolioOfEvents(t.Context(), table, order[:5], order[5:], nil)),
			table, order, 1e-10)
	})
}

func TestQuadratureAgreesWithThePairs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	table, order := randomTable(r, events.Poisson, 2, 1400), r.Perm(1400)
	checkAgainstPairs(t,
		methodtest.Must(riskload.PortfolioOfEvents(t.Context(), table, order[:1399], order[1399:], nil)), table, order,
		1e-7)
}

func TestSampledOrdersApproachTheExactShapleyValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	covariances := riskload.Covariances(randomTable(r, events.Poisson, 200, 6), r.Perm(6))
	sampled := methodtest.Must(riskload.SampledShapleySD(t.Context(), covariances, random.Simulation{
		Streams: random.New(1, "test"),
		Draws:   200_000,
	}))
	for i, exact := range riskload.ShapleySD(covariances) {
		methodtest.Near(t, "Shapley value", sampled[i], exact, 0.01)
	}
}

// randomTable has losses of very different sizes, with a fifth of them missing.
func randomTable(r *rand.Rand, model events.Model, n, accounts int) *events.Table {
	set := events.Set{Model: model, Years: 2 * n}
	var losses []events.Loss
	for i := range n {
		w := r.Float64() / float64(n)
		if model == events.Years {
			w = 0.5 / float64(n)
		}
		set.Weights = append(set.Weights, w)
		set.Year = append(set.Year, int32(i/2))
		for a := range accounts {
			if i == 0 || r.IntN(5) > 0 {
				losses = append(losses, events.Loss{
					Event:   int32(i),
					Account: int32(a),
					Mean:    math.Exp(2 * r.NormFloat64()),
				})
			}
		}
	}
	return events.NewTable(set, accounts, losses)
}
