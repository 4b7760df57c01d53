package unallocated

import (
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

func share(label, otherwise, help string) *compute.Field {
	return &compute.Field{
		Label:     label,
		Type:      compute.Percent,
		Range:     compute.AtLeast(0).AtMost(1),
		Otherwise: otherwise,
		Help:      help,
	}
}

func workShare(label, usual, help string) *compute.Field {
	f := share(label, "", help)
	f.Default = usual
	return f
}

func amount(label, otherwise, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Amount, Otherwise: otherwise, Help: help}
}

func notNegative(f *compute.Field) *compute.Field {
	f.Range = compute.AtLeast(0)
	return f
}

var (
	// RatioSetting is one selection for the review and for the paid-to-paid method.
	RatioSetting = development.BySegment(share("ULAE ratio", "", "Unallocated expense as a share of paid loss."))
	// MethodParam names the Kind that the review takes.
	MethodParam = &compute.Field{
		Label:     "ULAE method",
		Choices:   []compute.Choice{{ID: "paid_to_paid"}, {ID: "kittel", Label: "Kittel"}, {ID: "generalized"}},
		Otherwise: "none",
		Help:      "Has the review take its ULAE from this method of ulae-reserve, in place of ULAE ratio applied.",
	}

	ratioParams = [kinds]*compute.Field{
		RatioSetting.Plain,
		share("Kittel ratio", "indicated",
			"The selected ratio of Kittel's method. ULAE ratio is that of paid to paid."),
		share("Generalized ratio", "indicated", "The selected ratio of the generalized method."),
	}
	caseParam     = amount("Case reserve", "the review's", "At the valuation.")
	ibnrParam     = amount("IBNR", "the review's", "At the valuation. With the case reserve it is the unpaid loss.")
	pureParam     = notNegative(amount("Pure IBNR", "IBNR", "The part for claims not yet reported."))
	unclosedParam = amount("Unclosed ultimate", "the unpaid loss",
		"The ultimate cost of the claims not yet closed, unreported ones too.")
	ultimateParam = amount("Ultimate losses", "none",
		"Of all origins. Typing it says that the history runs from the first claim.")
	openingParam = workShare("Opening share", "50%", "Of the work on a claim, in the generalized method.")
	closingParam = workShare("Closing share", "0%", "Of the work on a claim. What is left goes with the payments.")
	yearsParam   = &compute.Field{
		Label:     "ULAE years",
		Type:      compute.Count,
		Range:     compute.AtLeast(1),
		Otherwise: "all",
		Help:      "How many of the latest years with a basis are averaged.",
	}

	yearColumn = &compute.Field{
		Label: "Year",
		Also:  []string{"Calendar year"},
		Type:  compute.Year,
		Help:  "A calendar year.",
	}
	expenseColumn  = notNegative(amount("Paid ULAE", "", "Paid in the year."))
	paidColumn     = amount("Paid losses", "from the triangles", "Paid in the year.")
	incurredColumn = amount("Incurred losses", "from the triangles", "Paid, plus the change in case reserves.")
	reportedColumn = amount("Reported ultimate", "none", "The ultimate cost of the claims first reported in the year.")
	closedColumn   = amount("Closed ultimate", "Paid losses", "The ultimate cost of the claims closed in the year.")
	segmentColumn  = &compute.Field{
		Label: "Segment",
		Also:  development.SegmentColumn.Also,
		Help:  "The rows with no segment are taken, or if there are none the segments are added by year.",
	}

	// HistoryTable declares the expense and the losses by calendar year.
	HistoryTable = &compute.TableSpec{
		Caption:  "ULAE history",
		Required: []*compute.Field{yearColumn, expenseColumn},
		Optional: []*compute.Field{paidColumn, incurredColumn, reportedColumn, closedColumn, segmentColumn},
		Key:      []*compute.Field{segmentColumn, yearColumn},
		Help:     "A row for each calendar year, in any order. Amounts are the year's own, never cumulative.",
	}
)

// Params gives the parameters that a method declares to call Read, but for RatioSetting and MethodParam.
func Params() []*compute.Field {
	return []*compute.Field{
		caseParam, ibnrParam, pureParam, unclosedParam, openingParam, closingParam, yearsParam,
		ratioParams[Kittel], ratioParams[Generalized], ultimateParam,
	}
}

// Unlisted gives copies of parameters that a method accepts, and that another's help covers.
func Unlisted(fields []*compute.Field) []*compute.Field {
	copies := make([]*compute.Field, len(fields))
	for i, f := range fields {
		copies[i] = new(*f)
		copies[i].Unlisted = true
	}
	return copies
}

// Suffices reports whether there is a history, with reserves that are typed or triangles to take them from.
func Suffices(in *compute.Inputs) bool {
	return in.Has(HistoryTable) && (in.Given(caseParam) && in.Given(ibnrParam) || in.Has(development.TriangleTable))
}

