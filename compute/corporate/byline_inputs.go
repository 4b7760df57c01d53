package corporate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// readRunoff gives a line's patterns. Its Payout is nil if it has none.
func readRunoff(in *compute.Inputs, line string, payout, recognition byLine) Runoff {
	r := Runoff{Payout: readPayout(in, line, payout), Recognition: recognition.fractions(line)}
	total := 0.0
	for k, share := range r.Recognition {
		if total += share; share < 0 || total > 1+1e-9 {
			in.Refuse(recognition.cell(line, k+1, input.PatternShare).Faultf("recognition shares cannot be negative, nor add to over 100%%; type each year's own share"))
			break
		}
	}
	return r
}

// readPayout gives a line's adjusted shares, which add to 1; nil if it has none.
func readPayout(in *compute.Inputs, line string, table byLine) []float64 {
	shares := table.shares(line)
	if shares == nil {
		return nil
	}
	whole := math.Pow(10, math.Round(math.Log10(max(floats.Sum(shares), 1)))) // 1, 100 or 1,000, as typed
	input.Rescale(in, table.Rows, "the payout pattern"+ofLine(line), shares)
	for _, row := range table.of(line) {
		k, change := table.Get(row, input.PatternYear).Int()-1, table.Get(row, adjustment)
		points := change.Number
		if table.inPoints(row, adjustment) {
			points /= 100
		} else if !change.Cell.Percent {
			points /= whole
		}
		switch shares[k] += points; {
		case points >= 1:
			in.Refuse(change.Faultf("an adjustment of %s is as large as the whole payout; if %s%% is meant, type that", compute.Percent.Prose(points), change.Text()))
		case shares[k] < -1e-12:
			in.Refuse(change.Or(table.Get(row, input.PatternShare)).Faultf("the share for year %d comes to %s; it cannot be negative, so raise it", k+1, compute.Percent.Prose(shares[k])))
		case shares[k] < 1e-12:
			shares[k] = 0
		}
	}
	if total := floats.Sum(shares); total == 0 {
		in.Refuse(table.Faultf("the payout pattern%s pays nothing; type a share above 0", ofLine(line)))
	} else if math.Abs(total-1) > 1e-14 {
		floats.Scale(1/total, shares)
	}
	return shares
}

// openingReserve is a Reserve with its cells.
type openingReserve struct {
	Reserve
	year, held, deficiency compute.Value
}

func readReserves(in *compute.Inputs, line string, table byLine, valuation int, r Runoff) []openingReserve {
	var reserves []openingReserve
	var old []string
	for _, row := range table.of(line) {
		year, held, short, need := table.Get(row, accidentYear), table.Get(row, heldReserve), table.Get(row, deficiency), table.Get(row, neededAmount)
		o := openingReserve{Reserve{valuation - year.Int() + 1, held.Number, short.Number}, year.Value(), held.Value(), short.Value()}
		switch {
		case !near(in, year, valuation):
			continue
		case o.Age < 1:
			in.Refuse(year.Faultf("the accident year %s is after the valuation, %d; mend one of them", year.Text(), valuation))
			continue
		case short.Given && need.Given:
			in.Refuse(need.Faultf("the row has both Deficiency and Needed reserve; keep one"))
		case need.Given:
			o.Deficiency = need.Number - held.Number
			o.deficiency = compute.Num(o.Deficiency)
		}
		if o.Age >= len(r.Payout) || floats.Sum(r.Payout[o.Age:]) == 0 {
			if o.Held != 0 || o.Deficiency != 0 {
				old = append(old, year.Text())
			}
		}
		reserves = append(reserves, o)
	}
	if old != nil {
		in.Warn("The reserves%s for %s are older than the payout pattern, and are all paid in the first year.", ofLine(line), compute.Some(old))
	}
	slices.SortFunc(reserves, func(a, b openingReserve) int { return b.Age - a.Age })
	return reserves
}

func readEarning(in *compute.Inputs, line string, earning, collection byLine, reserved bool) Earning {
	e := Earning{earning.fractions(line), collection.fractions(line), reserved}
	// blame is where a fault of the two patterns together is reported.
	blame := collection
	if e.Collected == nil {
		e.Collected, blame = []float64{1}, earning
	}
	if e.Earned == nil {
		e.Earned = []float64{0.5, 0.5}
	}
	switch earned, collected := floats.Sum(e.Earned), floats.Sum(e.Collected); {
	case math.Abs(e.Collected[0]-1) > 1e-9:
		in.Refuse(collection.cell(line, 1, input.PatternShare).Faultf("the first year's collection must be 100%% of the initial premium; put installments among the corporate model's accruals"))
	case !reserved && atOrZero(e.Collected, 1) != 0:
		in.Refuse(collection.cell(line, 2, input.PatternShare).Faultf("an adjustment in year 2 needs a reserve; set Rate credit reserve to yes, or move it to year 3"))
	case math.Abs(earned-collected) > 1e-9 || earned <= 0:
		in.Refuse(blame.cell(line, 0, input.PatternShare).Faultf("the earning pattern%s adds to %s and the collection pattern to %s; give them the same total, above 0",
			ofLine(line), compute.Percent.Prose(earned), compute.Percent.Prose(collected)))
	case earned < 0.7 || earned > 1.3:
		in.Warn("The earning pattern%s adds to %s of the initial premium. Check that its shares are not cumulative.", ofLine(line), compute.Percent.Prose(earned))
	}
	return e
}
