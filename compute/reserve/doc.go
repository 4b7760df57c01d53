// Package reserve estimates unpaid losses from development triangles: what they will finally cost, how sure that
// is, and when it will be paid. Most methods start from a [triangle.Development], which is a triangle with its
// selected factors. A figure that does not exist is NaN.
//
// Each method has a package of its own:
//
//   - [review] selects the ultimates, and shows how they moved and when they will be paid.
//   - [chainladder] projects each triangle by its selected factors.
//   - [bornhuetter] takes what has not yet emerged from premium.
//   - [mack] gives the standard error of the chain ladder reserve.
//   - [bootstrap] simulates its distribution.
//   - [emergence] tests what the chain ladder implies.
//   - [riskmargin] sets the margin for a probability of adequacy.
//   - [correlation] estimates the correlations between classes.
//   - [premiumasset] gives the premium still to come on retrospectively rated policies.
//   - [responsiveness] measures how far such premium follows losses.
//
// The names here are aliases of theirs.
package reserve
