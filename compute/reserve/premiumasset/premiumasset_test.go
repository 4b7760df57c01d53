package premiumasset_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/premiumasset"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	titled      = "Title,Plans"
	adjustments = "Adjustments\nAdjustment,Loss emerged,Selected PDLD\n1,80%,1.5\n2,20%,0.5\n"
	byQuarter   = "Cumulative reported losses\nPolicy quarter,18,30\n2022Q1,80,100\n2022Q2,160,200\n2022Q3,40\n\n" +
		"Cumulative booked premium\nPolicy quarter,27,39\n2022Q1,120,130\n2022Q2,240,260\n2022Q3,60\n"
)

func TestCases(t *testing.T) { methodtest.Cases(t, premiumasset.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"partial pattern": {
			reservetest.Sheet(titled, strings.Replace(adjustments, "20%", "", 1)),
			"B7: Loss emerged is given for some adjustments only",
		},
		"gap": {
			reservetest.Sheet(titled, strings.Replace(adjustments, "2,20%", "3,20%", 1)), "A7: adjustment 2 is missing",
		},
		"no pattern": {
			reservetest.Sheet(titled, "Adjustments\nAdjustment,Selected PDLD\n1,1.5\n"),
			"nothing says how the losses emerge",
		},
		"capping ratio": {
			reservetest.Sheet(titled, "Adjustments\nAdjustment,Loss emerged,Loss capping ratio\n1,100%,120%\n"), "C6",
		},
		"no loss ratio": {
			reservetest.Sheet("Basic premium factor,20%",
				"Adjustments\nAdjustment,Loss emerged,Selected slope\n1,100%,1\n"),
			"C6: the basic premium cannot be added",
		},
		"no last loss": {
			reservetest.Sheet(titled, adjustments+"\nPolicy periods\nOrigin,Adjustments done\n2020,1\n"),
			"B11: 2020 has 1 adjustment done, but no Loss",
		},
		"no ultimate": {
			reservetest.Sheet(titled, adjustments+"\nPolicy periods\nOrigin,Standard premium\n2020,100\n"),
			"A11: 2020 has had no adjustment",
		},
		"few mature years": {
			reservetest.Sheet(titled,
				adjustments+"\nMature years\nOrigin,Standard premium,Ultimate loss,Ultimate premium\n2010,100,70,90\n"),
			"at least 3 mature years",
		},
		"half a line": {reservetest.Sheet("Fitzgibbon slope,1", adjustments), "B2: Fitzgibbon's line needs both"},
		"ages":        {reservetest.Sheet("First adjustment age,12", byQuarter), "B5: no column"},
	}.Refused(t, premiumasset.Method)
}

func TestWarnings(t *testing.T) {
	const period = "\nPolicy periods\n" +
		"Origin,Ultimate loss,Adjustments done,Loss at last adjustment,Premium at last adjustment\n"
	methodtest.Outcomes{
		"rising ratio": {reservetest.Sheet("", strings.Replace(adjustments, "0.5", "1.6", 1)), "ratio rises"},
		"large ratio": {
			reservetest.Sheet("", strings.Replace(adjustments, "0.5", "1.1", 1)), "exceeds the loss conversion factor",
		},
		"negative ratio": {
			reservetest.Sheet("", strings.Replace(adjustments, "0.5", "-0.1", 1)), "ratio is negative",
		},
		"no ratio": {
			reservetest.Sheet("", strings.Replace(adjustments, "0.5", "", 1)), "taken as 0: adjustment 2",
		},
		"no basic premium": {
			reservetest.Sheet("", "Adjustments\nAdjustment,Loss emerged,Loss capping ratio\n1,100%,90%\n"),
			"no basic premium",
		},
		"return premium": {
			reservetest.Sheet("", adjustments+period+"2020,50,1,60,90\n"), "below the loss already reported",
		},
		"nothing booked": {reservetest.Sheet("", adjustments+period+"2020,50,0\n"), "Booked premium is taken as 0"},
		"offsets":        {reservetest.Sheet("", byQuarter), "Adverse development is more often capped"},
	}.Warned(t, premiumasset.Method)
}

func TestPolicyQuartersMayBeAdjustedYearly(t *testing.T) {
	numbered := strings.NewReplacer("18,30", "1,2", "27,39", "1,2").Replace(byQuarter)
	for _, tables := range []string{byQuarter, numbered} {
		report, err := methodtest.File(t, []*compute.Method{chainladder.Method, premiumasset.Method}, "book.csv",
			[]byte("Adjustments\nAdjustment,Fitzgibbon weight\n1,50%\n\n"+tables), compute.Options{})
		if err != nil {
			t.Fatal(err)
		}
		reservetest.Is(t, report.Analyses[len(report.Analyses)-1], "asset", "2022Q3", "asset", 10*0.5)
	}
}

func TestCappingFromTheChargeAndLinesWithoutTriangles(t *testing.T) {
	a := methodtest.Ask(t, premiumasset.Method, reservetest.Sheet("",
		"Adjustments\n"+
			"Segment,Adjustment,Loss emerged,Insurance charge,Loss elimination "+
			"ratio\n,1,80%,10%,5%\n,2,20%,15%,5%\nB,2,20%,20%\nA,1,80%,10%,5%\n"))
	reservetest.Is(t, a, "ratios", "A|2", "capping_ratio", (0.8-0.85*0.8)/0.2)
	reservetest.Is(t, a, "ratios", "B|1", "capping_ratio", 0.85)
}

// A period that emerges just as expected has the same ultimate premium after every adjustment.
func TestExpectedEmergenceLeavesTheUltimatePremium(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		none := math.NaN()
		plan := premiumasset.RetroPlan{
			BasicPremiumFactor:   0.2,
			LossConversionFactor: 1.1,
			TaxMultiplier:        1.03,
			ExpectedLossRatio:    0.7,
		}
		left := 1.0
		for range rapid.IntRange(1, 6).Draw(t, "adjustments") {
			share := left * rapid.Float64Range(0.1, 0.9).Draw(t, "share")
			left -= share
			plan.Adjustments = append(plan.Adjustments, premiumasset.Adjustment{
				LossEmerged:   share,
				CappingRatio:  rapid.Float64Range(0, 1).Draw(t, "capping"),
				SelectedPDLD:  none,
				SelectedSlope: none,
			})
		}
		r, err := plan.Select()
		if err != nil {
			t.Fatal(err)
		}
		start := r.Project(premiumasset.PolicyPeriod{StandardPremium: 1000, UltimateLoss: none},
			premiumasset.Fitzgibbon{})
		methodtest.Near(t, "the enhanced premium", start.Enhanced, start.Ultimate, 1e-9)
		for j, at := range r.Ratios {
			p := premiumasset.PolicyPeriod{
				StandardPremium: 1000,
				UltimateLoss:    none,
				AdjustmentsDone: j + 1,
				Loss:            700 * at.CumulativeEmerged,
				Premium:         700 * at.Developed,
			}
			methodtest.Near(t, "the ultimate premium", r.Project(p, premiumasset.Fitzgibbon{}).Ultimate, start.Ultimate,
				1e-9)
		}
	})
}
