package eventtable_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/catastrophe/riskload"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/report"
)

// run takes text in which | ends a line.
func run(t *testing.T, text string) (*compute.Report, error) {
	t.Helper()
	methods := []*compute.Method{exceedance.Method, riskload.Method}
	return methodtest.File(t, methods, "book.csv", []byte(strings.ReplaceAll(text, "|", "\n")), compute.Options{})
}

func mustRun(t *testing.T, text string) *compute.Report {
	t.Helper()
	r, err := run(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestExportsGiveTheFiguresOfTidyTables(t *testing.T) {
	const rates, years = "Event,Rate,Loss|1,0.1,80|2,0.02,300", "Years,4||Year,Event,Loss|1,7,80|1,8,20|3,9,300"
	for name, c := range map[string]struct{ export, tidy string }{
		"views in capitals": {
			"EVENTID,RATE,GROUNDUPLOSS,GROSSLOSS,NETOFPRECATLOSS|1,0.1,99,80,5|2,0.02,400,300,9", rates,
		},
		"views with SDs": {"Event,Rate,GU loss,GU SD,GR loss,GR SD|1,0.1,99,9,80,8|2,0.02,400,9,300,8", rates},
		"net, as asked": {
			"Perspective,net||Event,Rate,PerspCode,Loss|1,0.1,GR,99|1,0.1,RL,80|2,0.02,rl,300", rates,
		},
		"views as accounts": {"Event,Rate,Account,Loss|1,0.1,Ground-up,99|1,0.1,Gross,80|2,0.02,Gross,300", rates},
		"views by account": {
			"Event,Rate,Home gross,Home net,Auto gross,Auto net|1,0.1,80,70,5,4|2,0.02,300,100,60,50",
			"Event,Rate,Home gross,Auto gross|1,0.1,80,5|2,0.02,300,60",
		},
		"older Oasis": {
			"Years,4||type,summary_id,period_no,event_id,mean,occ_year|1,All,1,7,75,1|2,All,1,7,80,1|2,All,1,8,20,1|2,All,3,9,300,3",
			years,
		},
		"catalogs in words": {
			"Years,4||Set,Year,Event,Loss|Stochastic,1,7,80|Historical,1,1,900|stochastic,1,8,20|Stochastic,3,9,300",
			years,
		},
		"only the mean": {"Years,4||Period,EventId,SampleId,Loss|1,7,-1,80|1,7,-5,999|1,8,-1,20|3,9,-1,300", years},
		"an event twice": {
			"Period,PeriodWeight,EventId,Day,Loss|1,0.25,7,3,80|1,0.25,7,200,20|3,0.25,9,5,300", years,
		},
		"samples as years": {
			"Period,PeriodWeight,EventId,SampleId,Loss|1,0.5,7,1,80|1,0.5,8,1,20|1,0.5,7,2,300", years,
		},
		"printed weights": {
			"Period,PeriodWeight,EventId,Loss|1,0.000033,7,80|9,0.000033,9,300",
			"Years,30000||Year,Event,Loss|1,7,80|9,9,300",
		},
		"details": {
			"Years,4||Year,Month,Event,RegionID,Home|1,6,7,3,80|1,7,8,4,20|3,9,9,3,300",
			"Years,4||Year,Event,Home|1,7,80|1,8,20|3,9,300",
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := report.Compare(mustRun(t, c.tidy), mustRun(t, c.export))
			if d.Compared == 0 || len(d.Figures)+len(d.Added)+len(d.Removed) > 0 {
				t.Errorf("of %d figures these differ: %v; added %v, removed %v", d.Compared, d.Figures, d.Added,
					d.Removed)
			}
		})
	}
}

// A year of twice the weight is two years alike, in every moment, covariance and curve.
func TestWeightedYears(t *testing.T) {
	weighted := mustRun(t, "Period,PeriodWeight,Event,A,B|1,0.5,1,10,5|1,0.5,2,30,0|2,0.25,3,100,40|2,0.25,4,0,7")
	repeated := mustRun(t, "Years,4||Year,Event,A,B|1,1,10,5|1,2,30,0|2,1,10,5|2,2,30,0|3,3,100,40|3,4,0,7")
	d := report.Compare(repeated, weighted)
	if len(weighted.Analyses) != 2 || len(d.Figures) != 1 || len(d.Added)+len(d.Removed) > 0 { // the count of occurrences
		t.Errorf("these differ: %v; added %v, removed %v", d.Figures, d.Added, d.Removed)
	}
}

func aal(t *testing.T, a *compute.Analysis) float64 {
	v, err := methodtest.Lookup(a, "summary", "aal", "value")
	if err != nil {
		t.Fatal(err)
	}
	return v.Float()
}

func TestSamplesWithRates(t *testing.T) {
	r := mustRun(t, "EventId,EventRate,SampleId,Loss|1,0.1,-1,99|1,0.1,1,80|1,0.1,2,120|2,0.02,2,300")
	methodtest.Near(t, "average annual loss", aal(t, r.Analyses[0]), 0.1*100+0.02*150, 1e-12)
}

func TestAlternativesStandApart(t *testing.T) {
	const rows = "Event,Rate,Scenario,Loss|1,0.1,Base,80|1,0.2,Warm,90"
	r := mustRun(t, rows)
	var got []string
	for _, a := range r.Analyses {
		if a.Method == exceedance.Method {
			got = append(got, a.Subject+compute.Amount.Prose(aal(t, a)))
		}
	}
	if !slices.Equal(got, []string{"Base" + compute.Amount.Prose(8), "Warm" + compute.Amount.Prose(18)}) {
		t.Errorf("got %q", got)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"Event,Rate,GU,Net|1,0.1,9,5|2,0.1,9,4":                                  "none of them is gross",
		"Event,Rate,Loss,Mean|1,0.1,9,5|2,0.1,9,4":                               "both columns of mean losses",
		"Event,Rate,Loss,Ccy|1,0.1,9,USD|2,0.1,9,EUR":                            "D3: Ccy is EUR here",
		"Year,Event,Catalog,Loss|1,1,HIS,9|1,2,RDS,9":                            "one stochastic catalog",
		"Period,PeriodWeight,Event,Loss|1,0.7,1,9|2,0.6,2,9":                     "add up to 1.3",
		"Period,PeriodWeight,Event,Loss|1,0.1,1,9|1,0.2,2,9":                     "B3: the year 1 has another weight",
		"Period,Event,SampleId,Loss|1,1,-5,9|2,2,-5,9":                           "neither samples",
		"Method,exceedance-curves||Year,Event,Percentile,Loss|1,1,5,9|1,1,50,19": "Percentile",
	} {
		if _, err := run(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}
