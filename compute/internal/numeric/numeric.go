// Package numeric has the smallest operations on figures that the standard library lacks.
package numeric

import "math"

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Square gives x².
func Square(x float64) float64 { return x * x }
