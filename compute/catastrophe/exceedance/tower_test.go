package exceedance_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/catastrophe/marginalsurplus"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const uncertainEvents = "Event,Rate,Loss,SD,Exposure\n1,0.3,80,60,500\n2,0.05,400,250,2000\n3,0.02,150,0,150"

func TestAdjoiningLayersCedeAsOne(t *testing.T) {
	for _, events := range []string{twoEvents, uncertainEvents} {
		for _, share := range []string{"100%", "60%"} {
			one := methodtest.Run(t, exceedance.Method, "Attachment,50\nLimit,450\nShare,"+share+"\n\n"+events)
			two := methodtest.Run(t, exceedance.Method,
				"Layers\nAttachment,Limit,Share\n200,300,"+share+"\n50,150,"+share+"\n\n"+events)
			same := func(table, row, column string, tolerance float64) {
				want := methodtest.Figure(t, one, table, row, column)
				methodtest.Near(t, row+" "+column, methodtest.Figure(t, two, table, row, column), want, tolerance)
			}
			for _, account := range []string{"Ceded", "Net"} {
				for _, column := range []string{"aal", "sd", "loss_probability"} {
					same("accounts", account, column, 1e-9)
				}
				for _, column := range []string{"oep", "oep_tvar", "aep", "aep_tvar"} {
					same("return_periods", account+"|50", column, 0.005)
				}
			}
		}
	}
}

func TestTowerWithAGapAndNoTop(t *testing.T) {
	a := methodtest.Run(t, exceedance.Method,
		"Layers\nAttachment,Limit,Share\n50,100,50%\n500,unlimited,\n\n"+twoEvents)
	// The events of 100 and 900 cede 25 and 50 + 400.
	methodtest.Near(t, "ceded", methodtest.Figure(t, a, "accounts", "Ceded", "aal"), 0.1*25+0.01*450, 1e-12)
	methodtest.Near(t, "net", methodtest.Figure(t, a, "return_periods", "Net|200", "oep"), 450, 1e-12)
	methodtest.Near(t, "upper layer", methodtest.Figure(t, a, "layers", "2", "layer_aal"), 4, 1e-12)
}

func TestOverlappingLayersAreAlternatives(t *testing.T) {
	a := methodtest.Run(t, exceedance.Method, "Layers\nAttachment,Limit\n50,100\n100,100\n\n"+twoEvents)
	methodtest.Warns(t, a, "alternatives")
	methodtest.Near(t, "second layer", methodtest.Figure(t, a, "layers", "2", "layer_aal"), 1, 1e-12)
	if v, err := methodtest.Lookup(a, "accounts", "Ceded", "aal"); err == nil {
		t.Errorf("alternatives cede %v", v)
	}
}

func TestALayerTypedAsParametersKeepsCededAndNet(t *testing.T) {
	a := methodtest.Run(t, exceedance.Method, "Attachment,800\n\nLayers\nAttachment,Limit\n50,100\n\n"+twoEvents)
	methodtest.Near(t, "ceded", methodtest.Figure(t, a, "accounts", "Ceded", "aal"), 1, 1e-12)
	methodtest.Near(t, "the table's layer", methodtest.Figure(t, a, "layers", "1", "layer_aal"), 6, 1e-12)
}

func TestOtherLayersAreNotTheTower(t *testing.T) {
	a := methodtest.Run(t, exceedance.Method, "Layers\nLayer,Limit\nA,100\n\n"+twoEvents)
	if _, err := methodtest.Lookup(a, "layers", "A", "layer_aal"); err == nil {
		t.Error("layers with no attachment were priced")
	}
	report, err := methodtest.Workbook(t, []*compute.Method{exceedance.Method, marginalsurplus.Method},
		compute.Options{},
		"Pricing", "Method,marginal-surplus-pricing\nRequired return,10%\nSurplus ratio,3",
		"Layers", "Layers\nLayer,Attachment,Limit,Return period\nA,50,100,20",
		"Events", "Method,exceedance-curves\n\n"+twoEvents)
	if err != nil || len(report.Analyses) != 2 {
		t.Fatalf("want an analysis by each method; the error is %v", err)
	}
	for _, a := range report.Analyses {
		if _, err := methodtest.Lookup(a, "accounts", "Ceded", "aal"); err == nil {
			t.Error("another method's layers were ceded")
		}
	}
}

func TestTowerRefusals(t *testing.T) {
	const layers = "\n\n" + twoEvents + "\n\nLayers\nLayer,Attachment,Limit,Reinstatements\n"
	methodtest.Outcomes{
		"one name twice":                 {layers + "A,0,10,\nA,10,10,", "A11"},
		"limit of zero":                  {layers + "A,0,0,", "C10"},
		"reinstatements without a limit": {layers + "A,0,unlimited,1", "D10"},
	}.Refused(t, exceedance.Method)
}

func TestTowerSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, exceedance.Method, "\n\nEvent,Rate,Loss\na,0.1,100\n\nReturn periods\nReturn period\n50\n\n"+
		"Layers\nAttachment,Limit,Share,Reinstatements\n20,30,50%,1\n50,unlimited,,")
}