// Read gives the study, or nil if there is no history.
func Read(in *compute.Inputs) (*Study, error) {
	rows := in.Table(HistoryTable)
	if rows == nil || in.Err() != nil {
		return nil, in.Err()
	}
	s := &Study{
		Years:    readYears(rows),
		Case:     in.Get(caseParam),
		IBNR:     in.Get(ibnrParam),
		Pure:     in.Get(pureParam),
		Unclosed: in.Get(unclosedParam),
		Ultimate: in.Get(ultimateParam),
		Opening:  in.Get(openingParam),
		Closing:  in.Get(closingParam),
		latest:   in.Get(yearsParam).Int(),
	}
	for kind, f := range ratioParams {
		s.Typed[kind] = in.Get(f)
	}
	if numeric.Exceeds(s.Opening.Number+s.Closing.Number, 1) {
		in.Refuse(s.Closing.Or(s.Opening).Faultf("the opening and closing shares add to over 100%%; lower one of them"))
	}
	if err := s.fillFromTriangles(in); err != nil {
		return nil, err
	}
	if s.Ultimate.Given && in.Err() == nil {
		s.checkUltimate(in)
	}
	return s, in.Err()
}

// readYears takes the rows with no segment, or else adds the segments up. A sum that lacks a part is unknown.
func readYears(rows *compute.Rows) []Year {
	all := exhibit.Indexes(rows.Len())
	whole := slices.DeleteFunc(slices.Clone(all), func(r int) bool { return rows.Get(r, segmentColumn).Given })
	if len(whole) == 0 {
		whole = all
	}
	byYear := map[int][]int{}
	for _, r := range whole {
		year := rows.Get(r, yearColumn).Int()
		byYear[year] = append(byYear[year], r)
	}
	var years []Year
	for _, year := range slices.Sorted(maps.Keys(byYear)) {
		sum := func(f *compute.Field) compute.Value {
			v := rows.Get(byYear[year][0], f).Value()
			for _, r := range byYear[year][1:] {
				v = compute.Num(v.Float() + rows.Get(r, f).Number)
			}
			return v
		}
		years = append(years, Year{
			Year:     year,
			Expense:  sum(expenseColumn),
			Paid:     sum(paidColumn),
			Incurred: sum(incurredColumn),
			Reported: sum(reportedColumn),
			Closed:   sum(closedColumn),
		})
	}
	return years
}

func (s *Study) fillFromTriangles(in *compute.Inputs) error {
	lacking := slices.ContainsFunc(s.Years, func(y Year) bool { return y.Paid.IsNull() || y.Incurred.IsNull() })
	if !lacking || !in.Has(development.TriangleTable) {
		return nil
	}
	book, err := development.Read(in)
	if err != nil {
		return err
	}
	fill := func(v *compute.Value, set *development.Set, year int) {
		if v.IsNull() && set != nil {
			*v = compute.Num(atYearEnd(set, year) - atYearEnd(set, year-1))
			s.FromTriangles = s.FromTriangles || v.IsNumber()
		}
	}
	paid, incurred := book.Losses(book.Principal())
	for i := range s.Years {
		y := &s.Years[i]
		fill(&y.Paid, paid, y.Year)
		fill(&y.Incurred, incurred, y.Year)
	}
	return nil
}

// atYearEnd adds every origin's amount at a December. It is NaN if one is unknown.
func atYearEnd(set *development.Set, year int) float64 {
	valuation, sum := 12*(year+1), 0.0
	for _, s := range set.Series {
		t, last := s.Triangle, len(s.Triangle.Ages)-1
		if valuation > t.Valuation {
			return math.NaN()
		}
		for i, o := range t.Origins {
			switch age := valuation - o.Start; {
			case age <= 0 || t.LastColumn(i) < 0 && t.Latest(i).Amount == 0:
			case age > t.Ages[last]:
				sum += numeric.FirstKnown(t.At(i, valuation), t.Cells[i][last])
			default:
				sum += t.At(i, valuation)
			}
		}
	}
	return sum
}

func (s *Study) checkUltimate(in *compute.Inputs) {
	for i, y := range s.Years {
		if i > 0 && y.Year != s.Years[i-1].Year+1 || math.IsNaN(s.Basis(Generalized, y)) {
			in.Refuse(
				s.Ultimate.Faultf("Ultimate losses needs every year from the first claim, each with its Reported "+
					"ultimate and Paid losses; mend the history up to %d, or remove this row", y.Year))
			return
		}
	}
	if _, done := s.Sums(Generalized, s.Years); numeric.ClearlyAbove(done, s.Ultimate.Number) {
		in.Refuse(s.Ultimate.Faultf("this is below the generalized basis to date, %s; type the ultimate of all origins",
			compute.Amount.Prose(done)))
	}
}
