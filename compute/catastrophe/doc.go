// Package catastrophe prices catastrophe risk. Each method has a package of its own:
//
//   - [exceedance]: exceedance curves from a model's event losses, gross and net of a layer
//   - [riskload]: each account's share of a portfolio's risk load
//   - [indexhedge]: the best hedge with contracts on an industry index
//   - [shapleyallocation]: the split of a joint cost or gain
//   - [investmentequivalent]: the load that makes a contract as good as an investment
//   - [marginalsurplus]: the least premium that pays for a layer's surplus
//
// This package holds only aliases of their names.
package catastrophe
