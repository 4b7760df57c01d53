package reserve_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// The sheets here test what a triangle's cells mean, by way of the chain ladder.

func ladder(t *testing.T, params string, tables ...string) *compute.Analysis {
	t.Helper()
	return methodtest.Ask(t, chainladder.Method, reservetest.Sheet(params, tables...))
}

// workbook runs every method on sheets, given as a name and then its text.
func workbook(t *testing.T, namesAndTexts ...string) *compute.Report {
	t.Helper()
	report, err := methodtest.Workbook(t, methods, compute.Options{}, namesAndTexts...)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// ladders lists each chain ladder's subject and latest.
func ladders(report *compute.Report) string {
	var found []string
	for _, a := range report.Analyses {
		if a.Method == chainladder.Method {
			found = append(found, fmt.Sprint(a.Subject, " ", a.Item("latest").Float()))
		}
	}
	return strings.Join(found, "; ")
}

func TestWhatIsAddedAndWhatIsKeptApart(t *testing.T) {
	relabel := func(label string) string { return strings.Replace(reservetest.Paid, "paid losses", label, 1) }
	other := strings.Replace(reservetest.Paid, "150", "170", 1)
	const sum = "Cumulative paid " +
		"losses\nOrigin,12,24,36,48\n2022,200,380,600,660\n2023,200,420,600\n2024,400,800\n2025,320\n"
	long := func(header string, values ...string) string {
		text := "Cumulative losses\n" + header + ",Origin,Age,Paid\n"
		for _, v := range values {
			text += strings.ReplaceAll("#,2024,12,10\n#,2024,24,20\n#,2025,12,10\n", "#", v)
		}
		return text
	}
	for _, c := range []struct {
		want   string
		sheets []string
	}{
		{"Paid losses 2380", []string{"Auto", reservetest.Paid, "Fire", other}},
		{
			"Paid losses 1180; Incurred losses 1535", []string{
				"Incurred", reservetest.Incurred, "Paid", reservetest.Paid, "Premium", reservetest.Premium,
			},
		},
		{
			"Paid losses 2380; Incurred losses 3070", []string{
				"Auto paid", reservetest.Paid, "Auto incurred", reservetest.Incurred, "Fire paid", other,
				"Fire incurred", reservetest.Incurred,
			},
		},
		{"Paid losses 2380; Paid losses (Total) 2380", []string{"Auto", reservetest.Paid, "Fire", other, "Total", sum}},
		{
			"Paid losses 2380; Paid losses (Company) 2380", []string{
				"Auto", reservetest.Paid, "Fire", other, "Company", sum,
			},
		},
		{"Paid losses (Gross) 1200; Paid losses (Net) 1180", []string{"Gross", other, "Net", reservetest.Paid}},
		{
			"Paid losses (gross) 1200; Paid losses (net) 1180", []string{
				"Auto gross", other, "Auto net", reservetest.Paid,
			},
		},
		{"Paid losses (Sheet1) 1180; Paid losses (Sheet2) 1200", []string{"Sheet1", reservetest.Paid, "Sheet2", other}},
		{"Paid losses (Prior) 1180; Paid losses (Current) 1200", []string{"Prior", reservetest.Paid, "Current", other}},
		{
			"Paid losses (Auto) 1180; Paid losses (Fire) 1180", []string{
				"Data", relabel("Auto paid") + "\n" + relabel("Fire paid"),
			},
		},
		{
			"Claim counts (closed) 1180; Claim counts (reported) 1180", []string{
				"Data", relabel("closed counts") + "\n" + relabel("reported counts"),
			},
		},
		{"Paid losses 1180", []string{"Data", relabel("premises liability paid") + "\n" + relabel("paid severities")}},
		{"Paid losses 60; Paid losses (Combined) 30", []string{"Data", long("Line", "Auto", "Fire", "Combined")}},
		{"Paid losses (Gross) 30; Paid losses (Ceded) 30", []string{"Data", long("Basis", "Gross", "Ceded")}},
	} {
		if got := ladders(workbook(t, c.sheets...)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestDoubtfulJoinsAreWarnedOf(t *testing.T) {
	methodtest.Warns(t, workbook(t, "Auto", reservetest.Paid, "Fire", reservetest.Incurred).Analyses[2],
		"taken to be of the same business")
	report := workbook(t, "Auto", reservetest.Both, "Fire", reservetest.Paid)
	methodtest.Warns(t, report.Analyses[1], "no incurred losses in Fire")
	if len(report.LeftOut) != 1 || !strings.Contains(report.LeftOut[0].Reason, "differ in their segments") {
		t.Errorf("left out: %v", report.LeftOut)
	}
	methodtest.Warns(t,
		workbook(t, "Auto", reservetest.Paid, "Fire",
			strings.Replace(reservetest.Paid, "losses", "losses ($000)", 1)).Analyses[1], "different units")
}

func TestASheetsOwnSettingsAndTablesStayWithItsLine(t *testing.T) {
	report := workbook(t, "Settings", "Expected loss ratio,70%\n\nYield curve\nTerm,Rate\n1,3%\n",
		"Auto", reservetest.Sheet("Tail,1.2", reservetest.Paid, reservetest.Premium),
		"Fire",
		reservetest.Sheet("", reservetest.Paid, strings.Replace(reservetest.Premium, "800", "400", 1),
			"Selected factors\nAge,Factor\n12,3\n"))
	a, bf := report.Analyses[1], report.Analyses[2]
	reservetest.Is(t, a, "factors", "Auto|12", "cdf", 3.3*1.2)
	reservetest.Is(t, a, "factors", "Fire|12", "cdf", 3*1.65)
	reservetest.Is(t, bf, "ultimates", "Auto|2025", "expected_loss", 560)
	reservetest.Is(t, bf, "ultimates", "Fire|2025", "expected_loss", 280)
}

func TestPremiumIsFoundBesideATriangle(t *testing.T) {
	for _, sheets := range [][]string{
		{
			"Paid", reservetest.Paid, "Other",
			"Accident year,Written premium,Earned premium\n2022,9,500\n2023,9,500\n2024,9,900\n2025,9,800\n",
		},
		{
			"Data",
			"Cumulative " +
				"paid\nOrigin,Premium,12,24,36,48\n2022,500,100,190,300,330\n" +
				"2023,500,100,210,300\n2024,900,200,400\n2025,800,150\n",
		},
		{
			"Data",
			reservetest.Paid + "\nEarned premium\nOrigin,12,24,36,48\n2022,1,2,3,500\n2023,1,2,500\n2024,1,900\n2025,800\n",
		},
	} {
		reservetest.Is(t, workbook(t, sheets...).Analyses[0], "summary", "premium", "value", 2700)
	}
}

func TestCumulativeOrIncremental(t *testing.T) {
	const movements = "Paid losses\nOrigin,12,24,36,48\n2022,100,90,40,10\n2023,100,70,30\n2024,200,150\n2025,150\n"
	a := ladder(t, "", movements)
	reservetest.Is(t, a, "summary", "latest", "value", 940)
	methodtest.Warns(t, a, "taken as incremental, as its figures show")
	methodtest.Warns(t, ladder(t, "", strings.Replace(reservetest.Paid, "Cumulative p", "P", 1)),
		"taken as cumulative, as its figures show")
	methodtest.Outcomes{
		"either form": {
			reservetest.Sheet("",
				"Paid losses\nOrigin,12,24,36,48\n2022,100,150,120,90\n2023,100,160,110\n2024,200,290\n2025,150\n"),
			"could be either",
		},
		"unknown increment": {
			reservetest.Sheet("", "Incremental "+strings.Replace(movements, "70", "#N/A", 1)),
			"C6: an unknown increment",
		},
	}.Refused(t, chainladder.Method)
	a = ladder(t, "", "Incremental "+strings.Replace(movements, "70", "", 1))
	reservetest.Is(t, a, "ultimates", "2023", "latest", 130)
	methodtest.Warns(t, a, "no movement: sheet test, C6")
}

func TestGapsAndShortRows(t *testing.T) {
	a := ladder(t, "", strings.Replace(reservetest.Paid, "2023,100,210,300\n", "", 1))
	reservetest.Is(t, a, "ultimates", "2023", "latest", 0)
	reservetest.Is(t, a, "ultimates", "2023", "age", 36)
	a = ladder(t, "", strings.Replace(reservetest.Paid, "210,300", "210", 1))
	reservetest.Is(t, a, "ultimates", "2023", "age", 24)
	methodtest.Warns(t, a, "stop before a later column was due: 2023")
	methodtest.Warns(t, ladder(t, "", strings.Replace(reservetest.Paid, "2024,200", "2024,-200", 1)),
		"are negative: 2024")
}

func TestNoRatioSpansAnEmptyColumn(t *testing.T) {
	a := ladder(t, "", "Cumulative paid\nOrigin,3,6,9,12\n2024,10,,30,40\n2025,10,,30,40\n")
	reservetest.Is(t, a, "factors", "3", "selected", 1)
	methodtest.Warns(t, a, "from age 3 and from age 6")
	uneven := ladder(t, "", "Cumulative paid\nOrigin,6,12,24\n2024,10,20,30\n2025,10,20\n")
	reservetest.Is(t, uneven, "ultimates", "2025", "ultimate", 30)
}

func TestAgesAndValuation(t *testing.T) {
	for _, header := range []string{"0,1,2,3", "1,2,3,4", "0,12,24,36"} {
		a := ladder(t, "", strings.Replace(reservetest.Paid, "12,24,36,48", header, 1))
		reservetest.Is(t, a, "ultimates", "2025", "earned_ultimate", 495)
		reservetest.Is(t, a, "factors", header[:1], "selected", 2)
	}
	reservetest.Is(t, ladder(t, "Valuation,2024", reservetest.Paid), "summary", "latest", "value", 710)
	methodtest.Outcomes{
		"late valuation": {
			reservetest.Sheet("Valuation,2026", reservetest.Paid), "B2: the data end at December 31, 2025",
		},
		"absent measure": {reservetest.Sheet("Measure,counts", reservetest.Paid), "B2: no triangle holds counts"},
		"unknown column": {reservetest.Sheet("Segment by,Line", reservetest.Paid), "B2: \"Line\" is not a column"},
	}.Refused(t, chainladder.Method)
}

// quarters is accident quarters to September 2025, each paying 10 in every quarter of its first year.
func quarters(form string) string {
	text := form + " losses\nOrigin,Valuation,Paid\n"
	for origin := range 11 {
		for v := origin; v < 11; v++ {
			paid := 10 * min(v-origin+1, 4)
			if form == "Incremental" {
				paid -= 10 * min(v-origin, 4)
			}
			text += fmt.Sprintf("%dQ%d,%dQ%d,%d\n", 2023+origin/4, origin%4+1, 2023+v/4, v%4+1, paid)
		}
	}
	return text
}

func TestGrain(t *testing.T) {
	for _, form := range []string{"Cumulative", "Incremental"} {
		a := ladder(t, "Origin grain,year\nAge grain,year", quarters(form))
		reservetest.Is(t, a, "ultimates", "2025", "age", 9)
		reservetest.Is(t, a, "factors", "9", "selected", 160.0/60)
		reservetest.Is(t, a, "ultimates", "2025", "earned_ultimate", 120)
		reservetest.Is(t, ladder(t, "", quarters(form)), "ultimates", "2025Q3", "ultimate", 40)
	}
}

// Whatever the grain, the latest of a list of payments is their sum.
func TestNoPaymentIsLost(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		text, sum := "Incremental losses\nLine,Origin,Valuation,Paid\n", 0.0
		pay := func(line string, origin, valuation int) {
			amount := rapid.IntRange(1, 900).Draw(t, "amount")
			text += fmt.Sprintf("%s,%dQ%d,%dQ%d,%d\n", line, 2020+origin/4, origin%4+1, 2020+valuation/4, valuation%4+1,
				amount)
			sum += float64(amount)
		}
		last := rapid.IntRange(9, 18).Draw(t, "last")
		for origin := range last {
			pay("Auto", origin, origin+1)
			pay("Auto", origin, origin)
		}
		for range rapid.IntRange(1, 8).Draw(t, "payments") {
			origin := rapid.IntRange(0, last).Draw(t, "origin")
			pay("Fire", origin, rapid.IntRange(origin, last).Draw(t, "valuation"))
		}
		params := rapid.SampledFrom([]string{
			"", "Origin grain,year", "Origin grain,year\nAge grain,year",
			"Origin grain,half\nAge grain,half\nSegment by,none",
		}).Draw(t, "grain")
		reservetest.Is(t, methodtest.Ask(t, chainladder.Method, reservetest.Sheet(params, text)), "summary", "latest",
			"value", sum)
	})
}

func TestIncurredFromItsParts(t *testing.T) {
	const rows = "2024,12,10,30,5\n2024,24,20,40,1\n2025,12,10,35,7\n"
	reservetest.Is(t, ladder(t, "Measure,incurred", "Cumulative\nOrigin,Age,Paid,Incurred,Bulk\n"+rows), "summary",
		"latest", "value", 67)
	reservetest.Is(t, ladder(t, "Measure,incurred", "Cumulative\nOrigin,Age,Paid,Case incurred,IBNR\n"+rows), "summary",
		"latest", "value", 75)
	reservetest.Is(t, ladder(t, "Measure,incurred", "Incremental\nOrigin,Age,Paid,Case reserves,IBNR\n"+rows),
		"summary", "latest", "value", 115)
}

func TestASumWithAnUnknownPartIsUnknown(t *testing.T) {
	a := ladder(t, "Segment by,none",
		"Cumulative\nLine,Origin,Age,Paid\nA,2023,12,1\nA,2023,24,2\nA,2023,36,3\n"+
			"B,2023,12,1\nB,2023,36,3\nA,2024,12,1\nA,2024,24,2\n")
	if ratio, err := methodtest.Lookup(a, "link_ratios", "2023|12", "ratio"); err == nil && !math.IsNaN(ratio.Float()) {
		t.Errorf("a ratio of %g was taken into the unknown cell", ratio.Float())
	}
	methodtest.Warns(t, a, "a part is missing")
}
