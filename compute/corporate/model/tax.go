package model

// Tax is an income tax in the form of United States law of the 1990s.
type Tax struct {
	Rate, MinimumRate             float64
	Proration, DividendsDeduction float64
	CarrybackYears                int
	PriorTaxableIncome            float64 // in each of those years
	LossCarryforward              float64
	DiscountRate                  float64 // for the opening reserves
}

// revenueOffset is the share of unearned premium that is taxed before it is earned.
const revenueOffset = 0.2

// excluded gives the investment income that is not taxed.
func (t *Tax) excluded(exemptIncome, stockDividends float64) float64 {
	return (1 - t.Proration) * (exemptIncome + t.DividendsDeduction*stockDividends)
}

// taxRecord is what earlier years leave to a later one's tax.
type taxRecord struct {
	taxed        []float64 // each year's taxed income that no loss has yet been set against, oldest first
	carryforward float64
}

func (r *taxRecord) open(t *Tax) {
	r.taxed, r.carryforward = r.taxed[:0], t.LossCarryforward
	for range t.CarrybackYears {
		r.taxed = append(r.taxed, t.PriorTaxableIncome)
	}
}

// charge gives a year's tax, less any refund. A profit is first set against the
// carryforward. A loss is carried back, oldest year first, and the rest forward.
func (r *taxRecord) charge(t *Tax, taxable, excluded float64) float64 {
	const preference = 0.75 // of excluded income, which the minimum tax adds back
	refund := 0.0
	if taxable > 0 {
		used := min(taxable, r.carryforward)
		taxable, r.carryforward = taxable-used, r.carryforward-used
	} else {
		loss := -taxable
		for i := len(r.taxed) - t.CarrybackYears; i < len(r.taxed); i++ {
			used := min(loss, r.taxed[i])
			loss, r.taxed[i], refund = loss-used, r.taxed[i]-used, refund+t.Rate*used
		}
		r.carryforward += loss
	}
	r.taxed = append(r.taxed, max(taxable, 0))
	return max(0, t.Rate*taxable, t.MinimumRate*(taxable+preference*excluded)) - refund
}
