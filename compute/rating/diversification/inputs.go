package diversification

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Past this, summing every pair would take many minutes.
const mostExact = 50_000

// study is a book's inputs, and then its relativities.
type study struct {
	listing
	known *compute.Rows
	Spread

	curve        geo.Curve
	kappa, alpha compute.Value
	unit         string
	selections   *compute.Rows
	fits         [2]curveFit // by form

	separate          bool
	lineCorrelations  *mat.SymDense // nil where they are all 1
	companyMix        []float64     // by line; nil for the list's
	perilCorrelations *mat.SymDense
	perilShares       []float64 // nil unless rows are split

	bookInputs
	bookResults
}

type curveFit struct {
	geo.Curve
	sse float64
	err error
}

// bookInputs are the parameters for the margins.
type bookInputs struct {
	baseCV, basePremium, z                                       float64
	critical                                                     compute.Value
	rating, surcharge, discount, targetRatio                     compute.Entry
	companyPremium, average, bookRatio, companyCV, companyMargin compute.Entry
	estimate                                                     float64 // NaN with no policy count
	lineCritical, lineAverage                                    compute.Entry
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		listing: listing{rows: in.Table(exposureList), numbers: map[string]int32{}},
		known:   in.Table(knownPolicies),
	}
	if s.rows == nil && s.known == nil {
		in.Missing("there is no exposure list; add a table with Policy, Latitude, Longitude and Premium, or a table " +
			"Known policies")
	}
	s.readBook(in)
	if s.rows != nil && in.Err() == nil {
		s.readList(in)
	} else if in.Err() == nil && (in.Has(correlationSelections) || in.Given(kappaField) || in.Given(alphaField)) {
		s.readCurve(in)
		in.Note("The curve of correlation by distance changes no relativity, since every CV ratio is given.")
	}
	if in.Err() == nil {
		s.readKnown(in)
	}
	s.numbers = nil
	return s.run, in.Err()
}

func (s *study) readBook(in *compute.Inputs) {
	cv := in.Get(baseCVField)
	s.baseCV, s.basePremium = cv.Number, in.Get(basePremiumField).Number
	if !cv.Given {
		in.Warn("Base CV is left at 0.3, which is the paper's judgment. Type one that suits the book.")
	}
	s.critical = in.Get(criticalField).Value()
	if s.critical.IsNull() {
		s.critical = compute.Num(dist.NormalQuantile((1 + in.Get(confidenceField).Number) / 2)).
			Is("normsinv((1 + param.confidence) / 2)")
	} else if in.Given(confidenceField) {
		in.Warn("Confidence is not used, since Critical value is given.")
	}
	s.z = s.critical.Float()
	s.rating = in.Get(ratingField)
	s.surcharge = in.Get(surchargeField)
	s.discount = in.Get(discountField)
	if ways := input.Given(s.rating, s.surcharge, s.discount); len(ways) > 1 {
		in.Refuse(ways[1].Faultf(
			"only one of Rating critical value, Maximum surcharge and Target discount may be given; remove the others"))
	}
	if s.discount.Given {
		s.targetRatio = in.Get(targetRatioField)
	}
	s.companyPremium = in.Get(companyPremiumField)
	s.average = in.Get(averageRatioField)
	s.bookRatio = in.Get(bookRatioField)
	s.companyCV = in.Get(companyCVField)
	s.companyMargin = in.Get(companyMarginField)
	if s.bookRatio.Given && s.companyCV.Given && s.average.Given {
		in.Warn("Average CV ratio is not used: it follows from Company CV and Book diversification ratio.")
	}
	if s.companyMargin.Given && s.bookRatio.Or(s.companyCV).Given {
		in.Warn("Company risk margin is not used: it follows from Company CV or Book diversification ratio.")
	}
	s.estimate = math.NaN()
	if n, m := in.Get(policyCountField), in.Get(itemsField); n.Given && m.Given {
		s.estimate = EstimatedBookRatio(n.Number, m.Number, in.Get(withinField).Number, in.Get(betweenField).Number)
	} else if n.Or(m).Given {
		in.Refuse(n.Or(m).Faultf("Policy count and Items per policy go together; type both, or neither"))
	}
	s.separate = in.Get(formField).Word == "separate"
	if s.separate {
		s.lineCritical = in.Get(lineCriticalField)
		s.lineAverage = in.Get(lineAverageField)
	}
}

