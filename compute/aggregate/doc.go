// Package aggregate finds the distribution of a total, and the capital that it takes.
//
//   - [Book.Distribute] compounds claim counts and sizes, for lines whose counts may move together.
//   - [Portfolio.Simulate] adds up risks that are joined by a copula.
//   - [Reinsurer.Capital] gives a book of treaties its capital, and each treaty its marginal part.
//   - [Returns.Charge] prices the capital that a treaty uses.
//   - [EstimateGenerators] measures parameter risk from many companies' results.
//
// A figure that does not exist is NaN, and a moment that diverges is +Inf.
package aggregate
