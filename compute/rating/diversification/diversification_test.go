package diversification_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/rating/diversification"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, diversification.Method) }

// sheet has the parameters from row 2, then a list whose further rows start in row 9 if there is one
// parameter. A bar ends a row.
const plain = "Title,Test"

// sheet has the parameters from row 2, then a list whose further rows start in row 9 if there is one parameter.
func sheet(params, more string) string {
	return params + "\n\nExposures\nPolicy,Latitude,Longitude,Premium,Line\n" +
		"A,41.5868,-93.6251,900,Home\nA,41.6005,-93.7091,450,Auto\nB,42.0308,-93.6319,1200,Home\n" + more + "\n"
}

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"longitude out of range": {sheet(plain, "C,41,-193,5"), "C9"},
		"swapped coordinates":    {sheet(plain, "C,93.6 W,41.5 N,5"), "swapped"},
		"one coordinate":         {sheet(plain, "C,41,,5"), "C9"},
		"text for a latitude":    {sheet(plain, "C,Iowa,-93,5"), "B9"},
		"negative premium":       {sheet(plain, "C,41,-93,-5"), "D9"},
		"no premium":             {sheet(plain, "C,41,-93,,Home"), "D9"},
		"kappa of zero":          {sheet("Kappa,0", ""), "B2"},
		"negative alpha":         {sheet("Alpha,-1", ""), "B2"},
		"base CV of zero":        {sheet("Base CV,0", ""), "B2"},
		"one selection": {
			sheet(plain, "\nCorrelation selections\nDistance,Correlation\n1,15%"), "at least two",
		},
		"rising selections": {
			sheet(plain, "\nCorrelation selections\nDistance,Correlation\n1,15%\n5,40%"), "fall with distance",
		},
		"line not in the matrix": {sheet(plain, "\nLine correlations\nLine,Home,Boat\nHome,1,0.5\nBoat,0.5,1"), "E7"},
		"asymmetric matrix": {
			sheet(plain, "\nLine correlations\nLine,Home,Auto\nHome,1,0.5\nAuto,0.4,1"), "mirror",
		},
		"diagonal not one": {
			sheet(plain, "\nLine correlations\nLine,Home,Auto\nHome,0.9,0.5\nAuto,0.5,1"), "B12",
		},
		"shares above one": {sheet(plain, "\nPerils\nPeril,Share\nFire,80%\nWind,30%"), "add to 110"},
		"peril not in the matrix": {
			sheet(plain,
				"\nPerils\nPeril,Share\nFire,80%\nWind,20%\n\n"+
					"Peril correlations\nPeril,Fire,Hail\nFire,1,0.5\nHail,0.5,1"), "A13",
		},
		"two magnifiers":         {sheet("Maximum surcharge,5%\nTarget discount,5%", ""), "B3"},
		"surcharge out of reach": {sheet("Maximum surcharge,90%", ""), "no relativity can pass"},
		"discount out of reach":  {sheet("Target discount,50%\nTarget CV ratio,0.8", ""), "can only approach"},
		"count without items":    {sheet("Policy count,100", ""), "go together"},
		"known policies alone": {
			sheet(plain, "\nKnown policies\nPolicy,Premium,CV ratio\nK,5,0.5"), "known policies have no locations",
		},
		"policy listed and known": {
			sheet("Company CV,0.01", "\nKnown policies\nPolicy,Premium,CV ratio\nA,5,0.5"), "already listed",
		},
	}.Refused(t, diversification.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"no coordinates":        {sheet(plain, "B,,,5"), "no coordinates in row 9"},
		"origin of coordinates": {sheet(plain, "B,0,0,5"), "0, 0 in row 9"},
		"no weight":             {sheet(plain, "B,41,-93,0"), "weight is 0 in row 9"},
		"coarse coordinates":    {sheet(plain, "B,41.5,-93.6,5"), "under 4 decimals in row 9"},
		"limits as weights":     {strings.Replace(sheet(plain, ""), "Premium", "Limit", 1), "units of limit"},
		"default base CV":       {sheet(plain, ""), "Base CV is left"},
		"default curve":         {sheet(plain, ""), "paper's defaults"},
		"flat relativities":     {sheet("Book diversification ratio,0.01", ""), "within 1% of 1"},
		"off balance":           {sheet("Average CV ratio,0.5", ""), "They balance only"},
		"empty pair": {
			sheet(plain, "\nLine correlations\nLine,Home,Auto\nHome,1,\nAuto,,1"), "given for Home with Auto",
		},
	}.Warned(t, diversification.Method)
}

func TestReadsCompassPointsAndInsuredValues(t *testing.T) {
	tidy := methodtest.Ask(t, diversification.Method, sheet(plain, "B,,,100"))
	other := methodtest.Run(t, diversification.Method, "AccNumber,Lat,Lng,BuildingTIV,ContentsTIV\n"+
		"A,41.5868 N,93.6251 W,800,100\nB,42.0308 N,93.6319 W,1200,0\nB,0,0,100,\nA,41.6005 N,93.7091 W,400,50\n")
	for _, id := range []string{"company_premium", "average_cv_ratio", "company_cv_ratio"} {
		methodtest.Near(t, id, other.Item(id).Float(), tidy.Item(id).Float(), 1e-12)
	}
}

