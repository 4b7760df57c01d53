// Package rating sets or studies the price of a policy. Each method has a package of its own:
//
//   - [diversification]: the discount that a policy earns for being spread out
//   - [weathersmoothing]: the weather loss ratio for a rate indication
//   - [policyretention]: what a change in renewal rates is worth
//   - [autocostdrivers]: whether accidents or claiming drive the cost of auto injuries
//   - [claimbuildup]: what a tort threshold saves once bills are built up to it
//
// This package holds only aliases of their names.
package rating
