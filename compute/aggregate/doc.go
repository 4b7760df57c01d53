// Package aggregate finds the distribution of a total, and the capital that it takes.
// Each method has a package of its own:
//
//   - [aggregateloss]: claim counts and sizes compounded, for lines whose counts may move together
//   - [copulaaggregation]: the total of risks that are joined by a copula
//   - [rankcorrelation]: measures of dependence from observations, and the copulas that they imply
//   - [reinsurercapital]: a book of treaties' capital, and each treaty's marginal part
//   - [capacitycharge]: the price of the capital that a treaty uses
//   - [covariancegenerators]: parameter risk, measured from many companies' results
//
// In all of them a figure that does not exist is NaN, and a moment that diverges is +Inf.
// This package holds only aliases of their names.
package aggregate
