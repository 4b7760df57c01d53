// Package regress fits linear models by weighted least squares, with standard
// errors. A figure that the data cannot give is NaN.
package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ErrSingular reports that the data do not determine every coefficient: there
// are too few observations, or a column is a combination of the others.
var ErrSingular = errors.New("the data do not determine every coefficient")

// Fit is a fitted model. Weights are in inverse proportion to the variances.
type Fit struct {
	// Coefficients and StandardErrors follow the order of the columns.
	Coefficients, StandardErrors []float64
	// Unscaled is (XᵀWX)⁻¹. Times Variance, it is the coefficients' covariance.
	Unscaled *mat.SymDense
	// Residuals are observed less fitted, unweighted.
	Residuals []float64
	// SSE is the weighted sum of squared residuals.
	SSE float64
	// DegreesOfFreedom is the observations with weight, less the coefficients.
	DegreesOfFreedom int
	// Variance is SSE/DegreesOfFreedom, or NaN with none.
	Variance float64
	// RSquared is 1 - SSE over the sum of squares about the weighted mean, with
	// or without an intercept. It is NaN if y does not vary.
	RSquared float64
}

// Line fits y = a + b·x. The coefficients are a and b. Nil weights are equal.
func Line(x, y, weights []float64) (Fit, error) {
	return Columns([][]float64{Ones(len(x)), x}, y, weights)
}

// ThroughOrigin fits y = b·x.
func ThroughOrigin(x, y, weights []float64) (Fit, error) { return Columns([][]float64{x}, y, weights) }

// Ones returns the column of an intercept.
func Ones(n int) []float64 {
	ones := make([]float64, n)
	floats.AddConst(1, ones)
	return ones
}

// Columns fits y to a sum of multiples of the columns, by QR decomposition. It
// adds no intercept: for one, pass [Ones]. Nil weights are equal.
func Columns(columns [][]float64, y, weights []float64) (Fit, error) {
	if weights == nil {
		weights = Ones(len(y))
	}
	used, err := check(columns, y, weights)
	if err != nil {
		return Fit{}, err
	}
	if len(columns) == 0 || used < len(columns) {
		return Fit{}, ErrSingular
	}
	fit := Fit{DegreesOfFreedom: used - len(columns), Variance: math.NaN(), RSquared: math.NaN()}
	if fit.Coefficients, fit.Unscaled, err = solveQR(columns, y, weights); err != nil {
		return Fit{}, err
	}
	fit.Residuals = append([]float64(nil), y...)
	for j, column := range columns {
		floats.AddScaled(fit.Residuals, -fit.Coefficients[j], column)
	}
	mean, spread, size := stat.Mean(y, weights), 0.0, 0.0
	for i, w := range weights {
		fit.SSE += w * fit.Residuals[i] * fit.Residuals[i]
		spread += w * (y[i] - mean) * (y[i] - mean)
		size += w * y[i] * y[i]
	}
	// What is left of an exact fit is rounding, and would give wild t ratios.
	const rounding = 1e-27
	if fit.SSE <= rounding*size {
		fit.SSE = 0
	}
	if spread > rounding*size {
		fit.RSquared = 1 - fit.SSE/spread
	}
	if fit.DegreesOfFreedom > 0 {
		fit.Variance = fit.SSE / float64(fit.DegreesOfFreedom)
	}
	for j := range columns {
		fit.StandardErrors = append(fit.StandardErrors, math.Sqrt(fit.Variance*fit.Unscaled.At(j, j)))
	}
	return fit, nil
}

// check returns the number of observations that have weight.
func check(columns [][]float64, y, weights []float64) (used int, err error) {
	for _, list := range append([][]float64{y, weights}, columns...) {
		if len(list) != len(y) {
			return 0, fmt.Errorf("a column has %d values for %d observations", len(list), len(y))
		}
		if sum := floats.Sum(list); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return 0, errors.New("a value in the regression is not a finite number")
		}
	}
	for _, w := range weights {
		if w < 0 {
			return 0, errors.New("a weight in the regression is negative")
		}
		if w > 0 {
			used++
		}
	}
	return used, nil
}

// solveQR scales the columns to unit length, so that their units do not decide
// whether they count as dependent.
func solveQR(columns [][]float64, y, weights []float64) (coefficients []float64, unscaled *mat.SymDense, err error) {
	n, p := len(y), len(columns)
	// With y as a last column, R's last column is Qᵀy, and Q is never formed.
	a := mat.NewDense(max(n, p+1), p+1, nil)
	lengths, weighted := make([]float64, p+1), make([]float64, n)
	for j, column := range append(columns[:p:p], y) {
		for i, w := range weights {
			weighted[i] = math.Sqrt(w) * column[i]
		}
		if lengths[j] = floats.Norm(weighted, 2); lengths[j] == 0 {
			continue
		}
		for i, v := range weighted {
			a.Set(i, j, v/lengths[j])
		}
	}
	triangularize(a)
	r := mat.NewTriDense(p, mat.Upper, nil)
	r.Copy(a.Slice(0, p, 0, p))
	for j := range p {
		if math.Abs(r.At(j, j)) < 1e-11 {
			return nil, nil, ErrSingular
		}
	}
	var inverse mat.TriDense
	if inverse.InverseTri(r) != nil {
		return nil, nil, ErrSingular
	}
	coefficients = make([]float64, p)
	for i := range p {
		for j := i; j < p; j++ {
			inverse.SetTri(i, j, inverse.At(i, j)/lengths[i])
			coefficients[i] += inverse.At(i, j) * a.At(j, p) * lengths[p]
		}
	}
	unscaled = mat.NewSymDense(p, nil)
	unscaled.SymOuterK(1, &inverse)
	return coefficients, unscaled, nil
}

// triangularize leaves the R of a's QR decomposition in a's upper triangle.
func triangularize(a *mat.Dense) {
	_, columns := a.Dims()
	tau, size := make([]float64, columns), []float64{0}
	lapack64.Geqrf(a.RawMatrix(), tau, size, -1)
	work := make([]float64, int(size[0]))
	lapack64.Geqrf(a.RawMatrix(), tau, work, len(work))
}

// Predict returns the fitted value for one value of each column. For a [Line]
// at x that is Predict(1, x).
func (f Fit) Predict(values ...float64) float64 {
	if len(values) != len(f.Coefficients) {
		return math.NaN()
	}
	return floats.Dot(f.Coefficients, values)
}

// PredictSE returns the standard error of the fitted mean at those values.
func (f Fit) PredictSE(values ...float64) float64 {
	if len(values) != len(f.Coefficients) || len(values) == 0 {
		return math.NaN()
	}
	v := mat.NewVecDense(len(values), values)
	return math.Sqrt(f.Variance * max(mat.Inner(v, f.Unscaled, v), 0))
}

// T returns coefficient j over its standard error, or NaN if that is 0 or unknown.
func (f Fit) T(j int) float64 {
	if f.StandardErrors[j] == 0 {
		return math.NaN()
	}
	return f.Coefficients[j] / f.StandardErrors[j]
}

// PValue returns the two-sided p-value of coefficient j.
func (f Fit) PValue(j int) float64 { return TwoSided(f.T(j), float64(f.DegreesOfFreedom)) }

// TwoSided returns the chance that Student's t lies further from 0 than t.
func TwoSided(t, degreesOfFreedom float64) float64 {
	if math.IsNaN(t) || !(degreesOfFreedom > 0) {
		return math.NaN()
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: degreesOfFreedom}.CDF(-math.Abs(t))
}
