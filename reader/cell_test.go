package reader

import (
	"math"
	"strconv"
	"testing"
)

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"1234": 1234, "1,234": 1234, "$1,234.50": 1234.5, "(1,234)": -1234, "($35.45)": -35.45, "$(5)": -5, "-$5": -5, "−5": -5, "5-": -5, "+5": 5,
		"5%": 0.05, "(2.5%)": -0.025, "11.214 %": 0.11214, "1.2E+06": 1.2e6, "2.100E-02": 0.021, ".5": 0.5, "1\u00a0234.5": 1234.5, "1'234": 1234,
		"12,34,567": 1234567, "USD 100": 100, "100 €": 100, "\u00a07 ": 7, "0.1234567890123456789": 0.1234567890123456789,
	} {
		if c := ParseCell(text); c.Kind != Number || c.Number != want {
			t.Errorf("%q is %v of kind %d, want %v", text, c.Number, c.Kind, want)
		}
	}
	for text, want := range map[string]float64{"1 234,5": 1234.5, "1.234,5": 1234.5, "1.234": 1234, "0,5%": 0.005, "1,2E+06": 1.2e6} {
		if v, _, ok := parseNumber(text, ','); !ok || v != want {
			t.Errorf("with a decimal comma %q is %v, want %v", text, v, want)
		}
	}
}

func TestCellKinds(t *testing.T) {
	for kind, texts := range map[CellKind][]string{
		Text:    {"12..5", "3,9o2", "1,23", "0,123", "1,2345", "12,24,36", "--5", "(-5)", "1e999", "Inf", "0x10", "1_000", "USD100", "5k", "12-24", "1.2.3", "02/03/2024", "2024-02-30", "$", "X"},
		Dash:    {"-", "–", "$ -"},
		Missing: {"#N/A", "NA", "n/a", "XXX"},
		Error:   {"#REF!", "#DIV/0!", "#NAME?", "####"},
		Empty:   {"", " \u00a0"},
	} {
		for _, text := range texts {
			if got := ParseCell(text).Kind; got != kind {
				t.Errorf("%q is of kind %d, want %d", text, got, kind)
			}
		}
	}
}

func TestDates(t *testing.T) {
	for _, text := range []string{"2025-12-31", "2025/12/31", "12/31/2025", "31/12/2025", "31.12.2025", "12/31/25", "31-Dec-25", "31DEC2025",
		"December 31, 2025", "31 December 2025", "2025-12-31 00:00:00", "2025-12-31T23:59:00Z", "12/31/2025 1:05 PM"} {
		if c := ParseCell(text); c.Kind != Date || c.Number != 46022 || c.String() != "2025-12-31" {
			t.Errorf("%q is %s (%v)", text, c, c.Number)
		}
	}
}

func TestVerbatim(t *testing.T) {
	for text, want := range map[string]bool{"00123": true, "1234567890123456": true, "12E3": true, "(2)": true, "NA": true,
		"0": false, "0.5": false, "1,234": false, "(1,234)": false, "2025-12-31": false} {
		if got := ParseCell(text).Verbatim(); got != want {
			t.Errorf("Verbatim of %q is %v", text, got)
		}
	}
}

