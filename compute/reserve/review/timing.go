package review

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
)

var (
	discountRate    = input.DiscountRate("Annual and effective.")
	discountSetting = development.BySegment(discountRate)
	paymentPeriod   = &compute.Field{
		Label: "Payment period",
		Choices: []compute.Choice{
			{ID: "year", Also: []string{"years", "annual"}},
			{ID: "quarter", Also: []string{"quarters", "quarterly"}},
		},
		Default: "year",
		Help:    "The step of the run-off.",
	}

	termColumn = &compute.Field{
		Label: "Term",
		Type:  compute.Number,
		Unit:  "years",
		Range: compute.AtLeast(0),
		Help:  "The time to payment.",
	}
	rateColumn = &compute.Field{
		Label: "Rate",
		Also:  []string{"Spot rate", "Yield"},
		Type:  compute.Percent,
		Range: discountRate.Range,
		Help:  "The annual spot rate.",
	}
	yieldTable = &compute.TableSpec{
		Caption:  "Yield curve",
		Required: []*compute.Field{termColumn, rateColumn},
		Key:      []*compute.Field{termColumn},
		Help:     "Linear between terms and flat outside them. It beats Discount rate.",
	}
)

// timing is the periods of the run-off, and the yield curve if there is one.
type timing struct {
	months     int    // to a period
	periodName string // Year or Quarter
	terms      []float64
	rates      []compute.Entry // beside terms, which rise
}

func readTiming(in *compute.Inputs) timing {
	t := timing{months: 12, periodName: "Year"}
	if in.Get(paymentPeriod).Word == "quarter" {
		t = timing{months: 3, periodName: "Quarter"}
	}
	rows := in.Table(yieldTable)
	for row := range rows.Len() {
		term := rows.Get(row, termColumn).Number
		k, _ := slices.BinarySearch(t.terms, term)
		t.terms = slices.Insert(t.terms, k, term)
		t.rates = slices.Insert(t.rates, k, rows.Get(row, rateColumn))
	}
	return t
}

// paymentTime is when the payments of a period fall, in years: at its middle. The first is period 1.
func (t timing) paymentTime(period int) float64 {
	return (float64(period) - 0.5) * float64(t.months) / 12
}

// spotRate is a line's rate for a period, linked to its cell if it is one that was typed.
func (t timing) spotRate(l *line, period int) compute.Value {
	time := t.paymentTime(period)
	switch k, _ := slices.BinarySearch(t.terms, time); {
	case t.rates == nil:
		return l.rate.Value()
	case k == 0 || k == len(t.terms):
		return t.rates[max(0, k-1)].Value()
	default:
		low, high := t.rates[k-1].Number, t.rates[k].Number
		return compute.Num(low + (high-low)*(time-t.terms[k-1])/(t.terms[k]-t.terms[k-1]))
	}
}

func (t timing) discountFactor(l *line, period int) float64 {
	return math.Pow(1+t.spotRate(l, period).Float(), -t.paymentTime(period))
}
