package investmentequivalent_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe/investmentequivalent"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, investmentequivalent.Method) }

// With these parameters, the first contract is in row 8.
const (
	market    = "Target yield,5.3%\nYield SD,8.4%\nRisk-free rate,3.6%"
	byMoments = "Contracts\nContract,Time,Expected loss,SD,Pool\n"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no yield SD":  {strings.Replace(market, "8.4%", "0", 1) + "\n\n" + byMoments + "A,1,5,9", "B3"},
		"time of zero": {market + "\n\n" + byMoments + "A,0,5,9", "B8"},
		"no loss":      {market + "\n\n" + byMoments + "A,1,,", "describes no loss"},
		"no SD":        {market + "\n\n" + byMoments + "A,1,5,", "go together"},
		"two ways": {
			market + "\n\nContracts\nContract,Expected loss,SD,Probability,Limit\nA,5,9,1%,100", "two ways",
		},
		"no limit":              {market + "\n\nContracts\nContract,Probability\nA,1%", "needs a Limit"},
		"probability above one": {market + "\n\nContracts\nContract,Probability,Limit\nA,150%,9", "B8"},
		"infinite variance": {
			market + "\n\n" + "Contracts\nContract,Distribution\nA,\"pareto(shape=1.5, scale=10)\"",
			"no finite variance",
		},
		"negative variance": {
			market + "\nLoss correlation,-0.9\n\n" + byMoments + "A,1,5,9\nA,2,5,9\nA,3,5,9", "B5",
		},
		"correlation above one":      {market + "\nInvestment correlation,1.5\n\n" + byMoments + "A,1,5,9", "B5"},
		"two payments at one time":   {market + "\n\n" + byMoments + "A,1,5,9\nA,1,5,9", "B9"},
		"pool named like a contract": {market + "\n\n" + byMoments + "A,1,5,9,A", "E8"},
		"unmeetable variance": {
			"Target yield,10%\nYield SD,0.1%\nRisk-free rate,2%\nTechnique,option\n\n" + byMoments + "A,1,5,9\nA,2,5,9",
			"no amount of assets",
		},
	}.Refused(t, investmentequivalent.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"low safety level": {
			market + "\nSafety probability,50%\n\n" + byMoments + "A,1,5,9", "not above the expected loss",
		},
		"pooled total losses": {
			market + "\n\nContracts\nContract,Probability,Limit,Pool\nA,1%,9,P\nB,2%,9,P", "total-loss layers",
		},
		"correlation unused": {
			market + "\nInvestment correlation,0.2\n\n" + byMoments + "A,1,5,9\nA,2,5,9", "not used",
		},
		"other technique unmeetable": {
			"Target yield,10%\nYield SD,0.1%\nRisk-free rate,2%\n\n" + byMoments + "A,1,5,9",
			"technique that was not chosen",
		},
	}.Warned(t, investmentequivalent.Method)
}

func TestSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, investmentequivalent.Method,
		market+"\nPortfolio risk load,4\n\nContracts\n"+
			"Contract,Time,Expected loss,SD,Pool,Probability,Limit,Distribution,Attachment\n"+
			"A,1,5,9,P\nA,2,5,9\nB,3,,,P,1%,50\nC,1,,,,,40,exponential(mean=10),5\nD,2,5,9")
}

func TestAScheduleOfOnePaymentIsTheSinglePayment(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := methodtest.Rand(t)
		m := investmentequivalent.Market{
			TargetYield:  0.04 + 0.04*r.Float64(),
			YieldSD:      0.05 + 0.2*r.Float64(),
			RiskFreeRate: 0.03,
		}
		p := investmentequivalent.Payment{
			Time:        0.5 + 5*r.Float64(),
			Mean:        100,
			SD:          300 * r.Float64(),
			SafetyLevel: 200 + 3000*r.Float64(),
		}
		single := m.Price(p, 0)
		several := methodtest.Must(m.PriceSeveral([]investmentequivalent.Payment{p}, 0))
		for _, technique := range []investmentequivalent.Technique{
			investmentequivalent.Switch, investmentequivalent.Option,
		} {
			got := several[technique][several.Dominant(technique)]
			want := single[technique][single.Dominant(technique)]
			methodtest.Near(t, "assets", got.Assets, want.Assets, 1e-8)
			methodtest.Near(t, "load", got.RiskLoad, want.RiskLoad, 1e-8)
			methodtest.Near(t, "risk under the variance constraint",
				single[technique][investmentequivalent.Variance].SDRatio, 1, 1e-8)
		}
	})
}

func BenchmarkFiveThousandContractsOfFortyPayments(b *testing.B) {
	var rows strings.Builder
	for i := range 200_000 {
		fmt.Fprintf(&rows, "C%d,%v,%d,%d\n", i/40, float64(i%40+1)/4, 100+i%97, 200+i%89)
	}
	for b.Loop() {
		methodtest.Ask(b, investmentequivalent.Method, market+"\n\n"+byMoments+rows.String())
	}
}

func TestTakesACertainPaymentAndListsEveryTime(t *testing.T) {
	const later = "\nA,3,100,50\nA,7,100,50"
	certain := methodtest.Ask(t, investmentequivalent.Method, market+"\n\n"+byMoments+"A,1,100,0"+later)
	nearly := methodtest.Ask(t, investmentequivalent.Method, market+"\n\n"+byMoments+"A,1,100,0.000001"+later)
	methodtest.Near(t, "load", certain.Item("risk_load").Float(), nearly.Item("risk_load").Float(), 1e-6)
	methodtest.Near(t, "return to the middle payment",
		methodtest.Figure(t, certain, "investment", "3", "target_return"), 1.053*1.053*1.053-1, 1e-12)
	alone := methodtest.Ask(t, investmentequivalent.Method, market+"\n\n"+byMoments+"B,1,100,0")
	methodtest.Near(t, "load with no risk", alone.Item("risk_load").Float(), 0, 1e-12)
}

func TestPoolsThatDifferInPunctuationStayApart(t *testing.T) {
	a := methodtest.Ask(t, investmentequivalent.Method,
		market+"\n\n"+byMoments+"A,1,5,9,Tier 1.1\nB,1,7,9,Tier 11\nC,1,1,9,TIER 11")
	methodtest.Near(t, "second pool", methodtest.Figure(t, a, "pools", "Tier 11", "expected_loss"), 8, 1e-12)
}
