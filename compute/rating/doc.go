// Package rating holds methods that set or study the price of a policy: the
// discount that it earns for being spread out, the weather load, the worth of
// retention, and what drives the cost of auto injuries.
package rating
