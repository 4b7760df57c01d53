package reserve_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
)

// level is a triangle whose increments owe nothing to what came before.
const level = `Incremental paid losses
Origin,12,24,36,48,60
2020,100,510,290,105,50
2021,900,495,305,98,52
2022,400,505,310,101
2023,700,490,296
2024,200,502
2025,600
`

// withTerms puts the first term on line 6.
func withTerms(rows string) string {
	return "Model terms\nModel,Dimension,From,To,Shape\n" + rows + "\n\n" + level
}

func TestEmergenceRefusals(t *testing.T) {
	const p = "Title,Tests"
	refusals(t, reserve.EmergenceMethod,
		trial{p, strings.Replace(small, "210", "lots", 1), `C7: "lots" is not a number`},
		trial{p, "Cumulative paid losses\nOrigin,12,24,36\n2022,100,,300\n2023,100,210\n2024,200\n", "D5: no origin is known both at age 36"},
		trial{p, withTerms("M,age,30"), `C6: the triangle has no age "30"`},
		trial{p, withTerms("M,age,24,48\nM,age,48,60"), "C7: this range overlaps"},
		trial{p, withTerms("M,age,60,,between"), "E6: between needs a neighbor"},
		trial{p, withTerms("M,origin,2020,2022,trend"), "E6: a trend grows from the position before"},
		trial{p, withTerms("M,age,36,,between\nM,age,48,60,trend"), "E7: a trend cannot follow between"},
		trial{p, withTerms("M,diagonal,2022,2025,trend") + "\nModels\nModel,Diagonal effects\nM,add\n", "E6: added diagonal effects cannot have a trend"},
		trial{p, withTerms("M,origin,2025"), "A6: the model M cannot be fitted"},
		trial{p, withTerms("decay,age,24"), "name of a built-in model"})
}

func TestEmergenceWarnings(t *testing.T) {
	warnings(t, reserve.EmergenceMethod,
		trial{"", level, "doubt the chain ladder on paid losses: another model fits better. The best-fitting model (Additive) leaves 1,609"},
		trial{"", level, "evidence, not a selection"},
		trial{"", level, "assumes a level volume"},
		trial{"", level + "\n" + smallPremium, "do not use the premium, since some origins have none above 0: 2020 and 2021"},
		trial{"", "Cumulative incurred losses\nOrigin,12,24,36\n2021,100,90,85\n2022,110,95,92\n2023,120,112\n2024,100\n", "negative reserve"},
		trial{"", "Cumulative paid losses\nOrigin,12,24,36\n2020,100,200,220\n2021,100,300,360\n2022,100,400,520\n2023,100,150\n2024,100\n", "correlated beyond chance"})
}

func TestAnExactChainLadderIsNotDoubted(t *testing.T) {
	rows := make([][]float64, 8)
	for w := range rows {
		for d := range 8 - w {
			rows[w] = append(rows[w], (1000+37.3*float64(w*w))*(1-math.Pow(0.7, float64(d+1))))
		}
	}
	e, err := reserve.ExamineEmergence(develop(t, rows, triangle.Selection{}).Triangle, reserve.EmergenceOptions{})
	if err != nil || e.Failed() > 0 || !e.Best().ChainLadder {
		t.Errorf("the verdicts are %+v, %v", e.Verdicts, err)
	}
}

func TestATrendOverAllDiagonalsIsTheCalendarTrend(t *testing.T) {
	a := methodtest.Run(t, reserve.EmergenceMethod, sheet(reserve.EmergenceMethod, "", withTerms("Mine,diagonal,2021,2025,trend")))
	for _, column := range []string{"parameters", "sse", "reserve"} {
		methodtest.Near(t, column, methodtest.Figure(t, a, "models", "Mine", column), methodtest.Figure(t, a, "models", "calendar_trend", column), 1e-7)
	}
}

func TestPremiumScalesTheRowsAndTheReservesBack(t *testing.T) {
	a := methodtest.Run(t, reserve.EmergenceMethod, sheet(reserve.EmergenceMethod, "", small, smallPremium))
	is(t, a, "projections", "additive|2025", "reserve", 800*((90.0/500+110.0/500+200.0/900)/3+(110.0/500+90.0/500)/2+30.0/500))
}

func TestEmergenceModelsNest(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		d := develop(t, drawRows(t), triangle.Selection{})
		e, err := reserve.ExamineEmergence(d.Triangle, reserve.EmergenceOptions{})
		if err != nil {
			t.Fatal(err)
		}
		sse, ladder := map[string]float64{}, 0.0
		for _, f := range e.Fits {
			sse[f.Name] = f.SSE
		}
		for _, pair := range [][2]string{{"chain_ladder", "chain_ladder_volume"}, {"linear", "additive"}, {"calendar_trend", "additive"}, {"origin_trend", "additive"}, {"separation", "additive"}} {
			if sse[pair[0]] > sse[pair[1]]*(1+1e-9) {
				t.Errorf("%s fits worse than %s, which it includes", pair[0], pair[1])
			}
		}
		for _, p := range reserve.ChainLadder(d) {
			ladder += p.Ultimate - p.Latest
		}
		methodtest.Near(t, "the volume-weighted reserve", e.Fits[1].Reserve(), ladder, 1e-9)
	})
}

func BenchmarkEmergence(b *testing.B) {
	data := squareSheet(120, 1)
	for b.Loop() {
		if _, err := methodtest.File(b, []*compute.Method{reserve.EmergenceMethod}, "book.csv", data, compute.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEmergenceOnScheduleP(b *testing.B) {
	book, err := reader.Read("book.csv", scheduleP(b), compute.ReaderOptions(methods))
	for err == nil && b.Loop() {
		var plan *compute.Plan
		if plan, err = compute.NewPlan(book, []*compute.Method{reserve.EmergenceMethod}, compute.Options{}); err == nil {
			_, err = plan.Run(b.Context())
		}
	}
	if err != nil {
		b.Fatal(err)
	}
}
