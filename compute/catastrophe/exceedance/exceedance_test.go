package exceedance_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/solve"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, exceedance.Method) }

const twoEvents = "Event,Rate,Loss\n1,0.1,100\n2,0.01,900"

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"negative rate":   {"\n\nEvent,Rate,Loss\n1,-0.1,100", "B5"},
		"no rate":         {"\n\nEvent,Rate,Loss\n1,,100\n2,0.1,5", "Rate has no value"},
		"text for a loss": {"\n\nEvent,Rate,A,B\n1,0.1,5,7\n2,0.1,x,3", "C6"},
		"error value":     {"\n\nEvent,Rate,A,B\n1,0.1,5,7\n2,0.1,#N/A,3", "C6"},
		"negative SD":     {"\n\nEvent,Rate,Loss,SD\n1,0.1,100,-1", "D5"},
		"certain Poisson event": {
			"Event model,poisson\n\nEvent,Probability,Loss\n1,100%,100", "no Poisson rate",
		},
		"two rates for an event": {"\n\nEvent,Rate,Account,Loss\n1,0.1,A,5\n1,0.2,B,5", "B6"},
		"exposure missing":       {"\n\nEvent,Rate,Loss,SD,Exposure\n1,0.1,100,5,\n2,0.1,100,5,200", "E5"},
		"exclusive above one":    {"Event model,exclusive\n\nEvent,Probability,Loss\n1,60%,1\n2,60%,2", "B6"},
		"binomial with SDs": {
			"Event model,binomial\n\nEvent,Probability,Loss,SD\n1,6%,10,2", "needs fixed losses",
		},
		"years on an event table":        {"Event model,years\n\n" + twoEvents, "is for a year loss table"},
		"two columns of losses":          {"\n\nEvent,Rate,Mean loss,Expected loss\n1,0.1,5,6", "D4"},
		"period of one year":             {"\n\n" + twoEvents + "\n\nReturn periods\nReturn period\n1", "A10"},
		"limit of zero":                  {"Limit,0\n\n" + twoEvents, "B2"},
		"share above one":                {"Limit,10\nShare,120%\n\n" + twoEvents, "B3"},
		"reinstatements without a limit": {"Reinstatements,1\n\n" + twoEvents, "need a limit"},
		"too few years":                  {"Years,1\n\nYear,Event,Loss\n1,1,5\n2,2,5", "more than Years"},
		"no losses":                      {"\n\nEvent,Rate,Loss\n1,0.1,0", "no event that can happen"},
	}.Refused(t, exceedance.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"SD capped":      {"\n\nEvent,Rate,Loss,SD,Exposure\n1,0.1,100,500,200", "1 SD was"},
		"repeated event": {"\n\n" + twoEvents + "\n1,0.1,7", "1 row repeats"},
		"empty loss":     {"\n\n" + twoEvents + "\n3,0.1,", "empty in 1 row"},
		"probability as rate": {
			"Event model,poisson\n\nEvent,Probability,Loss\n1,10%,100", "turned into the Poisson rate",
		},
		"beyond the rarest event": {"\n\n" + twoEvents, "200 years and more lie beyond"},
		"few simulated years": {
			"Years,100\n\nYear,Event,Loss\n1,1,5\n2,2,5", "25 years and more rest on fewer than 10",
		},
		"years inferred":     {"\n\nYear,Event,Loss\n1,1,5\n9,2,5", "taken as 9"},
		"layer out of reach": {"Attachment,5000\n\n" + twoEvents, "cedes nothing"},
		"column of sums": {
			"\n\nEvent,Rate,A,B,Book\n1,0.1,500,700,1201\n2,0.1,900,300,1200", "within 1% of the sum",
		},
		"perspectives by row": {
			"\n\nEvent,Rate,PerspCode,PerspValue\n1,0.1,GR,5\n1,0.1,GU,7", "Only GR is read",
		},
	}.Warned(t, exceedance.Method)
}

