package catastrophe_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/internal/methodtest"
)

var hedge = catastrophe.IndexHedgeMethod

func TestHedgeCases(t *testing.T) { methodtest.Cases(t, hedge) }

const (
	indexed    = "Event,Probability,Index,A|1,5%,400,9|2,2%,1500,11"
	byLocation = "Events|Event,Rate|1,0.1|2,0.05||Exposures|Location,Index,A|N,5,1|S,2,3||Damage|Event,Location,Damage|1,N,4|2,S,9"
)

func TestHedgeRefusals(t *testing.T) {
	refusals(t, hedge,
		trial{"", indexed + "||Contracts|Contract,Premium,Net cost|C,1,0.1", "C10"},
		trial{"", indexed + "||Contracts|Contract,Strike|C,500", "B10"},
		trial{"", byLocation + "|3,N,1", "A18"},
		trial{"", byLocation + "|1,E,1", "B18"},
		trial{"", byLocation + "|1,S,-1", "C18"},
		trial{"", strings.Replace(byLocation, "N,5,1", "N,5,-1", 1), "C11"},
		trial{"", "Event,Rate,Index,Account,Loss|1,0.1,5,A,1|1,0.1,6,B,1", "C6"},
		trial{"Required return,0", indexed, "B2"},
		trial{"Surplus ratio,0", indexed, "B2"},
		trial{"", "Event,Rate,Index,A|1,0.1,0,5", "C4"},
		trial{"", "Event,Rate,Index,A,B|1,0.1,3,5,0", "E4"},
		trial{"", twoEvents, "no Index column"},
	)
}

func TestHedgeWarnings(t *testing.T) {
	const priced = indexed + "||Contracts|Contract,Net cost|C,"
	warnings(t, hedge,
		trial{"", indexed, "Other SD is left at 0"},
		trial{"Other SD,100", priced + "2", "to sell"},
		trial{"", priced + "500", "unbounded"},
		trial{"", priced + "-0.1", "net cost is negative"},
		trial{"", byLocation + "|1,N,1", "1 row repeats"},
	)
}

func TestHedgeSurvivesSpoiledCells(t *testing.T) {
	spoil(t, hedge, "Required return,10%|Other SD,5|Scale to SD,7|Index divisor,100|Investor SD,50",
		indexed+"||Contracts|Contract,Strike,Upper strike,Premium|C,1,6,0.5||Settlement values|Index value|3")
	spoil(t, hedge, "", byLocation)
}

func TestTheBestHedgeCostsLeastAndMatchesItsQuotaShare(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r := seeded(t)
		h := catastrophe.Hedge{CapitalRate: 2, ExpectedLoss: 10, CatastropheSD: 30, OtherSD: 10 + 40*r.Float64(), PayoffSD: 2, NetCost: 0.3 * r.Float64(), Covariance: 30 + 30*r.Float64()}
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
		methodtest.Run(b, hedge, string(data))
	}
}