// isComputed reports whether the book diversification ratio must come from the list.
func (s *study) isComputed() bool {
	return len(input.Given(s.bookRatio, s.companyCV, s.companyMargin)) == 0 && math.IsNaN(s.estimate)
}

func (s *study) readKnown(in *compute.Inputs) {
	if s.known != nil && s.isComputed() {
		in.Refuse(
			s.known.Faultf("known policies have no locations from which to work out the book's diversification; " +
				"add a Book diversification ratio, Company CV or Company risk margin, or Policy count with Items per " +
				"policy"))
	}
	for row := range s.known.Len() {
		name, before := s.known.Get(row, policyField), len(s.policies)
		s.policyNumber(name.Text())
		if len(s.policies) == before {
			in.Refuse(name.Faultf("the policy %s is already listed; rename or remove this row", name.Text()))
			continue
		}
		p := &s.policies[before]
		p.known = &knownRow{premium: s.known.Get(row, knownPremiumField), cvRatio: s.known.Get(row, cvRatioField)}
		p.premium, p.cvRatio = p.known.premium.Number, p.known.cvRatio.Number
	}
	if s.known != nil && !slices.ContainsFunc(s.policies, func(p policy) bool { return p.premium > 0 }) {
		in.Refuse(s.known.Faultf("no policy has a premium above 0; fill in Premium"))
	}
}

func (s *study) readList(in *compute.Inputs) {
	s.readCurve(in)
	lines := in.Table(lineMatrix)
	perils := in.Table(perilCurves)
	byPeril := in.Table(perilMatrix)
	exact := in.Get(exactUpToField).Int()
	s.ExactUpTo = min(exact, mostExact)
	s.Tolerance = in.Get(toleranceField).Number
	if in.Err() != nil {
		return
	}
	for row := range perils.Len() {
		if name := perils.Get(row, perilField); s.perils.number(name) != row {
			in.Refuse(name.Faultf("the peril %s is listed twice; keep one of the rows", name.Text()))
			return
		}
	}
	s.perils.settled = perils.Len()
	hasPerils := s.isFilled(perilField)
	s.read(in, lines != nil && s.isFilled(lineField), hasPerils && (perils != nil || byPeril != nil))
	if exact > mostExact && len(s.items) > mostExact {
		in.Note("Exact up to is held to 50,000 exposures.")
	}
	s.readLines(in, lines)
	if perils != nil && !hasPerils {
		s.readShares(in, perils)
	}
	if perils != nil && len(s.perils.List) > perils.Len() {
		in.Warn("The table Perils lacks %s, for which the sheet's own curve is used.",
			compute.Some(s.perils.List[perils.Len():]))
	}
	s.perilCorrelations = readLabelCorrelations(in, byPeril, s.perils, "peril")
	if in.Err() == nil {
		s.makeField(perils)
	}
}

func (s *study) readLines(in *compute.Inputs, matrix *compute.Rows) {
	if s.separate && s.lines.List == nil {
		in.Warn("The separate form needs a Line column and the table Line correlations. " +
			"Without them, lines make no difference.")
	}
	if s.separate && s.lines.List != nil && in.Has(premiumByLine) {
		mix := in.Table(premiumByLine)
		s.lines.settled = len(s.lines.List)
		s.companyMix = make([]float64, len(s.lines.List)+mix.Len())
		for row := range mix.Len() {
			s.companyMix[s.lines.number(mix.Get(row, lineField))] += mix.Get(row, knownPremiumField).Number
		}
		s.companyMix = s.companyMix[:len(s.lines.List)]
		if slices.Max(s.companyMix) == 0 {
			in.Refuse(mix.Faultf("no line has a premium above 0; fill in Premium, or remove the table"))
		}
	}
	s.lineCorrelations = readLabelCorrelations(in, matrix, s.lines, "line")
}

func (s *study) readShares(in *compute.Inputs, perils *compute.Rows) {
	sum := 0.0
	var last compute.Entry
	for row := range perils.Len() {
		last = perils.Get(row, shareField)
		if !last.Given {
			in.Refuse(last.Faultf("the list has no Peril column, so each peril needs a Share; type one"))
			return
		}
		s.perilShares = append(s.perilShares, last.Number)
		sum += last.Number
	}
	if math.Abs(sum-1) > 1e-6 {
		in.Refuse(last.Faultf("the shares add to %s; make them add to 100%%", compute.Percent.Digits(4).Prose(sum)))
	}
}
