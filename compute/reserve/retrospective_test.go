package reserve_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	titled      = "Title,Plans"
	adjustments = "Adjustments\nAdjustment,Loss emerged,Selected PDLD\n1,80%,1.5\n2,20%,0.5\n"
	byQuarter   = "Cumulative reported losses\nPolicy quarter,18,30\n2022Q1,80,100\n2022Q2,160,200\n2022Q3,40\n\n" +
		"Cumulative booked premium\nPolicy quarter,27,39\n2022Q1,120,130\n2022Q2,240,260\n2022Q3,60\n"
	sensitive = "Cumulative incurred losses\nPolicy year,24,36,48\n2020,100,120,130\n2021,100,140\n\nCumulative earned premium\nPolicy year,24,36,48\n2020,150,160,162\n2021,150,175\n"
)

func TestPremiumAssetRefusals(t *testing.T) {
	refusals(t, reserve.PremiumAssetMethod,
		trial{titled, strings.Replace(adjustments, "20%", "", 1), "B7: Loss emerged is given for some adjustments only"},
		trial{titled, strings.Replace(adjustments, "2,20%", "3,20%", 1), "A7: adjustment 2 is missing"},
		trial{titled, "Adjustments\nAdjustment,Selected PDLD\n1,1.5\n", "nothing says how the losses emerge"},
		trial{titled, "Adjustments\nAdjustment,Loss emerged,Loss capping ratio\n1,100%,120%\n", "C6"},
		trial{"Basic premium factor,20%", "Adjustments\nAdjustment,Loss emerged,Selected slope\n1,100%,1\n", "C6: the basic premium cannot be added"},
		trial{titled, adjustments + "\nPolicy periods\nOrigin,Adjustments done\n2020,1\n", "B11: 2020 has 1 adjustment done, but no Loss"},
		trial{titled, adjustments + "\nPolicy periods\nOrigin,Standard premium\n2020,100\n", "A11: 2020 has had no adjustment"},
		trial{titled, adjustments + "\nMature years\nOrigin,Standard premium,Ultimate loss,Ultimate premium\n2010,100,70,90\n", "at least 3 mature years"},
		trial{"Fitzgibbon slope,1", adjustments, "B2: Fitzgibbon's line needs both"},
		trial{"First adjustment age,12", byQuarter, "B5: no column"})
}

func TestPremiumAssetWarnings(t *testing.T) {
	const period = "\nPolicy periods\nOrigin,Ultimate loss,Adjustments done,Loss at last adjustment,Premium at last adjustment\n"
	warnings(t, reserve.PremiumAssetMethod,
		trial{"", strings.Replace(adjustments, "0.5", "1.6", 1), "ratio rises"},
		trial{"", strings.Replace(adjustments, "0.5", "1.1", 1), "exceeds the loss conversion factor"},
		trial{"", strings.Replace(adjustments, "0.5", "-0.1", 1), "ratio is negative"},
		trial{"", strings.Replace(adjustments, "0.5", "", 1), "taken as 0: adjustment 2"},
		trial{"", "Adjustments\nAdjustment,Loss emerged,Loss capping ratio\n1,100%,90%\n", "no basic premium"},
		trial{"", adjustments + period + "2020,50,1,60,90\n", "below the loss already reported"},
		trial{"", adjustments + period + "2020,50,0\n", "Booked premium is taken as 0"},
		trial{"", byQuarter, "Adverse development is more often capped"})
}

func TestPolicyQuartersMayBeAdjustedYearly(t *testing.T) {
	numbered := strings.NewReplacer("18,30", "1,2", "27,39", "1,2").Replace(byQuarter)
	for _, tables := range []string{byQuarter, numbered} {
		report, err := methodtest.File(t, []*compute.Method{reserve.ChainLadderMethod, reserve.PremiumAssetMethod}, "book.csv", []byte("Adjustments\nAdjustment,Fitzgibbon weight\n1,50%\n\n"+tables), compute.Options{})
		if err != nil {
			t.Fatal(err)
		}
		is(t, report.Analyses[len(report.Analyses)-1], "asset", "2022Q3", "asset", 10*0.5)
	}
}

