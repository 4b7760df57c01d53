// Package solve finds roots, minima and integrals of plain functions.
//
// No routine returns a figure that it has not converged on: that is an error
// which matches [ErrNoConvergence].
package solve

import "errors"

// ErrNoConvergence reports that a search or an integral did not settle.
var ErrNoConvergence = errors.New("the calculation did not converge")

// ErrNoBracket reports that a function has the same sign at both ends of the
// range in which a root was sought.
var ErrNoBracket = errors.New("there is no solution in the range searched")

// epsilon is the gap between 1 and the next float64.
const epsilon = 0x1p-52
