package rating_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/rating"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestDiversificationCases(t *testing.T) { methodtest.Cases(t, rating.DiversificationMethod) }

// spreadSheet has the parameters from row 2, then a list whose further rows start in row 9 if there is one parameter. A bar ends a row.
func spreadSheet(params, more string) string {
	return strings.ReplaceAll("Method,diversification-discount|"+params+"||Exposures|Policy,Latitude,Longitude,Premium,Line|"+
		"A,41.5868,-93.6251,900,Home|A,41.6005,-93.7091,450,Auto|B,42.0308,-93.6319,1200,Home|"+more+"|", "|", "\n")
}

func TestDiversificationRefusals(t *testing.T) {
	const plain = "Title,Test"
	for _, c := range [][3]string{
		{plain, "C,41,-193,5", "C9"},
		{plain, "C,93.6 W,41.5 N,5", "swapped"},
		{plain, "C,41,,5", "C9"},
		{plain, "C,Iowa,-93,5", "B9"},
		{plain, "C,41,-93,-5", "D9"},
		{plain, "C,41,-93,,Home", "D9"},
		{"Kappa,0", "", "B2"},
		{"Alpha,-1", "", "B2"},
		{"Base CV,0", "", "B2"},
		{plain, "|Correlation selections|Distance,Correlation|1,15%", "at least two"},
		{plain, "|Correlation selections|Distance,Correlation|1,15%|5,40%", "fall with distance"},
		{plain, "|Line correlations|Line,Home,Boat|Home,1,0.5|Boat,0.5,1", "E7"},
		{plain, "|Line correlations|Line,Home,Auto|Home,1,0.5|Auto,0.4,1", "mirror"},
		{plain, "|Line correlations|Line,Home,Auto|Home,0.9,0.5|Auto,0.5,1", "B12"},
		{plain, "|Perils|Peril,Share|Fire,80%|Wind,30%", "add to 110"},
		{plain, "|Perils|Peril,Share|Fire,80%|Wind,20%||Peril correlations|Peril,Fire,Hail|Fire,1,0.5|Hail,0.5,1", "A13"},
		{"Maximum surcharge,5%|Target discount,5%", "", "B3"},
		{"Maximum surcharge,90%", "", "no relativity can pass"},
		{"Target discount,50%|Target CV ratio,0.8", "", "can only approach"},
		{"Policy count,100", "", "go together"},
		{plain, "|Known policies|Policy,Premium,CV ratio|K,5,0.5", "known policies have no locations"},
		{"Company CV,0.01", "|Known policies|Policy,Premium,CV ratio|A,5,0.5", "already listed"},
	} {
		t.Run(c[2], func(t *testing.T) { methodtest.Refuses(t, rating.DiversificationMethod, spreadSheet(c[0], c[1]), c[2]) })
	}
}

func TestDiversificationWarnings(t *testing.T) {
	const plain = "Title,Test"
	for want, sheet := range map[string]string{
		"no coordinates in row 9":   spreadSheet(plain, "B,,,5"),
		"0, 0 in row 9":             spreadSheet(plain, "B,0,0,5"),
		"weight is 0 in row 9":      spreadSheet(plain, "B,41,-93,0"),
		"under 4 decimals in row 9": spreadSheet(plain, "B,41.5,-93.6,5"),
		"units of limit":            strings.Replace(spreadSheet(plain, ""), "Premium", "Limit", 1),
		"Base CV is left":           spreadSheet(plain, ""),
		"paper's defaults":          spreadSheet(plain, ""),
		"within 1% of 1":            spreadSheet("Book diversification ratio,0.01", ""),
		"They balance only":         spreadSheet("Average CV ratio,0.5", ""),
		"given for Home with Auto":  spreadSheet(plain, "|Line correlations|Line,Home,Auto|Home,1,|Auto,,1"),
	} {
		t.Run(want, func(t *testing.T) { methodtest.Warns(t, methodtest.Run(t, rating.DiversificationMethod, sheet), want) })
	}
}

func TestDiversificationReadsCompassPointsAndInsuredValues(t *testing.T) {
	tidy := methodtest.Run(t, rating.DiversificationMethod, spreadSheet("Title,Test", "B,,,100"))
	other := methodtest.Run(t, rating.DiversificationMethod, "AccNumber,Lat,Lng,BuildingTIV,ContentsTIV\n"+
		"A,41.5868 N,93.6251 W,800,100\nB,42.0308 N,93.6319 W,1200,0\nB,0,0,100,\nA,41.6005 N,93.7091 W,400,50\n")
	for _, id := range []string{"company_premium", "average_cv_ratio", "company_cv_ratio"} {
		methodtest.Near(t, id, other.Item(id).Float(), tidy.Item(id).Float(), 1e-12)
	}
}

