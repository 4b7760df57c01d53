// Package profit finds the underwriting profit that a rate should provide: the
// payout pattern of losses, the Myers-Cohn provision, the margins of seven
// financial pricing models, and the fair premium under an investment strategy.
//
// Rates are annual and effective, and shares are fractions.
package profit
