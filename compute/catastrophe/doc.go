// Package catastrophe prices catastrophe risk: exceedance curves and risk loads
// from a model's event losses, hedges with an index, the Shapley allocation of a
// joint cost, and the least premium for a layer by marginal surplus or by
// comparison with an investment.
package catastrophe