func TestDiversificationSurvivesSpoiledCells(t *testing.T) {
	for _, sheet := range []string{
		spreadSheet("Kappa,2|Alpha,0.3|Base CV,0.2|Base premium,500|Critical value,2|Maximum surcharge,2%|Exact up to,1", "|Perils|Peril,Share,Kappa|Fire,80%,1|Wind,20%,3"),
		spreadSheet("Package form,separate|Company risk margin,90|Line average CV ratio,0.9", "|Line correlations|Line,Home,Auto|Home,1,|Auto,0.5,1||"+
			"Known policies|Policy,Premium,CV ratio|K,5,0.5||Correlation selections|Distance,Correlation|1,15%|5,4%||Company premium by line|Line,Premium|Home,9"),
	} {
		methodtest.Run(t, rating.DiversificationMethod, sheet)
		rows := strings.Split(sheet, "\n")
		for r, row := range rows {
			cells := strings.Split(row, ",")
			for c := 0; c < len(cells) && len(cells) > 1; c++ {
				for _, bad := range []string{"", "x", "-1", "0", "1000000000000000", "0." + strings.Repeat("0", 299) + "1"} {
					spoiled := strings.Join(slices.Concat(cells[:c], []string{bad}, cells[c+1:]), ",")
					t.Run(spoiled, func(t *testing.T) { // a refusal is fine; a panic or a faulty exhibit fails
						_, _ = methodtest.Try(t, rating.DiversificationMethod, strings.Join(slices.Concat(rows[:r], []string{spoiled}, rows[r+1:]), "\n"))
					})
				}
			}
		}
	}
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
			policy, north, east = policy+1, town[0]+town[2]*r.NormFloat64(), town[1]+town[2]*r.NormFloat64()
		}
		reach := 0.1 * math.Pow(300, -r.Float64())
		list = fmt.Appendf(list, "P%d,%.5f,%.5f,%d\n", policy, north+reach*r.NormFloat64(), east+reach*r.NormFloat64(), 100+r.IntN(2000))
	}
	return string(list)
}

func TestRelativitiesBalanceAndTheTreeKeepsItsBound(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		list := townBook(rapid.Uint64().Draw(t, "seed"), 200)
		exact := methodtest.Run(t, rating.DiversificationMethod, "Maximum surcharge,3%\n\n"+list)
		tree := methodtest.Run(t, rating.DiversificationMethod, "Distance unit,km\nExact up to,100\n\n"+list)
		bound := tree.Item("book_error_bound").Float()
		if miss := math.Abs(tree.Item("book_diversification_ratio").Float()/exact.Item("book_diversification_ratio").Float() - 1); miss > bound+1e-12 || bound == 0 {
			t.Errorf("the ratio is out by %v, with a bound of %v", miss, bound)
		}
		methodtest.Near(t, "balance", exact.Item("off_balance").Float(), 1, 1e-12)
		methodtest.Near(t, "surcharge", exact.Item("max_relativity").Float(), 1.03, 1e-12)
	})
}

func TestALargeBookKeepsItsTotals(t *testing.T) {
	a := methodtest.Run(t, rating.DiversificationMethod, townBook(1, 33_000))
	methodtest.Near(t, "items", methodtest.Figure(t, a, "policies", "Total", "items"), 33_000, 0)
	methodtest.Near(t, "final premium", methodtest.Figure(t, a, "policies", "Total", "final_premium"), a.Item("company_premium").Float()+a.Item("company_risk_margin").Float(), 1e-10)
}

func BenchmarkDiversification(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			list := townBook(1, n)
			for b.Loop() {
				methodtest.Run(b, rating.DiversificationMethod, list)
			}
		})
	}
}

func ExampleSpread_CVRatio() {
	spread := rating.Spread{Field: geo.Field{Radius: geo.RadiusInMiles, Curves: []geo.Curve{{Kappa: 1.99, Alpha: 0.31}}}, ExactUpTo: 5000}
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

func TestDiversificationFitsSelectionsBesideKnownPoliciesAlone(t *testing.T) {
	const selections = "\nCorrelation selections\nDistance,Correlation\n1,16%\n4,8%\n16,4%\n"
	a := methodtest.Ask(t, rating.DiversificationMethod, "Company CV,0.01\n\nKnown policies\nPolicy,Premium,CV ratio\nA,10,0.5\nB,10,1\n"+selections)
	methodtest.Near(t, "alpha", methodtest.Figure(t, a, "fit", "power", "alpha"), 0.5, 1e-7)
}

func TestDiversificationJoinsTablesWhateverTheirPunctuation(t *testing.T) {
	const list = "Exposures\nPolicy,Latitude,Longitude,Premium,Peril\nA,41.5868,-93.6251,9,Wind/hail\nA,41.6005,-93.7091,4,Wind/hail\n\nPerils\nPeril,Kappa\n"
	ratio := func(peril string) float64 {
		return methodtest.Figure(t, methodtest.Ask(t, rating.DiversificationMethod, "\n"+list+peril+",0.1\n"), "policies", "A", "cv_ratio")
	}
	methodtest.Near(t, "CV ratio", ratio("Wind-Hail"), ratio("Wind/hail"), 0)
}
