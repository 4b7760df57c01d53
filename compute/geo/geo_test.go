package geo_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exhibit/exhibit/compute/geo"
)

func TestDistanceIsTheHaversine(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	hav := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*math.Pi/360), 2) }
	for range 200 {
		scale := math.Pow(10, -4*r.Float64())
		lat, lon, dLat, dLon := 80*r.Float64()-40, 360*r.Float64()-180, 40*scale*r.Float64(), 170*scale*r.Float64()
		want := 2 * math.Asin(math.Sqrt(hav(dLat)+math.Cos(lat*math.Pi/180)*math.Cos((lat+dLat)*math.Pi/180)*hav(dLon)))
		if got := geo.Distance(geo.At(lat, lon), geo.At(lat+dLat, lon+dLon), 1); math.Abs(got-want) > 1e-9*want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	if geo.Distance(geo.At(10, 180), geo.At(10, -180), 1) != 0 || geo.Distance(geo.At(90, 5), geo.At(90, 70), 1) != 0 {
		t.Error("one place under two names is not at distance 0")
	}
}

// towns scatters sites in clusters of all sizes over so many degrees; a tenth share an address.
func towns(seed uint64, n, classes int, degrees float64) []geo.Site {
	r := rand.New(rand.NewPCG(seed, 7))
	centers := make([][3]float64, 1+n/200)
	for i := range centers {
		centers[i] = [3]float64{degrees * (r.Float64() - 0.5) / 2, degrees * (r.Float64() - 0.5), 0.3 * math.Pow(100, -r.Float64())}
	}
	sites := make([]geo.Site, n)
	for i := range sites {
		c := centers[r.IntN(len(centers))]
		sites[i] = geo.Site{Point: geo.At(c[0]+c[2]*r.NormFloat64(), c[1]+c[2]*r.NormFloat64()), Weight: math.Exp(r.NormFloat64()), Class: r.IntN(classes)}
		if i > 0 && r.IntN(10) == 0 {
			sites[i].Point = sites[i-1].Point
		}
	}
	return sites
}

var usual = geo.Curve{Kappa: 1.99, Alpha: 0.31}

func TestTreeStaysWithinItsBound(t *testing.T) {
	for name, curves := range map[string][]geo.Curve{
		"exponential": {usual},
		"concave":     {{Kappa: 0.01, Alpha: 1.7}},
		"power":       {{Form: geo.Power, Kappa: 0.16, Alpha: 0.3}},
		"wide cap":    {{Form: geo.Power, Kappa: 20, Alpha: 1.2}, {Form: geo.Power, Kappa: 0.5, Alpha: 0.2}},
		"perils":      {usual, {Kappa: 0.05, Alpha: 0.9}, {Kappa: 1, Alpha: 0.31}},
	} {
		field := geo.Field{Radius: geo.RadiusInMiles, Curves: curves, Factor: func(a, b int) float64 { return 0.5 - 0.25*float64(a+b) }}
		for seed, degrees := range []float64{0.01, 5, 350} {
			sites := towns(uint64(seed), 900, len(curves), degrees)
			exact, err := field.Exact(t.Context(), sites)
			if err != nil {
				t.Fatal(err)
			}
			for _, tolerance := range []float64{0.05, 1e-6} {
				got, err := field.Approximate(t.Context(), sites, tolerance, nil)
				if err != nil || math.Abs(got.Q-exact.Q) > got.Error+1e-12*exact.Q || got.Bound() > tolerance {
					t.Errorf("%s over %v degrees: got %+v with bound %v (%v), want %v", name, degrees, got, got.Bound(), err, exact.Q)
				}
			}
		}
	}
}

func TestTreeOfOneAddressIsExact(t *testing.T) {
	sites := make([]geo.Site, 1000)
	for i := range sites {
		sites[i] = geo.Site{Point: geo.At(41.1, -93.3), Weight: 3}
	}
	got, err := geo.Field{Radius: geo.RadiusInMiles, Curves: []geo.Curve{usual}}.Approximate(t.Context(), sites, 0.005, nil)
	if err != nil || got != (geo.Sum{Q: 9e6}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFitRecoversACurve(t *testing.T) {
	distances := []float64{0.5, 1, 3, 10, 40}
	for _, want := range []geo.Curve{usual, {Form: geo.Power, Kappa: 0.16, Alpha: 0.3}} {
		var correlations []float64
		for _, d := range distances {
			correlations = append(correlations, want.At(d))
		}
		got, _, err := geo.Fit(want.Form, distances, correlations)
		if err != nil || math.Abs(got.Kappa-want.Kappa) > 1e-9 || math.Abs(got.Alpha-want.Alpha) > 1e-9 {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
		if km := want.InUnits(geo.KilometersPerMile); math.Abs(km.At(3*geo.KilometersPerMile)-want.At(3)) > 1e-15 {
			t.Errorf("%+v differs in kilometers", want)
		}
	}
}

func BenchmarkTree(b *testing.B) {
	field := geo.Field{Radius: geo.RadiusInMiles, Curves: []geo.Curve{usual}}
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			sites := towns(1, n, 1, 20)
			for b.Loop() {
				sum, err := field.Approximate(b.Context(), sites, 0.005, nil)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(100*sum.Bound(), "%bound")
			}
		})
	}
}
