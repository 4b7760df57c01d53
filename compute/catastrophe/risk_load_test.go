package catastrophe_test

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var riskLoad = catastrophe.RiskLoadMethod

func TestRiskLoadCases(t *testing.T) { methodtest.Cases(t, riskLoad) }

const twoAccounts = "Event,Probability,X,Y|1,2%,250,20|2,3%,100,30"

func TestRiskLoadRefusals(t *testing.T) {
	refusals(t, riskLoad,
		trial{"", twoAccounts + "||Accounts|Account|Z", "A10"},
		trial{"", twoAccounts + "||Accounts|Account|X|x", "listed twice"},
		trial{"", twoAccounts + "||Accounts|Account,Status|X,lapsed", "B10"},
		trial{"", twoAccounts + "||Accounts|Account,Status|X,quote|Y,quote", "no portfolio"},
		trial{"Quote method,Gogol", twoAccounts, "B2"},
		trial{"Multiplier,-1", twoAccounts, "B2"},
		trial{"", "Event,Probability,X|1,100%,5", "no risk to load"},
		trial{"", "Covariances|Account,X,Y|X,9,1|Y,2,4", "mirror"},
		trial{"", "Covariances|Account,X,Y|X,9,7|Y,7,4", "semi-definite"},
		trial{"", "Covariances|Account,X,Y,Z|X,4,-3,-3|Y,-3,4,-3|Z,-3,-3,4", "negative variance"},
	)
}

func TestRiskLoadWarnings(t *testing.T) {
	warnings(t, riskLoad,
		trial{"", twoAccounts, "order in which accounts enter"},
		trial{"", twoAccounts, "paper's illustration"},
		trial{"", "Event,Rate,Loss,SD|1,0.1,100,5", "mean loss alone"},
	)
}

func TestRiskLoadSurvivesSpoiledCells(t *testing.T) {
	spoil(t, riskLoad, "Required return,10%|Surplus ratio,3|Expense ratio,5%", twoAccounts+"||Accounts|Account,Status,Premium|X,,7|Y,quote,2")
	spoil(t, riskLoad, "Event model,exclusive|Variance multiplier,0.1", twoAccounts)
	spoil(t, riskLoad, "Multiplier,0.3", "Covariances|Account,X,Y|X,9,1|Y,1,4")
}

// checkAgainstPairs compares the single pass with sums over the matrices of all pairs. The last account is a quote.
func checkAgainstPairs(t methodtest.T, p catastrophe.Portfolio, table *events.Table, order []int, tolerance float64) {
	t.Helper()
	n := len(order) - 1
	covariances, shares := catastrophe.Covariances(table, order), catastrophe.CovarianceShares(table, order)
	check := func(got catastrophe.Joining, x, upTo int) {
		var covariance, share float64
		for y := range upTo {
			if y != x {
				covariance, share = covariance+covariances.At(x, y), share+shares.At(x, y)
			}
		}
		methodtest.Near(t, "covariance", got.Covariance, covariance, 1e-10)
		methodtest.Near(t, "covariance share", got.Share, share, tolerance)
	}
	var shapley, shared float64
	for x := range n {
		check(p.BuildUp[x], x, x)
		check(p.Renewal[x], x, n)
		shapley, shared = shapley+p.Renewal[x].ShapleyVariance(), shared+p.Renewal[x].ShareVariance()
	}
	check(p.Quotes[0], n, n)
	methodtest.Near(t, "Shapley variances together", shapley, p.Variance, 1e-10)
	methodtest.Near(t, "shared variances together", shared, p.Variance, tolerance)
}

func TestRenewalLoadsAddUpUnderEveryModel(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := seeded(t)
		table := randomTable(r, events.Model(r.IntN(4)), 12, 6)
		order := r.Perm(6)
		checkAgainstPairs(t, must(catastrophe.PortfolioOfEvents(t.Context(), table, order[:5], order[5:], nil)), table, order, 1e-10)
	})
}

func TestQuadratureAgreesWithThePairs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	table, order := randomTable(r, events.Poisson, 2, 1400), r.Perm(1400)
	checkAgainstPairs(t, must(catastrophe.PortfolioOfEvents(t.Context(), table, order[:1399], order[1399:], nil)), table, order, 1e-7)
}

func TestSampledOrdersApproachTheExactShapleyValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	covariances := catastrophe.Covariances(randomTable(r, events.Poisson, 200, 6), r.Perm(6))
	sampled := must(catastrophe.SampledShapleySD(t.Context(), covariances, random.Simulation{Streams: random.New(1, "test"), Draws: 200_000}))
	for i, exact := range catastrophe.ShapleySD(covariances) {
		methodtest.Near(t, "Shapley value", sampled[i], exact, 0.01)
	}
}
