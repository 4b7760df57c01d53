// Package credibility weighs a risk's own experience against everything else that is known.
// Each method has a package of its own:
//
//   - [classical]: the square-root rule, and the choice of a complement
//   - [buhlmann]: what experience is worth, given the kinds of insured in a class
//   - [straub]: Bühlmann-Straub's estimates from exposure and losses by risk and year
//   - [byyear]: the weight on each year when risks drift
//   - [parameters]: the fit of the covariances that those weights need
//   - [migration]: credibility when risks move between types
//   - [relativities]: class relativities by least squares
//   - [harwayne]: class pure premiums from the home state, other states and the current rate
//   - [splitrating]: experience modifications from primary and excess losses
//
// This package holds only aliases. It is also where a program names the types that several methods share,
// such as [Structure] and [Equations].
package credibility
