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
//   - [diagnostics] looks for shifts in case adequacy and settlement speed.
//   - [frequencyseverity] projects claim counts and their cost apart.
//   - [casedevelopment] projects the payments from the case reserves.
//   - [berquistsherman] restates the triangles for such a shift.
//   - [munich] projects paid and incurred losses together.
//   - [clark] fits a growth curve.
//   - [reserveglm] fits a generalized linear model to the increments.
//   - [ulae] gives the reserve for unallocated expense.
//   - [riskmargin] sets the margin for a probability of adequacy.
//   - [correlation] estimates the correlations between classes.
//   - [premiumasset] gives the premium still to come on retrospectively rated policies.
//   - [responsiveness] measures how far such premium follows losses.
//
// The names here are aliases of theirs.
package reserve
