package byline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// ReadRecognition gives the shares of a line's deficiency that are booked in each year; nil if it has none.
func ReadRecognition(in *compute.Inputs, line string, recognition Table) []float64 {
	shares, total := recognition.fractions(line), 0.0
	for k, share := range shares {
		total += share
		if share < 0 || total > 1+1e-9 {
			in.Refuse(recognition.Cell(line, k+1, input.PatternShare).
				Faultf("recognition shares cannot be negative, nor add to over 100%%; type each year's own share"))
			break
		}
	}
	return shares
}

// ReadPayout gives a line's adjusted shares, which add to 1; nil if it has none.
func ReadPayout(in *compute.Inputs, line string, table Table) []float64 {
	shares := table.shares(line)
	if shares == nil {
		return nil
	}
	whole := math.Pow(10, math.Round(math.Log10(max(floats.Sum(shares), 1)))) // 1, 100 or 1,000, as typed
	input.Rescale(in, table.Rows, "the payout pattern"+OfLine(line), shares)
	for _, row := range table.RowsOf(line) {
		k, change := table.Get(row, input.PatternYear).Int()-1, table.Get(row, adjustment)
		points := change.Number
		if table.inPoints(row, adjustment) {
			points /= 100
		} else if !change.Cell.Percent {
			points /= whole
		}
		shares[k] += points
		switch {
		case points >= 1:
			in.Refuse(change.Faultf("an adjustment of %s is as large as the whole payout; if %s%% is meant, type that",
				compute.Percent.Prose(points), change.Text()))
		case shares[k] < -1e-12:
			in.Refuse(change.Or(table.Get(row, input.PatternShare)).
				Faultf("the share for year %d comes to %s; it cannot be negative, so raise it", k+1,
					compute.Percent.Prose(shares[k])))
		case shares[k] < 1e-12:
			shares[k] = 0
		}
	}
	if total := floats.Sum(shares); total == 0 {
		in.Refuse(table.Faultf("the payout pattern%s pays nothing; type a share above 0", OfLine(line)))
	} else if math.Abs(total-1) > 1e-14 {
		floats.Scale(1/total, shares)
	}
	return shares
}

// OpeningReserve is an accident year's reserve at the valuation, linked to its cells.
type OpeningReserve struct {
	Age                    int // 1 for the accident year that has just ended
	Year, Held, Deficiency compute.Value
}

// ReadReserves gives a line's reserves, the oldest first.
func ReadReserves(in *compute.Inputs, line string, table Table, valuation int, payout []float64) []OpeningReserve {
	var reserves []OpeningReserve
	var old []string
	for _, row := range table.RowsOf(line) {
		year := table.Get(row, AccidentYear)
		held := table.Get(row, heldReserve)
		short := table.Get(row, deficiency)
		need := table.Get(row, neededAmount)
		o := OpeningReserve{
			Age:        valuation - year.Int() + 1,
			Year:       year.Value(),
			Held:       held.Value(),
			Deficiency: short.Value(),
		}
		switch {
		case !Near(in, year, valuation):
			continue
		case o.Age < 1:
			in.Refuse(year.Faultf("the accident year %s is after the valuation, %d; mend one of them", year.Text(),
				valuation))
			continue
		case short.Given && need.Given:
			in.Refuse(need.Faultf("the row has both Deficiency and Needed reserve; keep one"))
		case need.Given:
			o.Deficiency = compute.Num(need.Number - held.Number)
		}
		pastPattern := o.Age >= len(payout) || floats.Sum(payout[o.Age:]) == 0
		if pastPattern && (held.Number != 0 || o.Deficiency.Float() != 0) {
			old = append(old, year.Text())
		}
		reserves = append(reserves, o)
	}
	if old != nil {
		in.Warn("The reserves%s for %s are older than the payout pattern, and are all paid in the first year.",
			OfLine(line), compute.Some(old))
	}
	slices.SortFunc(reserves, func(a, b OpeningReserve) int { return b.Age - a.Age })
	return reserves
}

// ReadEarning gives the shares of a line's initial premium that are earned and collected in each year.
func ReadEarning(
	in *compute.Inputs,
	line string,
	earning, collection Table,
	reserved bool,
) (earned, collected []float64) {
	earned, collected = earning.fractions(line), collection.fractions(line)
	// blame is where a fault of the two patterns together is reported.
	blame := collection
	if collected == nil {
		collected, blame = []float64{1}, earning
	}
	if earned == nil {
		earned = []float64{0.5, 0.5}
	}
	allEarned, allCollected := floats.Sum(earned), floats.Sum(collected)
	switch {
	case math.Abs(collected[0]-1) > 1e-9:
		in.Refuse(collection.Cell(line, 1, input.PatternShare).
			Faultf("the first year's collection must be 100%% of the initial premium; put installments among the " +
				"corporate model's accruals"))
	case !reserved && numeric.AtOrZero(collected, 1) != 0:
		in.Refuse(collection.Cell(line, 2, input.PatternShare).
			Faultf("an adjustment in year 2 needs a reserve; set Rate credit reserve to yes, or move it to year 3"))
	case math.Abs(allEarned-allCollected) > 1e-9 || allEarned <= 0:
		in.Refuse(blame.Cell(line, 0, input.PatternShare).
			Faultf(
				"the earning pattern%s adds to %s and the collection pattern to %s; give them the same total, above 0",
				OfLine(line), compute.Percent.Prose(allEarned), compute.Percent.Prose(allCollected)))
	case allEarned < 0.7 || allEarned > 1.3:
		in.Warn("The earning pattern%s adds to %s of the initial premium. Check that its shares are not cumulative.",
			OfLine(line), compute.Percent.Prose(allEarned))
	}
	return earned, collected
}
