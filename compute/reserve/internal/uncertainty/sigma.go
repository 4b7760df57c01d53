package uncertainty

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

var (
	// LastSigma says how FillSigmas works.
	LastSigma = development.ByMeasure(&compute.Field{
		Label:   "Last sigma",
		Choices: []compute.Choice{{ID: "mack", Label: "Mack"}, {ID: "log-linear"}},
		Default: "mack",
		Help:    "How a sigma with too little data is filled in.",
	})
	// SegmentCorrelation is the correlation for Combined.
	SegmentCorrelation = &compute.Field{
		Label:   "Segment correlation",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "0",
		Help:    "The correlation between the reserves of any two segments.",
	}
)

// FillSigmas replaces each step's sigma that is NaN, from the left: off a log line, or by Mack's rule.
func FillSigmas(sigmas []float64, logLinear bool) {
	var line func(float64) float64
	if logLinear {
		line = LogLine(sigmas)
	}
	for k, sigma := range sigmas {
		switch {
		case !math.IsNaN(sigma):
		case line != nil:
			sigmas[k] = line(float64(k + 1))
		case k == 0:
			sigmas[k] = numeric.AtOrZero(numeric.Known(sigmas), 0)
		case k == 1:
			sigmas[k] = sigmas[0]
		default:
			a, b := sigmas[k-2], sigmas[k-1]
			sigmas[k] = min(a, b, numeric.RatioOrZero(b*b, a))
		}
	}
}

// LogLine fits the logarithm of a figure to the step's number, over the steps
// where it is above 0. With under two of them it gives nil.
func LogLine(figures []float64) func(step float64) float64 {
	var x, y []float64
	for k, v := range figures {
		if v > 0 {
			x = append(x, float64(k+1))
			y = append(y, math.Log(v))
		}
	}
	if len(x) < 2 {
		return nil
	}
	a, b := stat.LinearRegression(x, y, nil, false)
	return func(step float64) float64 { return math.Exp(a + b*step) }
}

// Combined is the standard error of a sum whose parts all have the same correlation c: √((1 - c)·Σs² + c·(Σs)²).
func Combined(standardErrors []float64, correlation float64) float64 {
	var sum, squares float64
	for _, s := range standardErrors {
		sum += s
		squares += s * s
	}
	return math.Sqrt((1-correlation)*squares + correlation*sum*sum)
}