func TestSurvivesSpoiledCells(t *testing.T) {
	methodtest.Spoil(t, diversification.Method, sheet(
		"Kappa,2\nAlpha,0.3\nBase CV,0.2\nBase premium,500\nCritical value,2\nMaximum surcharge,2%\nExact up to,1",
		"\nPerils\nPeril,Share,Kappa\nFire,80%,1\nWind,20%,3"))
	methodtest.Spoil(t, diversification.Method, sheet(
		"Package form,separate\nCompany risk margin,90\nLine average CV ratio,0.9",
		"\nLine correlations\nLine,Home,Auto\nHome,1,\nAuto,0.5,1\n"+
			"\nKnown policies\nPolicy,Premium,CV ratio\nK,5,0.5\n"+
			"\nCorrelation selections\nDistance,Correlation\n1,15%\n5,4%\n"+
			"\nCompany premium by line\nLine,Premium\nHome,9"))
}

// townBook lists so many locations, about three to a policy, in towns of very different sizes.
func townBook(seed uint64, n int) string {
	r := rand.New(rand.NewPCG(seed, 1))
	towns := make([][3]float64, 300)
	for i := range towns {
		towns[i] = [3]float64{30 + 17*r.Float64(), -120 + 45*r.Float64(), 0.03 + 0.4*r.Float64()}
	}
	list := []byte("Policy,Latitude,Longitude,Premium\n")
	var north, east float64
	for i, policy := 0, 0; i < n; i++ {
		if i == 0 || r.IntN(3) == 0 {
			town := towns[int(math.Pow(300, r.Float64()))-1]
			policy++
			north = town[0] + town[2]*r.NormFloat64()
			east = town[1] + town[2]*r.NormFloat64()
		}
		reach := 0.1 * math.Pow(300, -r.Float64())
		list = fmt.Appendf(list, "P%d,%.5f,%.5f,%d\n", policy, north+reach*r.NormFloat64(), east+reach*r.NormFloat64(),
			100+r.IntN(2000))
	}
	return string(list)
}

func TestRelativitiesBalanceAndTheTreeKeepsItsBound(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		list := townBook(rapid.Uint64().Draw(t, "seed"), 200)
		exact := methodtest.Run(t, diversification.Method, "Maximum surcharge,3%\n\n"+list)
		tree := methodtest.Run(t, diversification.Method, "Distance unit,km\nExact up to,100\n\n"+list)
		bound := tree.Item("book_error_bound").Float()
		const ratio = "book_diversification_ratio"
		miss := math.Abs(tree.Item(ratio).Float()/exact.Item(ratio).Float() - 1)
		if miss > bound+1e-12 || bound == 0 {
			t.Errorf("the ratio is out by %v, with a bound of %v", miss, bound)
		}
		methodtest.Near(t, "balance", exact.Item("off_balance").Float(), 1, 1e-12)
		methodtest.Near(t, "surcharge", exact.Item("max_relativity").Float(), 1.03, 1e-12)
	})
}

func TestALargeBookKeepsItsTotals(t *testing.T) {
	a := methodtest.Run(t, diversification.Method, townBook(1, 33_000))
	methodtest.Near(t, "items", methodtest.Figure(t, a, "policies", "Total", "items"), 33_000, 0)
	methodtest.Near(t, "final premium", methodtest.Figure(t, a, "policies", "Total", "final_premium"),
		a.Item("company_premium").Float()+a.Item("company_risk_margin").Float(), 1e-10)
}

func BenchmarkDiversification(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			list := townBook(1, n)
			for b.Loop() {
				methodtest.Run(b, diversification.Method, list)
			}
		})
	}
}

func ExampleSpread_CVRatio() {
	spread := diversification.Spread{
		Field:     geo.Field{Radius: geo.RadiusInMiles, Curves: []geo.Curve{{Kappa: 1.99, Alpha: 0.31}}},
		ExactUpTo: 5000,
	}
	ratio, _, err := spread.CVRatio(context.Background(), []geo.Site{
		{Point: geo.At(38.889780, -77.012926), Weight: 1000},
		{Point: geo.At(40.689230, -74.044523), Weight: 1000},
	}, nil)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.3f\n", ratio)
	// Output: 0.707
}

func TestFitsSelectionsBesideKnownPoliciesAlone(t *testing.T) {
	const selections = "\nCorrelation selections\nDistance,Correlation\n1,16%\n4,8%\n16,4%\n"
	a := methodtest.Ask(t, diversification.Method,
		"Company CV,0.01\n\nKnown policies\nPolicy,Premium,CV ratio\nA,10,0.5\nB,10,1\n"+selections)
	methodtest.Near(t, "alpha", methodtest.Figure(t, a, "fit", "power", "alpha"), 0.5, 1e-7)
}

func TestJoinsTablesWhateverTheirPunctuation(t *testing.T) {
	const list = "Exposures\nPolicy,Latitude,Longitude,Premium,Peril\n" +
		"A,41.5868,-93.6251,9,Wind/hail\nA,41.6005,-93.7091,4,Wind/hail\n\nPerils\nPeril,Kappa\n"
	ratio := func(peril string) float64 {
		return methodtest.Figure(t, methodtest.Ask(t, diversification.Method, "\n"+list+peril+",0.1\n"), "policies",
			"A", "cv_ratio")
	}
	methodtest.Near(t, "CV ratio", ratio("Wind-Hail"), ratio("Wind/hail"), 0)
}
