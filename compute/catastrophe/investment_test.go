package catastrophe_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var investment = catastrophe.InvestmentEquivalentMethod

func TestInvestmentCases(t *testing.T) { methodtest.Cases(t, investment) }

// With these parameters, the first contract is in row 8.
const (
	market    = "Target yield,5.3%|Yield SD,8.4%|Risk-free rate,3.6%"
	byMoments = "Contracts|Contract,Time,Expected loss,SD,Pool|"
)

func TestInvestmentRefusals(t *testing.T) {
	refusals(t, investment,
		trial{strings.Replace(market, "8.4%", "0", 1), byMoments + "A,1,5,9", "B3"},
		trial{market, byMoments + "A,0,5,9", "B8"},
		trial{market, byMoments + "A,1,,", "describes no loss"},
		trial{market, byMoments + "A,1,5,", "go together"},
		trial{market, "Contracts|Contract,Expected loss,SD,Probability,Limit|A,5,9,1%,100", "two ways"},
		trial{market, "Contracts|Contract,Probability|A,1%", "needs a Limit"},
		trial{market, "Contracts|Contract,Probability,Limit|A,150%,9", "B8"},
		trial{market, `Contracts|Contract,Distribution|A,"pareto(shape=1.5, scale=10)"`, "no finite variance"},
		trial{market + "|Loss correlation,-0.9", byMoments + "A,1,5,9|A,2,5,9|A,3,5,9", "B5"},
		trial{market + "|Investment correlation,1.5", byMoments + "A,1,5,9", "B5"},
		trial{market, byMoments + "A,1,5,9|A,1,5,9", "B9"},
		trial{market, byMoments + "A,1,5,9,A", "E8"},
		trial{"Target yield,10%|Yield SD,0.1%|Risk-free rate,2%|Technique,option", byMoments + "A,1,5,9|A,2,5,9", "no amount of assets"},
	)
}

func TestInvestmentWarnings(t *testing.T) {
	warnings(t, investment,
		trial{market + "|Safety probability,50%", byMoments + "A,1,5,9", "not above the expected loss"},
		trial{market, "Contracts|Contract,Probability,Limit,Pool|A,1%,9,P|B,2%,9,P", "total-loss layers"},
		trial{market + "|Investment correlation,0.2", byMoments + "A,1,5,9|A,2,5,9", "not used"},
		trial{"Target yield,10%|Yield SD,0.1%|Risk-free rate,2%", byMoments + "A,1,5,9", "technique that was not chosen"},
	)
}

func TestInvestmentSurvivesSpoiledCells(t *testing.T) {
	spoil(t, investment, market+"|Portfolio risk load,4", "Contracts|Contract,Time,Expected loss,SD,Pool,Probability,Limit,Distribution,Attachment|"+
		"A,1,5,9,P|A,2,5,9|B,3,,,P,1%,50|C,1,,,,,40,exponential(mean=10),5|D,2,5,9")
}

func TestAScheduleOfOnePaymentIsTheSinglePayment(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := seeded(t)
		m := catastrophe.Market{TargetYield: 0.04 + 0.04*r.Float64(), YieldSD: 0.05 + 0.2*r.Float64(), RiskFreeRate: 0.03}
		p := catastrophe.Payment{Time: 0.5 + 5*r.Float64(), Mean: 100, SD: 300 * r.Float64(), SafetyLevel: 200 + 3000*r.Float64()}
		single, several := m.Price(p, 0), must(m.PriceSeveral([]catastrophe.Payment{p}, 0))
		for _, technique := range []catastrophe.Technique{catastrophe.Switch, catastrophe.Option} {
			got, want := several[technique][several.Dominant(technique)], single[technique][single.Dominant(technique)]
			methodtest.Near(t, "assets", got.Assets, want.Assets, 1e-8)
			methodtest.Near(t, "load", got.RiskLoad, want.RiskLoad, 1e-8)
			methodtest.Near(t, "risk under the variance constraint", single[technique][catastrophe.Variance].SDRatio, 1, 1e-8)
		}
	})
}

func BenchmarkFiveThousandContractsOfFortyPayments(b *testing.B) {
	var rows strings.Builder
	for i := range 200_000 {
		fmt.Fprintf(&rows, "C%d,%v,%d,%d|", i/40, float64(i%40+1)/4, 100+i%97, 200+i%89)
	}
	for b.Loop() {
		methodtest.Run(b, investment, sheet(investment, market, byMoments+rows.String()))
	}
}

func TestInvestmentTakesACertainPaymentAndListsEveryTime(t *testing.T) {
	const later = "|A,3,100,50|A,7,100,50"
	certain, nearly := methodtest.Run(t, investment, sheet(investment, market, byMoments+"A,1,100,0"+later)), methodtest.Run(t, investment, sheet(investment, market, byMoments+"A,1,100,0.000001"+later))
	methodtest.Near(t, "load", certain.Item("risk_load").Float(), nearly.Item("risk_load").Float(), 1e-6)
	methodtest.Near(t, "return to the middle payment", methodtest.Figure(t, certain, "investment", "3", "target_return"), 1.053*1.053*1.053-1, 1e-12)
	alone := methodtest.Run(t, investment, sheet(investment, market, byMoments+"B,1,100,0"))
	methodtest.Near(t, "load with no risk", alone.Item("risk_load").Float(), 0, 1e-12)
}

func TestPoolsThatDifferInPunctuationStayApart(t *testing.T) {
	a := methodtest.Run(t, investment, sheet(investment, market, byMoments+"A,1,5,9,Tier 1.1|B,1,7,9,Tier 11|C,1,1,9,TIER 11"))
	methodtest.Near(t, "second pool", methodtest.Figure(t, a, "pools", "Tier 11", "expected_loss"), 8, 1e-12)
}