func TestSurvivesSpoiledCells(t *testing.T) {
	const periods = "\n\nReturn periods\nReturn period\n50"
	methodtest.Spoil(t, exceedance.Method,
		"Attachment,50\nLimit,100\nReinstatements,1\n\nEvent,Rate,Loss\na,0.1,100"+periods+"\n\nThresholds\nLoss\n60")
	methodtest.Spoil(t, exceedance.Method, "\n\nEvent,Rate,Loss,SD,Exposure\na,0.1,100,30,400"+periods)
	methodtest.Spoil(t, exceedance.Method, "Years,20\n\nYear,Event,A,B\n1,a,5,\n3,b,2,9")
}

func TestOnlyTheHighestSampleTypeIsRead(t *testing.T) {
	a := methodtest.Run(t, exceedance.Method,
		"EventId,SummaryId,SampleType,EventRate,MeanLoss\n1,1,1,0.1,90\n1,1,2,0.1,100\n")
	methodtest.Near(t, "average annual loss", a.Item("aal").Float(), 10, 1e-12)
}

func TestBinomialTotalsAgreeWithAListOfOutcomes(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		r, set := methodtest.Rand(t), events.Set{Model: events.Binomial}
		type outcome struct{ total, chance float64 }
		outcomes, losses := []outcome{{0, 1}}, make([]float64, 1+r.IntN(9))
		for i := range losses {
			p := math.Pow(r.Float64(), 3)
			losses[i] = math.Exp(2 * r.NormFloat64())
			set.Weights = append(set.Weights, p)
			for k, o := range outcomes {
				outcomes = append(outcomes, outcome{o.total + losses[i], o.chance * p})
				outcomes[k].chance *= 1 - p
			}
		}
		slices.SortFunc(outcomes, func(a, b outcome) int { return cmp.Compare(b.total, a.total) })
		c := methodtest.Must(exceedance.NewOccurrences(set, events.Sparse(losses)).Curve(t.Context()))
		period := 1 + math.Exp(6*r.Float64())
		var want, wantTVaR, reached, above float64
		for _, o := range outcomes {
			if reached < 1/period {
				want = o.total
				wantTVaR += period * min(o.chance, 1/period-reached) * o.total
			}
			reached += o.chance
			if o.total > losses[0] {
				above = reached
			}
		}
		got, gotTVaR, _ := c.AEP(t.Context(), period)
		if math.Abs(got-want) > 2e-3*want || math.Abs(gotTVaR-wantTVaR) > 2e-3*wantTVaR {
			t.Errorf("at %v years: got %v and %v, want %v and %v", period, got, gotTVaR, want, wantTVaR)
		}
		if got := methodtest.Must(c.AEPProbability(t.Context(), losses[0])); math.Abs(got-above) > max(0.01*above,
			1e-6) {
			t.Errorf("above one event's own loss: got %v, want %v", got, above)
		}
	})
}

// A Poisson number of gammas is a mixture of gammas, and of equal fixed losses a multiple of the count.
func TestPoissonTotalsAgreeWithClosedForms(t *testing.T) {
	for _, rate := range []float64{0.05, 3, 2000} {
		set := events.Set{Weights: []float64{rate}}
		count := dist.Poisson{Mean: rate}
		survival := func(x float64) (sum float64) {
			for n := 1; n < int(2*rate)+40; n++ {
				sum += count.Probability(n) * dist.Gamma{Shape: 0.25 * float64(n), Scale: 400}.Survival(x)
			}
			return sum
		}
		gammas := methodtest.Must(
			exceedance.NewOccurrences(set, []events.Loss{{Mean: 100, CorrelatedSD: 200}}).Curve(t.Context()))
		fixed := methodtest.Must(exceedance.NewOccurrences(set, []events.Loss{{Mean: 123.45}}).Curve(t.Context()))
		for _, period := range []float64{50, 1000, 100_000} {
			want := methodtest.Must(solve.Root(func(x float64) float64 { return survival(x) - 1/period }, 0, 1e6, 1e-6))
			got, _, _ := gammas.AEP(t.Context(), period)
			methodtest.Near(t, fmt.Sprint("gamma total at rate ", rate), got, want, 1e-3)
			methodtest.Near(t, "its chance", period*methodtest.Must(gammas.AEPProbability(t.Context(), want)), 1, 5e-3)
			got, _, _ = fixed.AEP(t.Context(), period)
			methodtest.Near(t, "fixed total", got, 123.45*count.Isf(1/period), 1e-3)
			methodtest.Near(t, "its chance",
				methodtest.Must(fixed.AEPProbability(t.Context(), got))/count.Survival(count.Isf(1/period)), 1, 1e-3)
		}
	}
}

