package indexhedge_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe/indexhedge"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, indexhedge.Method) }

const (
	indexed    = "Event,Probability,Index,A\n1,5%,400,9\n2,2%,1500,11"
	byLocation = "Events\nEvent,Rate\n1,0.1\n2,0.05\n\n" +
		"Exposures\nLocation,Index,A\nN,5,1\nS,2,3\n\n" +
		"Damage\nEvent,Location,Damage\n1,N,4\n2,S,9"
)

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"premium and net cost": {"\n\n" + indexed + "\n\nContracts\nContract,Premium,Net cost\nC,1,0.1", "C10"},
		"strike out of reach":  {"\n\n" + indexed + "\n\nContracts\nContract,Strike\nC,500", "B10"},
		"unknown event":        {"\n\n" + byLocation + "\n3,N,1", "A18"},
		"unknown location":     {"\n\n" + byLocation + "\n1,E,1", "B18"},
		"negative damage":      {"\n\n" + byLocation + "\n1,S,-1", "C18"},
		"negative exposure":    {"\n\n" + strings.Replace(byLocation, "N,5,1", "N,5,-1", 1), "C11"},
		"two index values":     {"\n\nEvent,Rate,Index,Account,Loss\n1,0.1,5,A,1\n1,0.1,6,B,1", "C6"},
		"no return":            {"Required return,0\n\n" + indexed, "B2"},
		"no surplus":           {"Surplus ratio,0\n\n" + indexed, "B2"},
		"constant index":       {"\n\nEvent,Rate,Index,A\n1,0.1,0,5", "C4"},
		"constant account":     {"\n\nEvent,Rate,Index,A,B\n1,0.1,3,5,0", "E4"},
		"no index":             {"\n\n" + "Event,Rate,Loss\n1,0.1,100\n2,0.01,900", "no Index column"},
	}.Refused(t, indexhedge.Method)
}

func TestWarnings(t *testing.T) {
	const priced = indexed + "\n\nContracts\nContract,Net cost\nC,"
	methodtest.Outcomes{
		"no other SD":        {"\n\n" + indexed, "Other SD is left at 0"},
		"dear contract":      {"Other SD,100\n\n" + priced + "2", "to sell"},
		"unbounded position": {"\n\n" + priced + "500", "unbounded"},
		"cheap contract":     {"\n\n" + priced + "-0.1", "net cost is negative"},
		"repeated damage":    {"\n\n" + byLocation + "\n1,N,1", "1 row repeats"},
	}.Warned(t, indexhedge.Method)
}

func TestSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, indexhedge.Method,
		"Required return,10%\nOther SD,5\nScale to SD,7\nIndex divisor,100\nInvestor SD,50\n\n"+indexed+
			"\n\nContracts\nContract,Strike,Upper strike,Premium\nC,1,6,0.5\n\nSettlement values\nIndex value\n3")
	methodtest.Spoil(t, indexhedge.Method, "\n\n"+byLocation)
}

func TestTheBestHedgeCostsLeastAndMatchesItsQuotaShare(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := methodtest.Rand(t)
		h := indexhedge.Hedge{
			CapitalRate:   2,
			ExpectedLoss:  10,
			CatastropheSD: 30,
			OtherSD:       10 + 40*r.Float64(),
			PayoffSD:      2,
			NetCost:       0.3 * r.Float64(),
			Covariance:    30 + 30*r.Float64(),
		}
		least := h.Cost(h.Best())
		if h.Cost(h.Best()+0.01) < least || h.Cost(h.Best()-0.01) < least {
			t.Errorf("%v contracts are not the best", h.Best())
		}
		h.PayoffSD, h.Covariance, h.NetCost = 30, 900, h.ReinsuranceLoad()*h.ExpectedLoss
		methodtest.Near(t, "cost with a quota share", h.Cost(h.Best()), least, 1e-9)
	})
}

func BenchmarkHedgeFromTwoMillionDamageRows(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	data := []byte("Method,index-hedge\n\nContracts\nContract,Strike")
	for i := range 50 {
		data = fmt.Appendf(data, "\nCall %d,%.2f", i, float64(i)/50)
	}
	data = append(data, "\n\nEvents\nEvent,Rate"...)
	for i := range 100_000 {
		data = fmt.Appendf(data, "\n%d,0.00001", i)
	}
	data = append(data, "\n\nExposures\nLocation,Index"...)
	for i := range 100 {
		data = fmt.Appendf(data, ",Insurer %d", i)
	}
	for i := range 40_000 {
		data = fmt.Appendf(data, "\nL%d", i)
		for range 101 {
			data = fmt.Appendf(data, ",%d", r.IntN(100))
		}
	}
	data = append(data, "\n\nDamage\nEvent,Location,Damage"...)
	for i := range 2_000_000 {
		data = fmt.Appendf(data, "\n%d,L%d,%.3f", i/20, i*7%40_000, math.Exp(r.NormFloat64()))
	}
	for b.Loop() {
		methodtest.Run(b, indexhedge.Method, string(data))
	}
}
