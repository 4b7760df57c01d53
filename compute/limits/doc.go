// Package limits prices policy limits and excess layers: increased limits
// factors with risk load, market equilibrium, proportional hazards transforms
// and excess ratios.
package limits
