// Package profit finds the underwriting profit that a rate should provide. Rates are annual and
// effective, and shares are fractions.
//
// Each method has a package of its own:
//
//   - [payout] finds the share of losses that is paid in each year.
//   - [myerscohn] finds the profit provision of a rate filing.
//   - [models] compares the margins of seven financial pricing models.
//   - [strategy] finds the fair premium under an investment strategy.
//
// The names here are aliases of theirs.
package profit
