package payout

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/found"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

var (
	periodsAveraged = development.BySegment(
		&compute.Field{
			Label:   "Periods averaged",
			Type:    compute.Count,
			Range:   compute.AtLeast(1),
			Default: "3",
			Help:    "With Ultimates, how many of the latest origins enter each average.",
		})
	tailShare = development.BySegment(&compute.Field{
		Label:     "Tail share",
		Type:      compute.Percent,
		Range:     compute.Above(0).AtMost(1),
		Otherwise: "the tail is spread over Tail years",
		Help:      "The share of ultimate that is paid in each year of the tail.",
	})
	tailYears = development.BySegment(&compute.Field{
		Label:   "Tail years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(pricing.LongestPayout),
		Default: "5",
		Help:    "Without Tail share, the tail is spread evenly over this many years.",
	})
	discountRate = development.BySegment(input.Otherwise(
		input.DiscountRate("Adds present values and reserve discount factors."), "nothing is discounted"))

	ultimateColumn = &compute.Field{
		Label: "Ultimate",
		Also:  []string{"Ultimate losses", "Ultimate loss"},
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The origin's ultimate losses.",
	}
	ultimatesTable = &compute.TableSpec{
		Caption:  "Ultimates",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn, ultimateColumn},
		Optional: []*compute.Field{development.SegmentColumn},
		Key:      []*compute.Field{development.SegmentColumn, development.OriginColumn},
		Help: "Ultimate losses estimated elsewhere, for every origin. The shares are then ratios to these, and " +
			"no factors are used.",
	}
	selectedYear = &compute.Field{
		Label: "Year",
		Type:  compute.Year,
		Range: compute.AtLeast(1).AtMost(pricing.LongestPayout),
		Help:  "1 for the first age, 2 for the next, and so on.",
	}
	selectedShare = &compute.Field{
		Label: "Share",
		Type:  compute.Percent,
		Range: compute.AtLeast(-1).AtMost(1),
		Help:  "The share of ultimate that is paid in that year.",
	}
	selectionTable = &compute.TableSpec{
		Caption:  "Selected shares",
		Many:     true,
		Required: []*compute.Field{selectedYear, selectedShare},
		Optional: []*compute.Field{development.SegmentColumn, development.NoteColumn},
		Key:      []*compute.Field{development.SegmentColumn, selectedYear},
		Help:     "Judgmental shares that replace or extend the indicated ones.",
	}
)

// Method finds the share of ultimate losses that is paid in each year.
var Method = &compute.Method{
	ID:    "payout-pattern",
	Title: "Loss payout pattern",
	Question: "What share of ultimate losses is paid in each year and quarter, tail included, and what is that flow " +
		"worth today?",
	Source: `Howard C. Mahler, "The Myers-Cohn Profit Model, A Practical Application", 1998, section 4.5; ` +
		`Stephen P. D'Arcy and Richard W. Gorvett, "A Comparison of Property/Casualty Insurance Financial Pricing ` +
		`Models", 1998, Exhibit 11.`,
	Params: slices.Concat(development.Fields(periodsAveraged, tailShare, tailYears, discountRate),
		development.SelectionParams()),
	Tables:   append(development.SelectionTables(), ultimatesTable, selectionTable),
	Uses:     []*compute.Method{chainladder.Method},
	Gives:    []compute.AnyProduct{found.Product},
	Supports: development.ReviewID,
	Unasked:  "on every paid triangle of yearly origins at ages 12, 24, … months",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, paidByYear) },
	Prepare:  prepare,
}

func yearApart(s *development.Series) bool {
	ages := s.Triangle.Ages
	for k := 1; k < len(ages); k++ {
		if ages[k]-ages[k-1] != 12 {
			return false
		}
	}
	return s.Triangle.Origins[0].Months == 12
}

func paidByYear(s *development.Series) bool {
	return s.Measure == development.Paid && len(s.Triangle.Ages) > 0 && s.Triangle.Ages[0] == 12 && yearApart(s)
}

// line is one triangle's pattern. Its Shares are nil if the triangle gives none.
type line struct {
	*development.Series
	Pattern
	developed *development.Selected // nil with Ultimates
	full      *triangle.Triangle    // without an off-cycle diagonal
	ultimates []compute.Entry
	periods   int

	indicated, stated []float64 // before and after the selections
	selections        map[int]*development.Row
	tailShare         compute.Entry
	tailYears         compute.Entry
	rate              compute.Entry
}

// study is what Prepare has read, for all the paid triangles.
type study struct {
	book       *development.Book
	sets       []*development.Set
	segments   map[*development.Set][]*line
	selections *development.Selections // nil with Ultimates
	source     ladder.Source
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Read(in)
	if err != nil {
		return nil, err
	}
	p := &study{book: book, segments: map[*development.Set][]*line{}}
	if err := p.findSets(in); err != nil {
		return nil, err
	}
	if in.Has(ultimatesTable) {
		p.fromUltimates(in)
	} else if err := p.fromFactors(in); err != nil {
		return nil, err
	}
	if err := p.complete(in); err != nil {
		return nil, err
	}
	p.source = ladder.Find(in)
	return p.exhibit, nil
}

