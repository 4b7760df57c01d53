package review

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

const reviewID = "reserve-review"

// indicationNames gives each Indication its result id and its header in Weights.
var indicationNames = [ExpectedLoss + 1]struct{ id, label string }{
	{id: "paid_chain_ladder", label: "Paid chain ladder"}, {id: "paid_bf", label: "Paid BF"}, {id: "paid_benktander", label: "Paid Benktander"}, {id: "paid_cape_cod", label: "Paid Cape Cod"},
	{id: "incurred_chain_ladder", label: "Incurred chain ladder"}, {id: "incurred_bf", label: "Incurred BF"}, {id: "incurred_benktander", label: "Incurred Benktander"}, {id: "incurred_cape_cod", label: "Incurred Cape Cod"},
	{id: "expected_loss", label: "Expected loss"},
}

var (
	rateRange = compute.Above(-1).AtMost(1)

	thresholdSetting = development.BySegment(&compute.Field{Label: "Maturity threshold", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "50%",
		Help: "Below this share developed, the default weight goes to Bornhuetter-Ferguson."})
	discountSetting = development.BySegment(&compute.Field{Label: "Discount rate", Type: compute.Percent, Range: rateRange, Default: "0%", Help: "Annual and effective."})
	ulaeSetting     = development.BySegment(&compute.Field{Label: "ULAE ratio", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1),
		Help: "Unallocated expense as a share of paid loss."})
	paymentPeriod = &compute.Field{Label: "Payment period", Choices: []compute.Choice{{ID: "year", Also: []string{"years", "annual"}}, {ID: "quarter", Also: []string{"quarters", "quarterly"}}},
		Default: "year", Help: "The step of the run-off."}
	carriedReserve = &compute.Field{Label: "Carried reserve", Type: compute.Amount, Help: "The booked unpaid loss of all segments, before discount and ULAE."}

	weightColumns = func() (columns []*compute.Field) {
		for _, name := range indicationNames {
			columns = append(columns, &compute.Field{Label: name.label, Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The weight on this indication."})
		}
		return columns
	}()
	ultimateColumn = &compute.Field{Label: "Ultimate", Also: []string{"Selected ultimate", "Prior ultimate"}, Type: compute.Amount, MayBeEmpty: true, Help: "The ultimate loss."}
	rowColumns     = []*compute.Field{development.SegmentColumn, development.NoteColumn}

	weightsTable = &compute.TableSpec{Caption: "Weights", Many: true, Required: []*compute.Field{development.OriginColumn}, Optional: slices.Concat(weightColumns, rowColumns),
		Help: "Weights on the indications, for one origin or for All. A row is scaled to add to 1, and applies whole."}
	selectedTable = &compute.TableSpec{Caption: "Selected ultimates", Many: true, Required: []*compute.Field{development.OriginColumn, ultimateColumn}, Optional: rowColumns,
		Help: "Typed ultimates, which beat the weights."}

	termColumn = &compute.Field{Label: "Term", Type: compute.Number, Unit: "years", Range: compute.AtLeast(0), Help: "The time to payment."}
	rateColumn = &compute.Field{Label: "Rate", Also: []string{"Spot rate", "Yield"}, Type: compute.Percent, Range: rateRange, Help: "The annual spot rate."}
	yieldTable = &compute.TableSpec{Caption: "Yield curve", Required: []*compute.Field{termColumn, rateColumn}, Key: []*compute.Field{termColumn},
		Help: "Linear between terms and flat outside them. It beats Discount rate."}
)

// Method selects the ultimates, and shows how they moved and when they will be paid.
var Method = &compute.Method{
	ID:       reviewID,
	Title:    "Reserve review",
	Question: "What should be carried at this valuation, how has that moved since the last review, and when will it be paid?",
	Source:   "Standard practice, on the indications of the chain ladder and Bornhuetter-Ferguson.",
	Params: slices.Concat(development.Fields(thresholdSetting, discountSetting, ulaeSetting),
		[]*compute.Field{priorValuation, paymentPeriod, carriedReserve}, expected.ExposureParams),
	Tables:  slices.Concat(expected.ExposureTables, []*compute.TableSpec{weightsTable, selectedTable, priorUltimatesTable, priorFactorsTable, yieldTable}),
	Uses:    []*compute.Method{chainladder.Method},
	Unasked: "on paid and incurred triangles together, or on either alone",
	Applies: func(in *compute.Inputs) bool { return development.Any(in, ladder.OfLosses(ladder.AtLeast(1, 2))) },
	Prepare: prepareReview,
}

// reviewInputs is what one study's review rests on.
type reviewInputs struct {
	paid, incurred *development.Set // one may be nil
	lines          []*reviewLine
	hasPremium     bool
	hasPrior       bool // ultimates

	months  int // to a payment period
	curve   []compute.Entry
	terms   []float64
	carried compute.Entry
	notes   []string
	doubts  []string
}

func (r *reviewInputs) lead() *development.Set { return cmp.Or(r.incurred, r.paid) }

// reviewLine is one segment's part of reviewInputs.
type reviewLine struct {
	paid, incurred *expected.Basis // one may be nil
	review         Segment
	rate, ulae     compute.Entry

	weightRows, selectedRows map[triangle.Origin]*development.Row

	prior        Prior // its Valuation is 0 if there is none
	priorCells   map[triangle.Origin]compute.Value
	priorFactors map[*expected.Basis][]triangle.Choice
}

func (l *reviewLine) lead() *expected.Basis { return cmp.Or(l.incurred, l.paid) }

func (l *reviewLine) segment() *development.Segment { return l.lead().Segment }

func prepareReview(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	settings, premiums := book.Settings(in), book.Premiums(in)
	var all []*reviewInputs
	for _, study := range book.Studies {
		r := &reviewInputs{paid: book.Find(study, development.Paid), incurred: cmp.Or(book.Find(study, development.Incurred), book.Find(study, development.Losses))}
		if r.lead() == nil {
			continue
		}
		if err := r.checkAlike(in); err != nil {
			return nil, err
		}
		r.readLines(book, settings, premiums, in.Has(yieldTable))
		all = append(all, r)
	}
	if premiums.Done(); all == nil {
		return nil, errors.New("there is no triangle of paid or incurred losses")
	}
	readWeights(in, book.Side(in, weightsTable), all)
	readUltimates(in, book.Side(in, selectedTable), all, func(l *reviewLine, o triangle.Origin, row *development.Row) {
		l.review.Selected[o], l.selectedRows[o] = row.Get(ultimateColumn).Number, row
	})
	readPriors(in, book.Book, all)
	readTiming(in, all)
	if all[0].paid != nil {
		all[0].carried = in.Get(carriedReserve)
	}
	source, asked := ladder.Find(in, book, chainladder.Method), in.Asked()
	return func(run *compute.Run) error {
		for _, r := range all {
			x := reviewExhibits{Exhibits: development.NewExhibits(run, r.lead()), reviewInputs: r, source: source, alone: asked}
			if err := x.write(run); err != nil {
				return err
			}
		}
		return nil
	}, in.Err()
}

// checkAlike refuses paid and incurred triangles that cannot be set side by side.
func (r *reviewInputs) checkAlike(in *compute.Inputs) error {
	if r.paid == nil || r.incurred == nil {
		return nil
	}
	unlike := func(s *development.Series, how string) error {
		if s.Segment.Name != "" {
			how += " in " + s.Segment.Name
		}
		fault := reader.Faultf(s.Table.At, "paid and incurred losses differ in their %s; give both alike, or set Measure to review one of them", how)
		if in.Asked() {
			return fault
		}
		return fmt.Errorf("%v: %s", fault.At, fault.Text)
	}
	for _, pair := range [][2]*development.Set{{r.paid, r.incurred}, {r.incurred, r.paid}} {
		has := map[*development.Segment]bool{}
		for _, s := range pair[1].Series {
			has[s.Segment] = true
		}
		if i := slices.IndexFunc(pair[0].Series, func(s *development.Series) bool { return !has[s.Segment] }); i >= 0 {
			return unlike(pair[0].Series[i], "segments, for there are only "+pair[0].Prose())
		}
	}
	for i, paid := range r.paid.Series {
		switch incurred := r.incurred.Series[i]; {
		case paid.Step != incurred.Step || paid.Triangle.Origins[0].Months != incurred.Triangle.Origins[0].Months:
			return unlike(incurred, "grain")
		case !slices.Equal(paid.Triangle.Origins, incurred.Triangle.Origins):
			return unlike(incurred, "origins")
		case paid.Triangle.Valuation != incurred.Triangle.Valuation:
			return unlike(incurred, "valuation")
		}
	}
	if lastDiagonal(r.paid, math.MaxInt) != lastDiagonal(r.incurred, math.MaxInt) {
		return unlike(r.incurred.Series[0], "valuation")
	}
	return nil
}

// lastDiagonal is the set's latest valuation before the given one at which there are cells, or 0.
func lastDiagonal(set *development.Set, before int) int {
	last := 0
	for _, s := range set.Series {
		diagonals := s.Triangle.Diagonals()
		if k, _ := slices.BinarySearch(diagonals, before); k > 0 {
			last = max(last, diagonals[k-1])
		}
	}
	return last
}

func (r *reviewInputs) readLines(book *development.Selections, settings *development.Settings, premiums *development.Premiums, hasCurve bool) {
	bases := func(set *development.Set) []*expected.Basis {
		all := make([]*expected.Basis, len(r.lead().Series))
		if set != nil {
			for i, s := range book.Of(set) {
				b := expected.ReadBasis(s, settings, premiums)
				all[i], r.hasPremium = &b, r.hasPremium || b.HasPremium()
			}
		}
		return all
	}
	paid, incurred := bases(r.paid), bases(r.incurred)
	for i, s := range r.lead().Series {
		l := &reviewLine{paid: paid[i], incurred: incurred[i],
			weightRows: map[triangle.Origin]*development.Row{}, selectedRows: map[triangle.Origin]*development.Row{}}
		l.review = Segment{Options: l.lead().Options(), Weights: map[triangle.Origin]Indications{}, Selected: map[triangle.Origin]float64{}}
		if r.hasPremium {
			l.review.Exposures, l.review.MaturityThreshold = l.lead().Plain(), settings.Get(thresholdSetting, s).Number
		}
		if l.incurred != nil {
			l.review.Incurred = l.incurred.Development
		}
		if l.paid != nil {
			options := l.paid.Options()
			l.paid.Exposures = l.lead().Exposures
			l.review.Paid, l.review.PaidOptions, l.rate = l.paid.Development, &options, settings.GetIf(!hasCurve, discountSetting, l.paid.Series)
		}
		if l.paid != nil && l.incurred != nil {
			l.ulae = settings.Get(ulaeSetting, s)
		}
		r.lines = append(r.lines, l)
	}
}

// lacks says what the data would need to give an indication, or "".
func (r *reviewInputs) lacks(j Indication) string {
	switch {
	case j < IncurredChainLadder && r.paid == nil:
		return "a paid triangle"
	case j >= IncurredChainLadder && j < ExpectedLoss && r.incurred == nil:
		return "an incurred triangle"
	case j != PaidChainLadder && j != IncurredChainLadder && !r.hasPremium:
		return "premium"
	}
	return ""
}

// readWeights gives each origin one row: its segment's for the origin, else its
// segment's for All, else the same two for every segment.
func readWeights(in *compute.Inputs, side *development.Side, all []*reviewInputs) {
	var matches development.Matches
	forAll := func(row *development.Row) bool { return reader.Key(row.Get(development.OriginColumn).Text()) == "all" }
	rank := func(row *development.Row) int {
		if forAll(row) {
			return 2 * row.Rank()
		}
		return 2*row.Rank() + 1
	}
	for _, r := range all {
		for _, l := range r.lines {
			for _, row := range side.For(l.segment()) {
				origins := l.lead().Triangle.Origins
				if !forAll(row) {
					i := matches.Origin(l.lead().Triangle, row)
					origins = origins[max(i, 0) : i+1]
				}
				weights := r.readWeightRow(in, row)
				for _, o := range origins {
					switch old := l.weightRows[o]; {
					case old == nil || rank(old) < rank(row):
						l.weightRows[o], l.review.Weights[o] = row, weights
					case rank(old) == rank(row):
						refuseRepeat(in, row, old)
					}
				}
			}
		}
	}
	matches.Refuse(in)
	for _, rows := range side.Tables {
		for _, col := range rows.Others() {
			header := rows.Table.Columns[col]
			in.Refuse(reader.Faultf(header.Header.At, "%q is not an indication; head the column as one, such as Paid chain ladder or Incurred BF, or remove it", header.Name))
		}
	}
}

func refuseRepeat(in *compute.Inputs, row, old *development.Row) {
	e := row.Get(development.OriginColumn)
	in.Refuse(e.Faultf("%s is also in %s; keep one of the rows", e.Text(), old.Get(development.OriginColumn).Cell.At))
}

func (r *reviewInputs) readWeightRow(in *compute.Inputs, row *development.Row) (weights Indications) {
	for j, column := range weightColumns {
		e := row.Get(column)
		if weights[j] = e.Number; e.Number > 0 && r.lacks(Indication(j)) != "" {
			in.Refuse(e.Faultf("%s cannot be weighted without %s; add that, or move the weight", column.Label, r.lacks(Indication(j))))
		}
	}
	if weights == (Indications{}) {
		in.Refuse(row.Get(development.OriginColumn).Faultf("this row has no weight; type one, or remove the row"))
	}
	return weights
}

// readUltimates hands each origin's row of a table of ultimates to take, the one that names its segment last.
func readUltimates(in *compute.Inputs, side *development.Side, all []*reviewInputs, take func(*reviewLine, triangle.Origin, *development.Row)) {
	var matches development.Matches
	for _, r := range all {
		for _, l := range r.lines {
			taken := map[int]*development.Row{}
			for _, row := range side.For(l.segment()) {
				i := matches.Origin(l.lead().Triangle, row)
				if i < 0 || !row.Get(ultimateColumn).Given {
					continue
				}
				if old := taken[i]; old != nil && old.Rank() == row.Rank() {
					refuseRepeat(in, row, old)
				}
				if !row.Named && len(all)+len(r.lines) > 2 {
					in.Warn("Ultimates with no Segment (%s) give the same amount to every segment.", row.Rows.Table.At)
				}
				taken[i] = row
				take(l, l.lead().Triangle.Origins[i], row)
			}
		}
	}
	matches.Refuse(in)
}

// readTiming reads the payment period and the yield curve, where there is a run-off.
func readTiming(in *compute.Inputs, all []*reviewInputs) {
	for _, r := range all {
		if r.paid == nil {
			continue
		}
		if r.months = 12; in.Get(paymentPeriod).Word == "quarter" {
			r.months = 3
		}
		rows := in.Table(yieldTable)
		for row := range rows.Len() {
			term := rows.Get(row, termColumn).Number
			k, _ := slices.BinarySearch(r.terms, term)
			r.terms, r.curve = slices.Insert(r.terms, k, term), slices.Insert(r.curve, k, rows.Get(row, rateColumn))
		}
	}
}

// spotRate is a segment's rate for a time in years, linked to its cell if it is one that was typed.
func (r *reviewInputs) spotRate(l *reviewLine, time float64) compute.Value {
	switch k, _ := slices.BinarySearch(r.terms, time); {
	case r.curve == nil:
		return l.rate.Value()
	case k == 0 || k == len(r.terms):
		return r.curve[max(0, k-1)].Value()
	default:
		low, high := r.curve[k-1].Number, r.curve[k].Number
		return compute.Num(low + (high-low)*(time-r.terms[k-1])/(r.terms[k]-r.terms[k-1]))
	}
}
