package emergence_test

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/emergence"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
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

func TestCases(t *testing.T) { methodtest.Cases(t, emergence.Method) }

func TestRefusals(t *testing.T) {
	const p = "Title,Tests"
	methodtest.Outcomes{
		"text cell": {
			reservetest.Sheet(p, strings.Replace(reservetest.Paid, "210", "lots", 1)), `C7: "lots" is not a number`,
		},
		"empty age": {
			reservetest.Sheet(p, "Cumulative paid losses\nOrigin,12,24,36\n2022,100,,300\n2023,100,210\n2024,200\n"),
			"D5: no origin is known both at age 36",
		},
		"unknown age":        {reservetest.Sheet(p, withTerms("M,age,30")), `C6: the triangle has no age "30"`},
		"overlap":            {reservetest.Sheet(p, withTerms("M,age,24,48\nM,age,48,60")), "C7: this range overlaps"},
		"between at the end": {reservetest.Sheet(p, withTerms("M,age,60,,between")), "E6: between needs a neighbor"},
		"trend at the start": {
			reservetest.Sheet(p, withTerms("M,origin,2020,2022,trend")), "E6: a trend grows from the position before",
		},
		"trend after between": {
			reservetest.Sheet(p, withTerms("M,age,36,,between\nM,age,48,60,trend")),
			"E7: a trend cannot follow between",
		},
		"added trend": {
			reservetest.Sheet(p, withTerms("M,diagonal,2022,2025,trend")+"\nModels\nModel,Diagonal effects\nM,add\n"),
			"E6: added diagonal effects cannot have a trend",
		},
		"too many terms": {reservetest.Sheet(p, withTerms("M,origin,2025")), "A6: the model M cannot be fitted"},
		"built-in name":  {reservetest.Sheet(p, withTerms("decay,age,24")), "name of a built-in model"},
	}.Refused(t, emergence.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"better model": {
			reservetest.Sheet("", level),
			"doubt the chain ladder on paid losses: another model fits better. " +
				"The best-fitting model (Additive) leaves 1,609",
		},
		"evidence":     {reservetest.Sheet("", level), "evidence, not a selection"},
		"level volume": {reservetest.Sheet("", level), "assumes a level volume"},
		"missing premium": {
			reservetest.Sheet("", level+"\n"+reservetest.Premium),
			"do not use the premium, since some origins have none above 0: 2020 and 2021",
		},
		"negative reserve": {
			reservetest.Sheet("",
				"Cumulative incurred "+
					"losses\nOrigin,12,24,36\n2021,100,90,85\n2022,110,95,92\n2023,120,112\n2024,100\n"),
			"negative reserve",
		},
		"correlation": {
			reservetest.Sheet("",
				"Cumulative paid "+
					"losses\nOrigin,12,24,36\n2020,100,200,220\n2021,100,300,360\n2022,100,400,520\n"+
					"2023,100,150\n2024,100\n"),
			"correlated beyond chance",
		},
	}.Warned(t, emergence.Method)
}

func TestAnExactChainLadderIsNotDoubted(t *testing.T) {
	rows := make([][]float64, 8)
	for w := range rows {
		for d := range 8 - w {
			rows[w] = append(rows[w], (1000+37.3*float64(w*w))*(1-math.Pow(0.7, float64(d+1))))
		}
	}
	e, err := emergence.Examine(reservetest.Develop(t, rows, triangle.Selection{}).Triangle, emergence.Options{})
	if err != nil || e.Failed() > 0 || !e.Best().ChainLadder {
		t.Errorf("the verdicts are %+v, %v", e.Verdicts, err)
	}
}

func TestATrendOverAllDiagonalsIsTheCalendarTrend(t *testing.T) {
	a := methodtest.Ask(t, emergence.Method, reservetest.Sheet("", withTerms("Mine,diagonal,2021,2025,trend")))
	for _, column := range []string{"parameters", "sse", "reserve"} {
		methodtest.Near(t, column, methodtest.Figure(t, a, "models", "Mine", column),
			methodtest.Figure(t, a, "models", "calendar_trend", column), 1e-7)
	}
}

func TestPremiumScalesTheRowsAndTheReservesBack(t *testing.T) {
	a := methodtest.Ask(t, emergence.Method, reservetest.Sheet("", reservetest.Paid, reservetest.Premium))
	reservetest.Is(t, a, "projections", "additive|2025", "reserve",
		800*((90.0/500+110.0/500+200.0/900)/3+(110.0/500+90.0/500)/2+30.0/500))
}

func TestEmergenceModelsNest(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		d := reservetest.Develop(t, reservetest.DrawRows(t), triangle.Selection{})
		e, err := emergence.Examine(d.Triangle, emergence.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sse, ladder := map[string]float64{}, 0.0
		for _, f := range e.Fits {
			sse[f.Name] = f.SSE
		}
		for _, pair := range [][2]string{
			{"chain_ladder", "chain_ladder_volume"},
			{"linear", "additive"},
			{"calendar_trend", "additive"},
			{"origin_trend", "additive"},
			{"separation", "additive"},
		} {
			if sse[pair[0]] > sse[pair[1]]*(1+1e-9) {
				t.Errorf("%s fits worse than %s, which it includes", pair[0], pair[1])
			}
		}
		for _, p := range d.Project() {
			ladder += p.Ultimate - p.Latest
		}
		methodtest.Near(t, "the volume-weighted reserve", e.Fits[1].Reserve(), ladder, 1e-9)
	})
}

func BenchmarkEmergence(b *testing.B) {
	data := reservetest.SquareSheet(120, 1)
	for b.Loop() {
		_, err := methodtest.File(b, []*compute.Method{emergence.Method}, "book.csv", data, compute.Options{})
		if err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkEmergenceOnScheduleP(b *testing.B) {
	book, err := reader.Read("book.csv", reservetest.ScheduleP(b),
		compute.ReaderOptions([]*compute.Method{emergence.Method}))
	for err == nil && b.Loop() {
		var plan *compute.Plan
		if plan, err = compute.NewPlan(book, []*compute.Method{emergence.Method}, compute.Options{}); err == nil {
			_, err = plan.Run(b.Context())
		}
	}
	if err != nil {
		b.Fatal(err)
	}
}
