package recognition_test

import (
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute/internal/recognition"
)

// The factors of paid are 1.5, 1.2 and 1.1; its latest is 6,330 and its reserve 182 + 448 + 1,000.
// The reserve of the other rows is 62 + 217 + 561.5.
const (
	ages       = "Origin,12,24,36,48|"
	rows       = "2021,1000,1600,1900,2090|2022,1100,1500,1820|2023,900,1400|2024,1020"
	paid       = "Cumulative paid|" + ages + rows
	increments = ages + "2021,1000,600,300,190|2022,1100,400,320|2023,900,500|2024,1020"
	otherRows  = "2021,510,730,880,940|2022,480,770,910|2023,530,790|2024,610"
	linkRatios = "Origin,12-24,24-36,36-48|2021,1.6,1.188,1.1|2022,1.364,1.213|2023,1.556|"
	tidy       = "Paid losses 6330+1630"
)

func TestWhatIsDataAndWhy(t *testing.T) {
	for name, c := range map[string]struct {
		sheets     []*sheet
		want, says string
	}{
		"increments": {
			sheets: []*sheet{typed("One", paid), typed("Two", increments)},
			want:   tidy, says: "It holds the increments of the triangle in sheet One",
		},
		"a copy lends its caption": {
			sheets: []*sheet{
				typed("One", ages+rows), typed("Two", "Paid|"+ages+"2021,1000,1600,1900|2022,1100,1500|2023,900"),
			},
			want: tidy, says: "It is taken for paid losses, as its copy in sheet Two",
		},
		"calculated, whatever its caption": {
			sheets: []*sheet{typed("One", paid), typed("Two", "Incurred|"+ages+
				"2021,1300=One!B3*1.3,2080=One!C3*1.3,2470=One!D3*1.3|"+
				"2022,1430=One!B4*1.3,1950=One!C4*1.3|2023,1170=One!B5*1.3")},
			want: tidy, says: "It is calculated from the triangle in sheet One",
		},
		"a fault in workings": {
			sheets: []*sheet{typed("One", paid), typed("Two", "Paid|Origin,12,24,24,48|"+rows)},
			want:   tidy, says: "It repeats the triangle in sheet One",
		},
		"lines are added": {
			sheets: []*sheet{typed("Auto", paid), typed("Fire", "Cumulative paid|"+ages+otherRows)},
			want:   "Paid losses 9580+2470", says: "The total adds the segments by Sheet: Auto and Fire",
		},
		"examples are not": {
			sheets: []*sheet{typed("Example 1", paid), typed("Example 2", "Cumulative paid|"+ages+otherRows)},
			want:   "Paid losses (Example 1) 6330+1630; Paid losses (Example 2) 3250+841", says: "added to no other",
		},
		"nor are other years": {
			sheets: []*sheet{
				typed("Smith", paid),
				typed("Jones", "Cumulative paid|"+ages+strings.ReplaceAll(otherRows, "202", "199")),
			},
			want: "Paid losses (Smith) 6330+1630; Paid losses (Jones) 3250+841", says: "added to no other",
		},
		"nor is a version": {
			sheets: []*sheet{typed("Smith", paid), typed("Jones", strings.Replace(paid, "900,1400", "900,1200", 1))},
			want:   "Paid losses (Smith) 6330+1630; Paid losses (Jones) 6130+1476", says: "taken for a version",
		},
		"a selected row": {
			sheets: []*sheet{typed("One", paid+"||"+linkRatios+"|Prior selected,1.7,1.3,1.2|Selected,2,1.5,1")},
			want:   "Paid losses 6330+2740", says: "Its factors are the ones selected in sheet One, A14",
		},
		"selected factors to ultimate": {
			sheets: []*sheet{typed("One", paid+"||"+linkRatios+"|Selected,1.98,1.32,1.1")},
			want:   tidy, says: "selected in",
		},
		"a typed average beats it": {
			sheets: []*sheet{typed("One", "Average,volume||"+paid+"||"+linkRatios+"|Selected,2,1.5,1")},
			want:   tidy, says: "are not used",
		},
		"somebody else's selection": {
			sheets: []*sheet{typed("One", paid), typed("Two", "Selected,3.5,1.4,1.05")},
			want:   tidy, says: "no triangle that is read has the link ratios above it",
		},
		"link ratios show the form": {
			sheets: []*sheet{
				typed("One", "Paid|"+ages+"2021,1000,1600,1200,900|2022,1100,1500,1320|2023,900,1400|2024,1020||"+
					"Origin,12-24,24-36,36-48|2021,2.6,1.462,1.237|2022,2.364,1.508,1.2|2023,2.556||"+
					"Average,2.5,1.485,1.237"),
			},
			want: "Paid losses 11940+6514", says: "incremental, as the link ratios on sheet One show",
		},
	} {
		t.Run(name, func(t *testing.T) {
			report, err := run(t, save(t, c.sheets...))
			if err != nil {
				t.Fatal(err)
			}
			if got := ladders(report); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			if !strings.Contains(said(report), c.says) {
				t.Errorf("nothing says %q in:\n%s", c.says, said(report))
			}
		})
	}
}

func TestAFaultInTheDataRefuses(t *testing.T) {
	older := typed("Last year", "Cumulative paid|"+ages+"2021,1000,1600,1900|2022,1100,1500|2023,900")
	for want, sheets := range map[string][]*sheet{
		"sheet Fire, D2":      {typed("Auto", paid), typed("Fire", "Cumulative paid|Origin,12,24,24,48|"+otherRows)},
		"sheet This year, C4": {older, typed("This year", strings.Replace(paid, "1500", "15OO", 1))},
	} {
		if _, err := run(t, save(t, sheets...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal at %s", err, want)
		}
	}
}

func TestNothingRunsLeadsSomewhere(t *testing.T) {
	_, err := run(t, save(t, typed("One", "EXC,RET,MNT,AUT|2021,12,1000,5000|2021,24,1600,7000|2022,12,1100,6000")))
	for _, want := range []string{
		"sheet One, A1:D4", "chain-ladder, which lacks Origin, Age", "Header,Means", "EXC,Origin", "RET,Age",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the refusal lacks %q: %v", want, err)
		}
	}
}

func TestHeadings(t *testing.T) {
	for heading, want := range map[string]string{
		"Règlements cumulés":                     "paid loss cumulative",
		"Charge cumulée (règlements + réserves)": "incurred loss cumulative",
		"Incurred (paid + case)":                 "incurred loss ",
		"Kumulierte Schadenzahlungen":            "paid loss cumulative",
		"Siniestros incurridos acumulados":       "incurred loss cumulative",
		"Pagamentos incrementais":                "paid loss incremental",
		"Numero dei sinistri":                    "counts loss ",
		"Verdiende premie":                       "premium loss ",
		"Paid Loss & ALAE":                       "paid loss ",
		"Paid losses net of salvage":             "paid loss ",
		"Paid DCC":                               "paid dcc ",
		"Incremental paid A&O":                   "paid ulae incremental",
		"Reported salvage and subrogation":       "incurred salvage ",
		"Paid reinsurance recoveries":            "paid loss ",
		"Bulk reserves reported at year end":     "bulk loss ",
	} {
		component, _ := recognition.ComponentOf(heading)
		got := recognition.MeasureOf(heading).String() + " " + component.String() + " " +
			recognition.FormOf(heading).String()
		if got != want {
			t.Errorf("%s is %q, want %q", heading, got, want)
		}
	}
}
