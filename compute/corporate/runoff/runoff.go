// Package runoff spreads today's reserves over the years in which they will be paid. An accident year of age a pays,
// in the t-th year, the share q = s(a + t) / (s(a + 1) + s(a + 2) + ...) of what it needs, where s is the
// payout pattern:
//
//	paid = (held + deficiency) q I(t)
//
// I is actual over expected inflation to date. A deficiency reaches income as a recognition pattern says, but never
// later than it is paid; unexpected inflation reaches it when it is paid.
package runoff

import (
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Reserve is one accident year's unpaid losses at the valuation.
type Reserve struct {
	Age        int // 1 for the accident year that has just ended
	Held       float64
	Deficiency float64 // negative for a redundancy
}

// Runoff says how a line's reserves are paid, and how a deficiency is booked.
type Runoff struct {
	// Payout has the share paid in the accident year, the year after, and so on. It adds to 1.
	Payout []float64
	// Recognition has the share of a deficiency booked in each year after the
	// valuation. Booking never lags payment, so with none it is as paid.
	Recognition []float64
}

// Year is a reserve's flows in one calendar year, and what is held at its end.
type Year struct {
	HeldPaid, DeficiencyPaid float64
	Inflation                float64 // beyond what was expected; charged only when paid
	Recognized               float64
	Held                     float64
	Strengthening            float64 // how far that stands above what would otherwise be held
}

// Paid is all that is paid in the year.
func (y Year) Paid() float64 { return y.HeldPaid + y.DeficiencyPaid + y.Inflation }

// IncomeCharge is what the year costs in income; positive is a loss.
func (y Year) IncomeCharge() float64 { return y.Recognized + y.Inflation }

// Project gives a reserve's years, from the valuation (year 0) on. The index has,
// for each of them, actual over expected inflation to date, starting with 1.
func (r Runoff) Project(reserve Reserve, index []float64) []Year {
	years := make([]Year, len(index))
	r.ProjectInto(years, reserve, cashflow.Unpaid(nil, r.Payout), index)
	return years
}

// ProjectInto is Project into years of the caller's, from the shares unpaid at each age. It allocates nothing.
func (r Runoff) ProjectInto(years []Year, reserve Reserve, unpaid, index []float64) {
	years[0] = Year{Held: reserve.Held}
	remaining := numeric.AtOrLast(unpaid, reserve.Age)
	var paid, booked, recognition float64 // shares to date
	for t := 1; t < len(years); t++ {
		nowPaid := 1.0
		if remaining > 0 {
			nowPaid -= numeric.AtOrLast(unpaid, reserve.Age+t) / remaining
		}
		recognition += numeric.AtOrZero(r.Recognition, t-1)
		nowBooked, q := max(min(recognition, 1), nowPaid), nowPaid-paid
		strengthening := reserve.Deficiency * (nowBooked - nowPaid)
		years[t] = Year{
			HeldPaid:       reserve.Held * q,
			DeficiencyPaid: reserve.Deficiency * q,
			Inflation:      (reserve.Held + reserve.Deficiency) * q * (index[t] - 1),
			Recognized:     reserve.Deficiency * (nowBooked - booked),
			Held:           reserve.Held*(1-nowPaid) + strengthening,
			Strengthening:  strengthening,
		}
		paid, booked = nowPaid, nowBooked
	}
}

// lastPayment gives the year after the valuation in which a reserve of this age is last paid.
func (r Runoff) lastPayment(age int) int {
	last := len(r.Payout)
	for last > 0 && r.Payout[last-1] == 0 {
		last--
	}
	return max(last-age, 1)
}

func (y *Year) add(other Year) {
	y.HeldPaid += other.HeldPaid
	y.DeficiencyPaid += other.DeficiencyPaid
	y.Inflation += other.Inflation
	y.Recognized += other.Recognized
	y.Held += other.Held
	y.Strengthening += other.Strengthening
}