func (p *study) findSets(in *compute.Inputs) error {
	for _, set := range p.book.Sets {
		if set.Measure != development.Paid || !in.Asked() && !slices.ContainsFunc(set.Series, paidByYear) {
			continue
		}
		if !slices.ContainsFunc(set.Series, yearApart) {
			in.Refuse(reader.Faultf(set.Series[0].Table.At,
				"the ages of this triangle are not a year apart, and a payout pattern goes by year; set Origin "+
					"grain and Age grain to year"))
		}
		p.sets = append(p.sets, set)
		for _, s := range set.Series {
			p.segments[set] = append(p.segments[set], &line{Series: s, full: s.Triangle.FullDiagonals()})
		}
	}
	if err := in.Err(); err != nil || p.sets != nil {
		return err
	}
	return errors.New("a payout pattern needs a triangle of paid losses; add one, with the word paid in its caption")
}

func (p *study) fromFactors(in *compute.Inputs) error {
	selections, err := development.Select(in)
	if err != nil {
		return err
	}
	p.selections = selections
	for _, set := range p.sets {
		for i, selected := range selections.Of(set) {
			s := p.segments[set][i]
			s.developed = selected
			s.indicated = SharesFromFactors(selected.Development.Pattern.CDF)
		}
	}
	return nil
}

func (p *study) fromUltimates(in *compute.Inputs) {
	side, settings := p.book.Side(in, ultimatesTable), p.book.Settings(in)
	var matches development.Matches
	for _, set := range p.sets {
		for _, s := range p.segments[set] {
			s.periods = settings.Get(periodsAveraged, s.Series).Int()
			s.ultimates = make([]compute.Entry, len(s.Triangle.Origins))
			for _, r := range side.For(s.Segment) {
				if i := matches.Origin(s.Triangle, r); i >= 0 {
					s.ultimates[i] = r.Get(ultimateColumn)
				}
			}
			if in.Err() == nil {
				s.indicate(in, side.Tables[0])
			}
		}
	}
	matches.Refuse(in)
}

// indicate takes the shares from the ultimates, which every origin must have.
func (s *line) indicate(in *compute.Inputs, table *compute.Rows) {
	amounts := make([]float64, len(s.full.Origins))
	for i, o := range s.full.Origins {
		if !s.ultimates[i].Given {
			name := strings.TrimSuffix(o.String()+" of "+s.Segment.Name, " of ")
			in.Refuse(table.Faultf("the origin %s has no ultimate; add a row for it", name))
			return
		}
		amounts[i] = s.ultimates[i].Number
	}
	s.indicated = SharesFromUltimates(s.full, amounts, s.periods)
	if k := slices.IndexFunc(s.indicated, math.IsNaN); k >= 0 && !s.Segment.Study.Segmented() {
		in.Refuse(reader.Faultf(s.ageCell(k), "no origin has cells both at age %s and at the age before, "+
			"so that year has no share; fill in the missing cells", s.Scale.Text(s.full.Ages[k])))
	}
}

// ageCell is the header of a column, or in long form the table's first cell.
func (s *line) ageCell(k int) reader.Address {
	for _, c := range s.Table.Columns {
		if age, ok := reader.ParseAge(c.Header); ok && age == s.Scale.Written(s.full.Ages[k]) {
			return c.Header.At
		}
	}
	return s.Table.At
}

// complete applies the selections and spreads the tail. A segment that gives no pattern stops no other.
func (p *study) complete(in *compute.Inputs) error {
	side, settings := p.book.Side(in, selectionTable), p.book.Settings(in)
	if err := in.Err(); err != nil {
		return err
	}
	some := false
	for _, set := range p.sets {
		for _, s := range p.segments[set] {
			s.stated = slices.Clone(s.indicated)
			s.selections = map[int]*development.Row{}
			for _, r := range side.For(s.Segment) {
				year := r.Get(selectedYear).Int()
				s.stated = append(s.stated, make([]float64, max(0, year-len(s.stated)))...)
				s.stated[year-1] = r.Get(selectedShare).Number
				s.selections[year] = r
			}
			s.tailShare = settings.Get(tailShare, s.Series)
			s.rate = settings.Get(discountRate, s.Series)
			s.tailYears = settings.GetIf(!s.tailShare.Given, tailYears, s.Series)
			if !yearApart(s.Series) || len(s.stated) == 0 {
				continue
			}
			var err error
			s.Pattern, err = Complete(s.stated, numeric.FirstKnown(s.tailShare.Number, 0), s.tailYears.Int())
			if typed := s.tailShare.Or(s.tailYears); errors.Is(err, errLongPayout) && typed.Given &&
				!set.Study.Segmented() {
				in.Refuse(typed.Faultf("%v; raise Tail share, or lower Tail years", err))
			}
			some = some || err == nil
		}
	}
	if err := in.Err(); err != nil || some {
		return err
	}
	return errors.New("the paid losses give no payout pattern, since a factor to ultimate is 0 or the pattern would " +
		"run past 200 years; select other factors, or a shorter tail")
}