func TestTabulatedBetasAgreeWithThePlainSum(t *testing.T) {
	for _, n := range []int{3, 2500} {
		r, set := rand.New(rand.NewPCG(3, 4)), events.Set{}
		var losses []events.Loss
		for i := range n {
			m := math.Exp(r.NormFloat64())
			set.Weights = append(set.Weights, r.Float64()/float64(n))
			losses = append(losses, events.Loss{
				Event:        int32(i),
				Mean:         m,
				CorrelatedSD: m * math.Pow(100, -r.Float64()),
				Exposure:     m * (2.1 + 5*r.Float64()),
			})
		}
		rateAbove := func(x float64) (sum float64) {
			for i, l := range losses {
				k := l.Mean*(l.Exposure-l.Mean)/(l.SD()*l.SD()) - 1
				sum += set.Weights[i] * (1 - mathext.RegIncBeta(k*l.Mean/l.Exposure, k*(1-l.Mean/l.Exposure),
					min(x/l.Exposure, 1)))
			}
			return sum
		}
		layer := exceedance.Layer{Attachment: 0.5, Limit: 1, Share: 0.8}
		gross, ceded, net, err := exceedance.NewOccurrences(set, losses).Cede(t.Context(), layer)
		if err != nil {
			t.Fatal(err)
		}
		for _, period := range []float64{10, 250, 10_000} {
			want := methodtest.Must(solve.Root(func(x float64) float64 {
				return events.Probability(rateAbove(x)) - 1/period
			}, 0, 1000, 1e-6))
			got, _ := gross.OEP(period)
			methodtest.Near(t, "largest loss", got/want, 1, 1e-3)
			got, _ = net.OEP(period)
			methodtest.Near(t, "largest net loss", got/layer.Net(want), 1, 1e-3)
		}
		methodtest.Near(t, "ceded mean", ceded.AAL, 0.8*methodtest.Must(solve.Integrate(rateAbove, 0.5, 1.5, 1e-5)),
			1e-5)
		methodtest.Near(t, "ceded and net", ceded.AAL+net.AAL, gross.AAL, 1e-12)
	}
}

func ExampleOccurrences_Curve() {
	ctx := context.Background()
	set := events.Set{Model: events.Poisson, Weights: []float64{0.2, 0.02}}
	curve, err := exceedance.NewOccurrences(set, events.Sparse([]float64{1000, 25_000})).Curve(ctx)
	if err != nil {
		panic(err)
	}
	largest, _ := curve.OEP(500)
	total, _, _ := curve.AEP(ctx, 500)
	fmt.Printf("mean %.0f; once in 500 years, an event of %.0f and a total of %.0f\n", curve.AAL, largest, total)
	// Output: mean 700; once in 500 years, an event of 25000 and a total of 26000
}

func TestAnEmptyLossIsNamedByItsCell(t *testing.T) {
	methodtest.Warns(t, methodtest.Ask(t, exceedance.Method, "\n\nEvent,Rate,Loss\n1,0.1,5\n2,0.1,\n3,0.1,"), "C6")
}

func TestAccountsThatDifferOnlyInCaseAreWarnedOf(t *testing.T) {
	methodtest.Warns(t,
		methodtest.Ask(t, exceedance.Method, "\n\nEvent,Rate,Account,Loss\n1,0.1,North,5\n2,0.1,north,6"),
		"north beside North")
}
