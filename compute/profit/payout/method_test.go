package payout_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/profit/internal/profittest"
	"github.com/exhibit/exhibit/compute/profit/payout"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	ultimates = "\nUltimates\nOrigin,Ultimate\n2021,110\n2022,130\n"
)

func TestCases(t *testing.T) { methodtest.Cases(t, payout.Method) }

func TestPayoutRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no ultimate":     {profittest.Paid + ultimates, "2023 has no ultimate"},
		"ultimate of 0":   {profittest.Paid + ultimates + "2023,0\n", "B13"},
		"unknown origin":  {profittest.Paid + ultimates + "2023,150\n2030,5\n", "A14"},
		"tail share of 0": {"Tail share,0\n" + profittest.Paid, "B2"},
		"endless tail":    {"Tail share,0.001%\nTail,1.1\n" + profittest.Paid, "B2"},
		"no tail years":   {"Tail years,0\n" + profittest.Paid, "B2"},
		"no periods":      {"Periods averaged,0\n" + profittest.Paid + ultimates + "2023,150\n", "B2"},
		"age with no step": {
			"\nCumulative paid losses\nAccident year,12,24,36\n2021,50,,100\n2022,60,96,\n2023,70,,\n" + ultimates +
				"2023,150\n", "D4",
		},
		"half years": {
			"\nCumulative paid losses\nAccident year,6,12,18\n2021,50,80,100\n2022,60,,\n", "not a year apart",
		},
		"incurred only": {
			"\nCumulative incurred losses\nAccident year,12,24\n2021,50,80\n2022,60,\n", "paid losses",
		},
	}.Refused(t, payout.Method)
}

func TestPayoutWarnings(t *testing.T) {
	falling := "\nCumulative paid losses\nAccident year,12,24\n2021,50,40\n2022,60,\n"
	methodtest.Outcomes{
		"first age":      {"\nCumulative paid losses\nAccident year,6,18\n2021,50,80\n2022,60,\n", "not 12 months"},
		"negative share": {falling, "negative shares"},
		"rescaled":       {"Tail,0.9\n" + profittest.Paid, "rescaled"},
		"above ultimate": {profittest.Paid + ultimates + "2023,65\n", "above the ultimate: 2023"},
		"long tail":      {"Tail,1.3\n" + profittest.Paid, "over 15 percent"},
		"no tail":        {profittest.Paid, "has no tail"},
		"off cycle":      {"Last diagonal months,9\n" + profittest.Paid, "off-cycle"},
		"thin segment": {
			"\nSegment,Accident year,Age,Cumulative " +
				"paid\nA,2021,12,5\nA,2021,24,9\nA,2022,12,6\nB,2021,12,5\nB,2021,24,0\nB,2022,12,1\n",
			"no usable link ratio in B",
		},
		"segment with a gap": {
			"\nSegment,Accident year,Age,Cumulative paid\n" +
				"A,2021,12,5\nA,2021,24,8\nA,2021,36,9\nA,2022,12,6\n" +
				"B,2021,12,5\nB,2021,36,9\nB,2022,12,1\nB,2022,24,3\n" + ultimates,
			"to give a payout pattern in B",
		},
	}.Warned(t, payout.Method)
}

func TestSelectedSharesLengthenThePattern(t *testing.T) {
	a := methodtest.Ask(t, payout.Method,
		"Tail,1.25\nTail share,8%\nDiscount rate,5%\n"+profittest.Paid+"\nSelected shares\nYear,Share\n5,10%\n")
	for year, want := range map[string]float64{"1": 0.4, "3": 0.16, "4": 0, "5": 0.1, "6": 0.08, "7": 0.02} {
		methodtest.Near(t, "year "+year, methodtest.Figure(t, a, "pattern", year, "share"), want, 1e-12)
	}
}

func TestCompletedPayoutsAddToOne(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		shares := rapid.SliceOfN(rapid.Float64Range(0.001, 0.2), 1, 50).Draw(t, "shares")
		p, err := payout.Complete(shares, rapid.SampledFrom([]float64{0, 0.01, 0.3}).Draw(t, "tail share"),
			rapid.IntRange(1, 50).Draw(t, "tail years"))
		if err != nil {
			t.Fatal(err)
		}
		methodtest.Near(t, "total", floats.Sum(p.Shares), 1, 1e-11)
		methodtest.Near(t, "tail", floats.Sum(p.Shares[len(shares):]), max(0, 1-floats.Sum(shares)), 1e-11)
	})
}

func TestPayoutBesideTheChainLadderRepeatsNothing(t *testing.T) {
	report, err := methodtest.File(t, []*compute.Method{chainladder.Method, payout.Method}, "paid.csv",
		[]byte("Tail,1.05\n"+profittest.Paid), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ladder, a := report.Analyses[0], report.Analyses[1]
	methodtest.Near(t, "paid by year 2", methodtest.Figure(t, a, "pattern", "2", "cumulative"),
		1/methodtest.Figure(t, ladder, "factors", "24", "cdf"), 1e-12)
	for _, table := range a.Tables {
		if table.Show == compute.Everywhere && table.ID != "pattern" {
			t.Errorf("%s is printed again", table.ID)
		}
	}
}

func TestPayoutOfEveryScheduleP(t *testing.T) {
	data, err := os.ReadFile(methodtest.Peers(t, "clrd.csv"))
	if err != nil {
		t.Fatal(err)
	}
	report, err := methodtest.File(t, []*compute.Method{payout.Method}, "clrd.csv", data, compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	segments := report.Analyses[0].Find("segments").Body().Values("average_payment_time")
	if thin := slices.DeleteFunc(slices.Clone(segments), func(v compute.Value) bool {
		return !math.IsNaN(v.Float())
	}); len(segments) != 779 || len(thin) > 78 {
		t.Errorf("%d segments, %d of them with no pattern", len(segments), len(thin))
	}
}
