package profit_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/profit"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	paid      = "\nCumulative paid losses\nAccident year,12,24,36\n2021,50,80,100\n2022,60,96,\n2023,70,,\n"
	ultimates = "\nUltimates\nOrigin,Ultimate\n2021,110\n2022,130\n"
)

func TestPayoutRefusals(t *testing.T) {
	methodtest.Outcomes{
		"no ultimate":      {paid + ultimates, "2023 has no ultimate"},
		"ultimate of 0":    {paid + ultimates + "2023,0\n", "B13"},
		"unknown origin":   {paid + ultimates + "2023,150\n2030,5\n", "A14"},
		"tail share of 0":  {"Tail share,0\n" + paid, "B2"},
		"endless tail":     {"Tail share,0.001%\nTail,1.1\n" + paid, "B2"},
		"no tail years":    {"Tail years,0\n" + paid, "B2"},
		"no periods":       {"Periods averaged,0\n" + paid + ultimates + "2023,150\n", "B2"},
		"age with no step": {"\nCumulative paid losses\nAccident year,12,24,36\n2021,50,,100\n2022,60,96,\n2023,70,,\n" + ultimates + "2023,150\n", "D4"},
		"half years":       {"\nCumulative paid losses\nAccident year,6,12,18\n2021,50,80,100\n2022,60,,\n", "not a year apart"},
		"incurred only":    {"\nCumulative incurred losses\nAccident year,12,24\n2021,50,80\n2022,60,\n", "paid losses"},
	}.Refused(t, profit.PayoutPatternMethod)
}

func TestPayoutWarnings(t *testing.T) {
	falling := "\nCumulative paid losses\nAccident year,12,24\n2021,50,40\n2022,60,\n"
	methodtest.Outcomes{
		"first age":          {"\nCumulative paid losses\nAccident year,6,18\n2021,50,80\n2022,60,\n", "not 12 months"},
		"negative share":     {falling, "negative shares"},
		"rescaled":           {"Tail,0.9\n" + paid, "rescaled"},
		"above ultimate":     {paid + ultimates + "2023,65\n", "above the ultimate: 2023"},
		"long tail":          {"Tail,1.3\n" + paid, "over 15 percent"},
		"no tail":            {paid, "has no tail"},
		"off cycle":          {"Last diagonal months,9\n" + paid, "off-cycle"},
		"thin segment":       {"\nSegment,Accident year,Age,Cumulative paid\nA,2021,12,5\nA,2021,24,9\nA,2022,12,6\nB,2021,12,5\nB,2021,24,0\nB,2022,12,1\n", "no usable link ratio in B"},
		"segment with a gap": {"\nSegment,Accident year,Age,Cumulative paid\nA,2021,12,5\nA,2021,24,8\nA,2021,36,9\nA,2022,12,6\nB,2021,12,5\nB,2021,36,9\nB,2022,12,1\nB,2022,24,3\n" + ultimates, "to give a payout pattern in B"},
	}.Warned(t, profit.PayoutPatternMethod)
}

func TestSelectedSharesLengthenThePattern(t *testing.T) {
	a := methodtest.Ask(t, profit.PayoutPatternMethod, "Tail,1.25\nTail share,8%\nDiscount rate,5%\n"+paid+"\nSelected shares\nYear,Share\n5,10%\n")
	for year, want := range map[string]float64{"1": 0.4, "3": 0.16, "4": 0, "5": 0.1, "6": 0.08, "7": 0.02} {
		methodtest.Near(t, "year "+year, methodtest.Figure(t, a, "pattern", year, "share"), want, 1e-12)
	}
}

func TestCompletedPayoutsAddToOne(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		shares := rapid.SliceOfN(rapid.Float64Range(0.001, 0.2), 1, 50).Draw(t, "shares")
		p, err := profit.CompletePayout(shares, rapid.SampledFrom([]float64{0, 0.01, 0.3}).Draw(t, "tail share"), rapid.IntRange(1, 50).Draw(t, "tail years"))
		if err != nil {
			t.Fatal(err)
		}
		methodtest.Near(t, "total", floats.Sum(p.Shares), 1, 1e-11)
		methodtest.Near(t, "tail", floats.Sum(p.Shares[len(shares):]), max(0, 1-floats.Sum(shares)), 1e-11)
	})
}

func TestPayoutBesideTheChainLadderRepeatsNothing(t *testing.T) {
	report, err := methodtest.File(t, []*compute.Method{chainladder.Method, profit.PayoutPatternMethod}, "paid.csv", []byte("Tail,1.05\n"+paid), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ladder, payout := report.Analyses[0], report.Analyses[1]
	methodtest.Near(t, "paid by year 2", methodtest.Figure(t, payout, "pattern", "2", "cumulative"), 1/methodtest.Figure(t, ladder, "factors", "24", "cdf"), 1e-12)
	for _, table := range payout.Tables {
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
	report, err := methodtest.File(t, []*compute.Method{profit.PayoutPatternMethod}, "clrd.csv", data, compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	segments := report.Analyses[0].Find("segments").Body().Values("average_payment_time")
	if thin := slices.DeleteFunc(slices.Clone(segments), func(v compute.Value) bool { return !math.IsNaN(v.Float()) }); len(segments) != 779 || len(thin) > 78 {
		t.Errorf("%d segments, %d of them with no pattern", len(segments), len(thin))
	}
}
