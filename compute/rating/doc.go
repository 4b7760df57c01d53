// Package rating holds methods that set or study the price of a single policy,
// such as the discount that a policy earns for being spread out.
package rating
