// Package limits prices policy limits and excess layers. Each method has a package of its own:
//
//   - [increasedlimits]: increased limits factors, with a load for process and parameter risk
//   - [marketequilibrium]: an insurer's best mix of lines, and the loads that clear the market
//   - [phtransform]: the layers of one risk, loaded by the proportional hazards transform and others
//   - [phtreaty]: the layers of a treaty, with the count and the size of claims loaded separately
//   - [excessratios]: the share of losses above each accident limit
//   - [excessdispersion]: how those shares rise when claims develop unevenly
//
// This package holds only aliases of their names.
package limits
