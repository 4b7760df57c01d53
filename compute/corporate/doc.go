// Package corporate projects a whole insurer, after Kirschner and Scheel, "The
// Mechanics of a Stochastic Corporate Financial Model", PCAS 1998.
//
// The run-off of reserves (runoff.go) and the earning of premium (earning.go)
// stand alone, and are also parts of the model. Each simulated path draws an
// economy (economy.go) and an underwriting result (underwriting.go), which all
// strategies share. Each strategy then values its bonds (bonds.go), trades
// (trading.go), pays tax (tax.go) and closes its books (statements.go).
package corporate