func TestDegrees(t *testing.T) {
	for text, want := range map[string]float64{"-93.6": -93.6, "93.6 W": -93.6, "W93.6": -93.6, "41.5N": 41.5, "12.25°S": -12.25, `93°36'00"W`: -93.6, "7.5 E": 7.5} {
		if got, ok := ParseDegrees(ParseCell(text)); !ok || math.Abs(got-want) > 1e-12 {
			t.Errorf("%q is %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"", "north", "-5 S", "5 NW", "10°75'", "4x", "41,5"} {
		if got, ok := ParseDegrees(ParseCell(text)); ok {
			t.Errorf("%q is %v, want no degrees", text, got)
		}
	}
}

func TestPeriods(t *testing.T) {
	for want, texts := range map[string][]string{
		"2019":       {"2019", "AY 2019", "AY2019", "AY19", "2019/20", "2019-20", "2019/2020", "Accident year 2019", "FY19/20", "2019*", "2019 (1)", "2. 2019"},
		"2019-07+3":  {"2019Q3", "2019 Q3", "2019-q3", "Q3 2019", "Q3-19", "3Q19", "3Q2019", "19Q3"},
		"2019-07+12": {"7/1/2019 - 6/30/2020", "1/7/19-1/7/20", "2019-07-01 to 2020-06-30"},
		"2019-07+6":  {"2019H2", "H2 2019"},
		"2019-07":    {"2019-07", "2019/7", "07/2019", "201907", "20190731", "Jul 2019", "Jul-19", "2019M07", "2019-07-15", "as of 7/31/2019"},
		"3":          {"3", "Year 3"},
	} {
		for _, text := range texts {
			if p, ok := ParsePeriod(ParseCell(text)); !ok || spellPeriod(p) != want || p.Index != (want == "3") {
				t.Errorf("%q is %s (%v), want %s", text, spellPeriod(p), ok, want)
			}
		}
	}
	for _, text := range []string{"", "Total", "2019Q5", "2019-13", "2019.5", "2010 & prior", "<2010", "2015-2019", "12-24", "-1", "5%", "Class 3", "25000"} {
		if p, ok := ParsePeriod(ParseCell(text)); ok {
			t.Errorf("%q is %s, want no period", text, spellPeriod(p))
		}
	}
}

func TestAges(t *testing.T) {
	for text, want := range map[string]float64{"12": 12, "15 Months": 15, "Dev 1": 1, "Lag 0": 0, "24m": 24, "dev_3": 3, "X36": 36, "2nd report": 2, "at 12 mos.": 12} {
		if got, ok := ParseAge(ParseCell(text)); !ok || got != want {
			t.Errorf("%q is %v, want %v", text, got, want)
		}
	}
	for _, text := range []string{"", "12-24", "120+", "Ult", "2x", "-12", "Class 1", "Year 2019"} {
		if got, ok := ParseAge(ParseCell(text)); ok {
			t.Errorf("%q is %v, want no age", text, got)
		}
	}
}

func TestNearest(t *testing.T) {
	labels := []string{"Tail", "Average", "Basic limit", "Seed"}
	for name, want := range map[string]string{"Averge": "Average", "Tial": "Tail", "basic_limt": "Basic limit", "Tail factr": "Tail", "Company": "", "": ""} {
		same(t, Nearest(name, labels), want)
	}
}

func TestSplitUnit(t *testing.T) {
	for heading, want := range map[string][2]string{
		"Earned premium ($000)": {"Earned premium", "$000"}, "Loss (2)": {"Loss"}, "(3) Loss": {"Loss"}, "Rate %": {"Rate", "%"},
		"Paid\nlosses [in thousands]*": {"Paid losses", "in thousands"}, "Loss (net)": {"Loss (net)"}, "Age (months)": {"Age", "months"}, "(1)": {"(1)"},
	} {
		name, unit := splitUnit(heading)
		same(t, [2]string{name, unit}, want)
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1,234.5", "($1,234)", "−5%", "1.2E+06", "1 234,5", "12..5", "0.1", "-0", "93°36'W"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := ParseCell(text)
		degrees, _ := ParseDegrees(c)
		if math.IsNaN(c.Number+degrees) || math.IsInf(c.Number, 0) {
			t.Fatalf("%q is not finite", text)
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && c.Kind == Number && c.Number != want {
			t.Fatalf("%q is %v, but strconv reads %v", text, c.Number, want)
		}
	})
}

func FuzzPeriod(f *testing.F) {
	for _, seed := range []string{"AY 2019", "2019Q3", "3Q19", "2019/20", "31-Dec-25", "15 Months", "as of 1/31/2020", "20190731"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := ParseCell(text)
		if p, ok := ParsePeriod(c); ok && (p.Months < 1 || 12%p.Months != 0 || p.Start < 0) {
			t.Fatalf("%q is the period %+v", text, p)
		}
		if age, ok := ParseAge(c); ok && !(age >= 0) {
			t.Fatalf("%q is the age %v", text, age)
		}
	})
}

func TestAMantissaHasNoThousands(t *testing.T) {
	if v, _, ok := parseNumber("2.100E-02", ','); ok {
		t.Errorf("under a decimal comma it reads as %v", v)
	}
}
