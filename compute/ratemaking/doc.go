// Package ratemaking holds the steps of a rate filing, after Werner and Modlin, "Basic Ratemaking", 2016.
// Each method has a package of its own:
//
//   - [onlevel]: past premium at today's rates, and past losses at today's benefits
//   - [trend]: how fast losses and premium move, and the factors to the time of the new rates
//   - [expense]: what expenses and profit take of premium, and what is left for losses
package ratemaking
