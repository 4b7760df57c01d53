// Package corporate projects a whole insurer, after Kirschner and Scheel, "The
// Mechanics of a Stochastic Corporate Financial Model", PCAS 1998. Each method has a package of its own:
//
//   - [model]: the company's statements along simulated paths, under each investment strategy
//   - [runoff]: when today's reserves are paid, and how a deficiency reaches income
//   - [earning]: how a policy year's premium flows through the calendar years
//
// This package holds only aliases of their names.
package corporate
