package formula

import (
	"cmp"
	"math"
)

func sign(x float64) float64  { return float64(cmp.Compare(x, 0)) }
func floor(x float64) float64 { return math.Floor(significant(x)) }

func awayFromZero(x float64) float64 { return math.Copysign(math.Ceil(math.Abs(x)), x) }

func power(e *evaluation, x []float64) Value { return e.power(x[0], x[1]) }

func logarithm(_ *evaluation, x []float64) Value {
	switch {
	case len(x) == 1:
		return number(math.Log10(x[0]))
	case x[1] <= 0:
		return errNumber
	}
	return divide(math.Log(x[0]), math.Log(x[1]))
}

// modulo has the sign of its divisor.
func modulo(_ *evaluation, x []float64) Value {
	if x[1] == 0 {
		return errDivide
	}
	return number(add(x[0], -x[1]*floor(x[0]/x[1])))
}

// rounding rounds as decimals would: 2.675 is a half, though its binary form is just below.
func rounding(toWhole func(float64) float64) call {
	return ofNumbers(func(e *evaluation, x []float64) Value {
		digits := 0
		if len(x) > 1 {
			digits = whole(x[1])
		}
		scale := math.Pow10(max(digits, -digits))
		switch {
		case scale > 1e22:
			return e.refuse("rounds to too many digits")
		case digits < 0:
			return number(toWhole(significant(x[0]/scale)) * scale)
		}
		return number(toWhole(significant(x[0]*scale)) / scale)
	})
}

// toMultiple makes CEILING and FLOOR.
func toMultiple(toWhole func(float64) float64) call {
	return ofNumbers(func(e *evaluation, x []float64) Value {
		if x[0] < 0 || x[1] <= 0 {
			return e.refuse("rounds to a multiple with a number that is not positive")
		}
		return number(toWhole(significant(x[0]/x[1])) * x[1])
	})
}
