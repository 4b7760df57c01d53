// Package reserve estimates unpaid losses from development triangles: what they
// will finally cost, how sure that is, and when it will be paid.
//
// Each method starts from a triangle.Development, which is a triangle with its
// selected factors. A figure that does not exist is NaN.
package reserve