func TestCappingFromTheChargeAndLinesWithoutTriangles(t *testing.T) {
	a := methodtest.Run(t, reserve.PremiumAssetMethod, sheet(reserve.PremiumAssetMethod, "",
		"Adjustments\nSegment,Adjustment,Loss emerged,Insurance charge,Loss elimination ratio\n,1,80%,10%,5%\n,2,20%,15%,5%\nB,2,20%,20%\nA,1,80%,10%,5%\n"))
	is(t, a, "ratios", "A|2", "capping_ratio", (0.8-0.85*0.8)/0.2)
	is(t, a, "ratios", "B|1", "capping_ratio", 0.85)
}

// A period that emerges just as expected has the same ultimate premium after every adjustment.
func TestExpectedEmergenceLeavesTheUltimatePremium(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		none := math.NaN()
		plan, left := reserve.RetroPlan{BasicPremiumFactor: 0.2, LossConversionFactor: 1.1, TaxMultiplier: 1.03, ExpectedLossRatio: 0.7}, 1.0
		for range rapid.IntRange(1, 6).Draw(t, "adjustments") {
			share := left * rapid.Float64Range(0.1, 0.9).Draw(t, "share")
			left -= share
			plan.Adjustments = append(plan.Adjustments, reserve.Adjustment{LossEmerged: share, CappingRatio: rapid.Float64Range(0, 1).Draw(t, "capping"), SelectedPDLD: none, SelectedSlope: none})
		}
		r, err := plan.Select()
		if err != nil {
			t.Fatal(err)
		}
		start := r.Project(reserve.PolicyPeriod{StandardPremium: 1000, UltimateLoss: none}, reserve.Fitzgibbon{})
		methodtest.Near(t, "the enhanced premium", start.Enhanced, start.Ultimate, 1e-9)
		for j, at := range r.Ratios {
			p := reserve.PolicyPeriod{StandardPremium: 1000, UltimateLoss: none, AdjustmentsDone: j + 1, Loss: 700 * at.CumulativeEmerged, Premium: 700 * at.Developed}
			methodtest.Near(t, "the ultimate premium", r.Project(p, reserve.Fitzgibbon{}).Ultimate, start.Ultimate, 1e-9)
		}
	})
}

func TestResponsivenessRefusals(t *testing.T) {
	refusals(t, reserve.ResponsivenessMethod,
		trial{titled, strings.Replace(sensitive, "2021,150", "2019,150", 1), "A12: the period 2019 is not in"},
		trial{titled, strings.Replace(sensitive, "24,36,48\n2020,150", "36,48,60\n2020,150", 1), "D10: the age of 60 months is not in"},
		trial{"Premium lag,9", sensitive, "B2: a lag of 9 months"},
		trial{"From age,48", sensitive, "B2: no step of development"},
		trial{titled, smallIncurred, "needs triangles captioned"})
}

func TestResponsivenessWarnings(t *testing.T) {
	warnings(t, reserve.ResponsivenessMethod,
		trial{"Adverse development,10", sensitive, "upper estimate"},
		trial{"", strings.Replace(sensitive, "150,175", "150,120", 1), "wrong lag"})
}

func TestNamedPeriodsJoinByName(t *testing.T) {
	a := methodtest.Run(t, reserve.ResponsivenessMethod, sheet(reserve.ResponsivenessMethod, "",
		"Cumulative incurred losses\nPolicy year,24,36\nBlock A,100,120\nBlock B,100,140\n\nCumulative earned premium\nPolicy year,24,36\nBlock B,150,160\nBlock A,150,170\n"))
	is(t, a, "changes", "incurred|0|Block A|36", "responsiveness", 1)
}

func TestPremiumInProportionRespondsByThatShare(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		share := rapid.Float64Range(-1, 2).Draw(t, "share")
		var losses, premiums []float64
		for _, loss := range rapid.SliceOfNDistinct(rapid.IntRange(1, 1000), 2, 20, rapid.ID).Draw(t, "losses") {
			losses, premiums = append(losses, float64(loss)), append(premiums, share*float64(loss))
		}
		r := reserve.PoolChanges(losses, premiums)
		for _, got := range []float64{r.Simple, r.Weighted, r.Slope} {
			methodtest.Near(t, "the responsiveness", got, share, 1e-9)
		}
	})
}
