// Package indexhedge finds the number of contracts on a catastrophe index at which an insurer's
// capital and cover together cost least, after Meyers (1998).
//
// Capital is a multiple of the SD of the loss Z less the payoff Y of n contracts, and costs k a year
// for each unit of that SD. With a net cost P for each contract, the cost of insuring is
//
//	k·SD(Z - nY) + nP
//
// which is least at n = SD(Z)/SD(Y) · (ρ - P·√((1 - ρ²) / (k²·Var Y - P²))), where ρ is the
// correlation of Z with Y. What the index does not follow is basis risk.
package indexhedge

import "math"

// IndexContract pays the part of each event's index value between its strikes. UpperStrike may be +Inf.
type IndexContract struct{ Strike, UpperStrike float64 }

// Payoff returns what the contract pays at an index value.
func (c IndexContract) Payoff(index float64) float64 {
	return min(max(index-c.Strike, 0), c.UpperStrike-c.Strike)
}

// Hedge is an insurer that may buy some number of one index contract.
type Hedge struct {
	// CapitalRate is what a unit of SD costs a year: the required return times the surplus ratio.
	CapitalRate float64
	// ExpectedLoss and CatastropheSD are of the year's catastrophe loss. OtherSD is of
	// the other business, which is independent of it and of the index.
	ExpectedLoss, CatastropheSD, OtherSD float64
	// PayoffSD and NetCost, the premium less the expected payoff, are for one contract.
	PayoffSD, NetCost float64
	// Covariance is between the year's catastrophe loss and one contract's payoff.
	Covariance float64
}

// SD is that of the insurer's whole loss, unhedged.
func (h Hedge) SD() float64 { return math.Hypot(h.CatastropheSD, h.OtherSD) }

// Correlation is between the whole loss and the payoff.
func (h Hedge) Correlation() float64 { return min(max(h.Covariance/(h.SD()*h.PayoffSD), -1), 1) }

// NetSD is the SD of the loss less the payoff of n contracts.
func (h Hedge) NetSD(n float64) float64 {
	rho := h.Correlation()
	return math.Hypot(rho*h.SD()-n*h.PayoffSD, h.SD()*math.Sqrt(1-rho*rho))
}

// Cost is the cost of insuring with n contracts: that of the capital, and their net cost.
func (h Hedge) Cost(n float64) float64 { return h.CapitalRate*h.NetSD(n) + n*h.NetCost }

// Best returns the number of contracts at which the cost is least; a negative number is a sale.
// It is NaN where the net cost is so far from 0 that trading more always pays.
func (h Hedge) Best() float64 {
	most, rho := h.CapitalRate*h.PayoffSD, h.Correlation()
	if math.Abs(h.NetCost) >= most {
		return math.NaN()
	}
	return h.SD() / h.PayoffSD * (rho - h.NetCost*math.Sqrt((1-rho*rho)/(most*most-h.NetCost*h.NetCost)))
}

// ReinsuranceLoad returns the net cost, for each unit of expected loss ceded, at which the
// best quota share of the catastrophe loss does as well as the best number of contracts.
func (h Hedge) ReinsuranceLoad() float64 {
	kept := min(max(h.Cost(h.Best())/(h.CapitalRate*h.SD()), -1), 1)
	return h.CapitalRate * h.CatastropheSD / h.ExpectedLoss * math.Sin(
		math.Atan2(h.CatastropheSD, h.OtherSD)-math.Acos(kept))
}
