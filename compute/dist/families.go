package dist

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// form is one way to write a family: its name and arguments.
type form struct {
	family    string
	arguments []argument
	// build takes the arguments in order, each already within its domain.
	build func(v []float64) (Distribution, error)
}

type argument struct {
	name   string
	domain domain
}

// domain is the values that an argument may take.
type domain struct {
	words string
	holds func(float64) bool
}

var (
	anyNumber   = domain{"a number", numeric.Finite}
	positive    = domain{"above 0", func(x float64) bool { return x > 0 }}
	notNegative = domain{"0 or more", func(x float64) bool { return x >= 0 }}
	probability = domain{"from 0 to 1", func(x float64) bool { return x >= 0 && x <= 1 }}
	whole       = domain{"a whole number, 0 or more", func(x float64) bool { return x >= 0 && x == math.Floor(x) }}
	logMean     = domain{
		"from -100 to 100, since it is the mean of the logarithm (or use mean and cv)", func(x float64) bool {
			return math.Abs(x) <= 100
		},
	}
	logSD = domain{
		"above 0 and at most 20, since it is the standard deviation of the logarithm (or use mean and cv)",
		func(x float64) bool { return x > 0 && x <= 20 },
	}
)

func positives(names ...string) []argument {
	arguments := make([]argument, len(names))
	for i, name := range names {
		arguments[i] = argument{name, positive}
	}
	return arguments
}

// always adapts a constructor that cannot fail.
func always(build func(v []float64) Distribution) func([]float64) (Distribution, error) {
	return func(v []float64) (Distribution, error) { return build(v), nil }
}

// fromVariance adapts a count's constructor from mean and contagion.
func fromVariance(build func(v []float64) Distribution) func([]float64) (Distribution, error) {
	return func(v []float64) (Distribution, error) {
		mean, variance := v[0], v[1]
		if variance <= mean {
			return nil, fmt.Errorf(
				"the variance of %s is not above the mean of %s; raise it, or use poisson or binomial",
				number(variance), number(mean))
		}
		return build([]float64{mean, (variance - mean) / mean / mean}), nil
	}
}

func negativeBinomial(v []float64) Distribution       { return NegativeBinomial{v[0], v[1]} }
func poissonInverseGaussian(v []float64) Distribution { return NewPoissonInverseGaussian(v[0], v[1]) }

func uniform(v []float64) (Distribution, error) {
	if v[0] >= v[1] {
		return nil, errors.New("the min of uniform is not below its max; lower it, or use constant")
	}
	return Uniform{v[0], v[1]}, nil
}

var forms = []form{
	{"pareto", positives("shape", "scale"), always(func(v []float64) Distribution { return Pareto{v[0], v[1]} })},
	{
		"single_pareto", positives("shape", "min"),
		always(func(v []float64) Distribution { return SinglePareto{v[0], v[1]} }),
	},
	{
		"lognormal", []argument{{"mu", logMean}, {"sigma", logSD}},
		always(func(v []float64) Distribution { return Lognormal{v[0], v[1]} }),
	},
	{
		"lognormal", positives("mean", "cv"),
		always(func(v []float64) Distribution { return LognormalFromMean(v[0], v[1]) }),
	},
	{"gamma", positives("shape", "scale"), always(func(v []float64) Distribution { return Gamma{v[0], v[1]} })},
	{"gamma", positives("mean", "cv"), always(func(v []float64) Distribution { return GammaFromMean(v[0], v[1]) })},
	{"exponential", positives("mean"), always(func(v []float64) Distribution { return Exponential{v[0]} })},
	{"weibull", positives("shape", "scale"), always(func(v []float64) Distribution { return Weibull{v[0], v[1]} })},
	{
		"inverse_gaussian", positives("mean", "cv"),
		always(func(v []float64) Distribution { return InverseGaussian{v[0], v[1]} }),
	},
	{
		"burr", positives("shape", "scale", "power"),
		always(func(v []float64) Distribution { return Burr{v[0], v[1], v[2]} }),
	},
	{
		"inverse_gamma", positives("shape", "scale"),
		always(func(v []float64) Distribution { return InverseGamma{v[0], v[1]} }),
	},
	{
		"exponential_inverse_gaussian", positives("beta", "mu"),
		always(func(v []float64) Distribution { return ExponentialInverseGaussian{v[0], v[1]} }),
	},
	{
		"normal", []argument{{"mean", anyNumber}, {"sd", positive}},
		always(func(v []float64) Distribution { return Normal{v[0], v[1]} }),
	},
	{"uniform", []argument{{"min", anyNumber}, {"max", anyNumber}}, uniform},
	{"constant", []argument{{"value", anyNumber}}, always(func(v []float64) Distribution { return Constant{v[0]} })},
	{"poisson", []argument{{"mean", notNegative}}, always(func(v []float64) Distribution { return Poisson{v[0]} })},
	{
		"binomial", []argument{{"n", whole}, {"p", probability}},
		always(func(v []float64) Distribution { return Binomial{v[0], v[1]} }),
	},
	{"geometric", positives("mean"), always(func(v []float64) Distribution { return NegativeBinomial{v[0], 1} })},
	{"negative_binomial", positives("mean", "variance"), fromVariance(negativeBinomial)},
	{"negative_binomial", positives("mean", "contagion"), always(negativeBinomial)},
	{"poisson_inverse_gaussian", positives("mean", "variance"), fromVariance(poissonInverseGaussian)},
	{"poisson_inverse_gaussian", positives("mean", "contagion"), always(poissonInverseGaussian)},
}

// String shows how the form is written: pareto(shape=…, scale=…).
func (f form) String() string {
	blanks := make([]string, len(f.arguments))
	for i, a := range f.arguments {
		blanks[i] = a.name + "=…"
	}
	return f.family + "(" + strings.Join(blanks, ", ") + ")"
}

// number prints x to 12 digits, which hides the rounding of a derived parameter.
func number(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// text fills each %s of the layout with a number.
func text(layout string, values ...float64) string {
	for _, v := range values {
		layout = strings.Replace(layout, "%s", number(v), 1)
	}
	return layout
}
