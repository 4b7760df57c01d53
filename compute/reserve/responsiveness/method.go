package responsiveness

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/reader"
)

var (
	fromAgeSetting = retro.MonthsSetting("From age", 0, "24", "Steps that start before this age are left out, since a policy year is still being earned.")
	billingSetting = retro.MonthsSetting("Premium lag", 0, "12", "How long billing follows the losses. No lag is always shown too.")
	adverseSetting = retro.SegmentSetting("Adverse development", compute.Amount, retro.AnyFigure, "", "A rise in losses whose premium offset is wanted.")
)

// Method measures how far premium on loss-sensitive contracts follows their losses.
var Method = &compute.Method{
	ID:       "premium-responsiveness",
	Title:    "Premium responsiveness",
	Question: "When losses on loss-sensitive contracts move by a dollar, how much premium follows, and does that change once the billing lag is allowed for?",
	Source:   retro.Feldblum,
	Params:   slices.Concat(development.Fields(fromAgeSetting, billingSetting, adverseSetting), development.DataParams()),
	Tables: retro.RetroTables("Cumulative incurred losses", "By policy period, as in Schedule P Part 7, with a second triangle captioned Cumulative earned premium. "+
		"IBNR and bulk reserves, and Accrued retrospective premium, are optional. All have the same periods and headers.", true),
	Unasked: "on triangles of incurred losses, earned premium and accrued retrospective premium",
	Applies: func(in *compute.Inputs) bool {
		if !slices.ContainsFunc(in.Peek(development.TriangleTable), development.MentionsAccrued) {
			return false
		}
		book, sets, err := development.ReadRetrospective(in)
		return err != nil || len(sets) > 0 && book.Has(development.EarnedPremium) && book.Has(development.AccruedPremium)
	},
	Prepare: prepareResponsiveness,
}

// sensitiveLine is one segment's triangles of loss-sensitive contracts.
type sensitiveLine struct {
	*development.Series
	losses, bulk, earned, accrued *development.Grid
	withBulk                      bool // the losses as typed hold the bulk reserves
	fromAge, lag                  int
	adverse                       compute.Entry
}

// A basis sets one measure of premium against one of losses.
const incurredBasis, reportedBasis = "incurred", "reported"

func (l *sensitiveLine) bases() []string {
	return []string{incurredBasis, reportedBasis}[:terse.Pick(l.bulk != nil || l.accrued != nil, 2, 1)]
}

// amounts gives a period's losses and premium at an age on a basis, or NaN. An absent triangle of reserves is 0.
func (l *sensitiveLine) amounts(basis, origin string, age int) (loss, premium float64) {
	reserve := func(g *development.Grid) float64 { return terse.Pick(g == nil, 0, g.At(origin, age).Float()) }
	loss, premium = l.losses.At(origin, age).Float(), l.earned.At(origin, age).Float()
	if basis == incurredBasis {
		return loss + terse.Pick(l.withBulk, 0, reserve(l.bulk)), premium
	}
	return loss - terse.Pick(l.withBulk, reserve(l.bulk), 0), premium - reserve(l.accrued)
}

// premiumStep is the movement of a period's losses between two ages, and of its premium a lag later.
type premiumStep struct {
	origin        string
	from, to      int
	loss, premium float64
}

func (l *sensitiveLine) steps(basis string, lag int) (steps []premiumStep) {
	change := func(origin string, from, to int) (loss, premium float64) {
		lossBefore, premiumBefore := l.amounts(basis, origin, from)
		loss, premium = l.amounts(basis, origin, to)
		// Losses net of reserves that did not move may differ by rounding alone.
		return terse.Pick(math.Abs(loss-lossBefore) <= 1e-13*math.Abs(loss), 0, loss-lossBefore), premium - premiumBefore
	}
	for _, origin := range l.losses.Names {
		for k, to := range l.losses.Ages[1:] {
			s := premiumStep{origin: origin, from: l.losses.Ages[k], to: to}
			s.loss, _ = change(origin, s.from, to)
			if _, s.premium = change(origin, s.from+lag, to+lag); s.from >= l.fromAge && !math.IsNaN(s.loss+s.premium) {
				steps = append(steps, s)
			}
		}
	}
	return steps
}

func prepareResponsiveness(in *compute.Inputs) (compute.Calculation, error) {
	book, sets, err := development.ReadRetrospective(in)
	if err != nil {
		return nil, err
	}
	if len(sets) == 0 || !book.Has(development.EarnedPremium) {
		in.Missing("premium-responsiveness needs triangles captioned Cumulative incurred losses and Cumulative earned premium; add what is missing")
		return nil, in.Err()
	}
	settings, lines := book.Settings(in), make([][]*sensitiveLine, len(sets))
	for i, set := range sets {
		for _, series := range set.Series {
			lines[i] = append(lines[i], readSensitiveLine(in, book, settings, series))
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(slices.Concat(lines...), func(l *sensitiveLine) bool { return l.steps(incurredBasis, 0) != nil }) {
		const text = "no step of development starts at or after From age with both losses and premium known; lower From age, or add later ages"
		if first, from := lines[0][0].losses, settings.Get(fromAgeSetting, sets[0].Series[0]); from.Given {
			return nil, from.Faultf(text)
		} else if in.Asked() {
			return nil, reader.Faultf(first.HeaderAt(first.Ages[len(first.Ages)-1]), text)
		}
		return nil, errors.New(text)
	}
	return func(run *compute.Run) error {
		for i, set := range sets {
			(&responsivenessExhibits{Exhibits: retro.RetroExhibits(run, set), lines: lines[i]}).write()
		}
		return nil
	}, nil
}

func readSensitiveLine(in *compute.Inputs, book *development.Book, settings *development.Settings, series *development.Series) *sensitiveLine {
	lag := settings.Get(billingSetting, series)
	l := &sensitiveLine{Series: series, bulk: book.Beside(in, series, development.BulkReserves), earned: book.Beside(in, series, development.EarnedPremium),
		accrued: book.Beside(in, series, development.AccruedPremium), fromAge: settings.Get(fromAgeSetting, series).Int(), lag: lag.Int(), adverse: settings.Get(adverseSetting, series)}
	l.losses, l.withBulk = book.AsTyped(series)
	for _, g := range []*development.Grid{l.bulk, l.earned, l.accrued} {
		g.RefuseUnlike(in, l.losses)
	}
	if step := series.Step; len(l.losses.Ages) > 1 && step > 0 && l.lag%step != 0 {
		in.Refuse(lag.Faultf("a lag of %d months is not a whole number of the triangles' steps of %d months; set Premium lag to a multiple of %[2]d", l.lag, step))
	}
	return l
}
