package rating

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Past this, summing every pair would take many minutes.
const mostExact = 50_000

// spreadStudy is a book's inputs, and then its relativities.
type spreadStudy struct {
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

func prepareDiversification(in *compute.Inputs) (compute.Calculation, error) {
	s := &spreadStudy{listing: listing{rows: in.Table(exposureList), numbers: map[string]int32{}}, known: in.Table(knownPolicies)}
	if s.rows == nil && s.known == nil {
		in.Missing("there is no exposure list; add a table with Policy, Latitude, Longitude and Premium, or a table Known policies")
	}
	s.readBook(in)
	if s.rows != nil && in.Err() == nil {
		s.readList(in)
	} else if in.Err() == nil && (in.Has(correlationSelections) || in.Given(spread.kappa) || in.Given(spread.alpha)) {
		s.readCurve(in)
		in.Note("The curve of correlation by distance changes no relativity, since every CV ratio is given.")
	}
	if in.Err() == nil {
		s.readKnown(in)
	}
	s.numbers = nil
	return s.run, in.Err()
}

func (s *spreadStudy) readBook(in *compute.Inputs) {
	cv := in.Get(spread.baseCV)
	if s.baseCV, s.basePremium = cv.Number, in.Get(spread.basePremium).Number; !cv.Given {
		in.Warn("Base CV is left at 0.3, which is the paper's judgment. Type one that suits the book.")
	}
	if s.critical = in.Get(spread.critical).Value(); s.critical.IsNull() {
		s.critical = compute.Num(dist.NormalQuantile((1 + in.Get(spread.confidence).Number) / 2)).Is("normsinv((1 + param.confidence) / 2)")
	} else if in.Given(spread.confidence) {
		in.Warn("Confidence is not used, since Critical value is given.")
	}
	s.z = s.critical.Float()
	s.rating, s.surcharge, s.discount = in.Get(spread.rating), in.Get(spread.surcharge), in.Get(spread.discount)
	if ways := input.Given(s.rating, s.surcharge, s.discount); len(ways) > 1 {
		in.Refuse(ways[1].Faultf("only one of Rating critical value, Maximum surcharge and Target discount may be given; remove the others"))
	}
	if s.discount.Given {
		s.targetRatio = in.Get(spread.targetRatio)
	}
	s.companyPremium, s.average, s.bookRatio = in.Get(spread.companyPremium), in.Get(spread.averageRatio), in.Get(spread.bookRatio)
	s.companyCV, s.companyMargin = in.Get(spread.companyCV), in.Get(spread.companyMargin)
	if s.bookRatio.Given && s.companyCV.Given && s.average.Given {
		in.Warn("Average CV ratio is not used: it follows from Company CV and Book diversification ratio.")
	}
	if s.companyMargin.Given && s.bookRatio.Or(s.companyCV).Given {
		in.Warn("Company risk margin is not used: it follows from Company CV or Book diversification ratio.")
	}
	s.estimate = math.NaN()
	if n, m := in.Get(spread.policyCount), in.Get(spread.items); n.Given && m.Given {
		s.estimate = EstimatedBookRatio(n.Number, m.Number, in.Get(spread.within).Number, in.Get(spread.between).Number)
	} else if n.Or(m).Given {
		in.Refuse(n.Or(m).Faultf("Policy count and Items per policy go together; type both, or neither"))
	}
	if s.separate = in.Get(spread.form).Word == "separate"; s.separate {
		s.lineCritical, s.lineAverage = in.Get(spread.lineCritical), in.Get(spread.lineAverage)
	}
}

// isComputed reports whether the book diversification ratio must come from the list.
func (s *spreadStudy) isComputed() bool {
	return len(input.Given(s.bookRatio, s.companyCV, s.companyMargin)) == 0 && math.IsNaN(s.estimate)
}

func (s *spreadStudy) readKnown(in *compute.Inputs) {
	if s.known != nil && s.isComputed() {
		in.Refuse(s.known.Faultf("known policies have no locations from which to work out the book's diversification; " +
			"add a Book diversification ratio, Company CV or Company risk margin, or Policy count with Items per policy"))
	}
	for row := range s.known.Len() {
		name, before := s.known.Get(row, spread.policy), len(s.policies)
		if s.policyNumber(name.Text()); len(s.policies) == before {
			in.Refuse(name.Faultf("the policy %s is already listed; rename or remove this row", name.Text()))
			continue
		}
		s.policies[before].premium, s.policies[before].cvRatio = s.known.Get(row, spread.knownPremium).Number, s.known.Get(row, spread.cvRatio).Number
	}
	if s.known != nil && !slices.ContainsFunc(s.policies, func(p spreadPolicy) bool { return p.premium > 0 }) {
		in.Refuse(s.known.Faultf("no policy has a premium above 0; fill in Premium"))
	}
}

func (s *spreadStudy) readList(in *compute.Inputs) {
	s.readCurve(in)
	lines, perils, byPeril := in.Table(lineMatrix), in.Table(perilCurves), in.Table(perilMatrix)
	exact := in.Get(spread.exactUpTo).Int()
	s.ExactUpTo, s.Tolerance = min(exact, mostExact), in.Get(spread.tolerance).Number
	if in.Err() != nil {
		return
	}
	for row := range perils.Len() {
		if name := perils.Get(row, spread.peril); s.perils.number(name) != row {
			in.Refuse(name.Faultf("the peril %s is listed twice; keep one of the rows", name.Text()))
			return
		}
	}
	s.perils.settled = perils.Len()
	hasPerils := s.isFilled(spread.peril)
	s.read(in, lines != nil && s.isFilled(spread.line), hasPerils && (perils != nil || byPeril != nil))
	if exact > mostExact && len(s.items) > mostExact {
		in.Note("Exact up to is held to 50,000 exposures.")
	}
	s.readLines(in, lines)
	if perils != nil && !hasPerils {
		s.readShares(in, perils)
	}
	if perils != nil && len(s.perils.List) > perils.Len() {
		in.Warn("The table Perils lacks %s, for which the sheet's own curve is used.", compute.Some(s.perils.List[perils.Len():]))
	}
	if s.perilCorrelations = readLabelCorrelations(in, byPeril, s.perils, "peril"); in.Err() == nil {
		s.makeField(perils)
	}
}

func (s *spreadStudy) readCurve(in *compute.Inputs) {
	s.curve = geo.Curve{Kappa: 1.99, Alpha: 0.31}
	if in.Get(spread.model).Word == "power" {
		s.curve = geo.Curve{Form: geo.Power, Kappa: 0.16, Alpha: 0.30}
	}
	kappa, alpha, perMile := in.Get(spread.kappa), in.Get(spread.alpha), 1.0
	if s.unit = in.Get(spread.unit).Word; s.unit == "km" {
		perMile = geo.KilometersPerMile
	}
	if s.Radius = geo.RadiusInMiles * perMile; alpha.Given {
		s.curve.Alpha = alpha.Number
	}
	s.curve = s.curve.InUnits(perMile)
	switch s.selections = in.Table(correlationSelections); {
	case in.Err() != nil:
	case s.selections.Len() == 1:
		in.Refuse(s.selections.Faultf("a curve needs at least two selections; add one, or remove the table"))
	case s.selections != nil:
		for form := range s.fits {
			f := &s.fits[form]
			f.Curve, f.sse, f.err = geo.Fit(geo.Form(form), s.selections.Numbers(spread.distance), s.selections.Numbers(spread.correlation))
		}
		if fit := s.fits[s.curve.Form]; fit.err == nil {
			s.curve = fit.Curve
		} else if !kappa.Given || !alpha.Given {
			in.Refuse(s.selections.Faultf("%v; make them fall with distance, or type Kappa and Alpha", fit.err))
		}
	case !kappa.Given || !alpha.Given:
		in.Warn("The curve of correlation by distance rests on the paper's defaults, which are judgment. Type Kappa and Alpha, or add a table Correlation selections.")
	}
	settle := func(typed compute.Entry, f *compute.Field, x *float64) compute.Value {
		if typed.Given {
			*x = typed.Number
			return typed.Value()
		}
		in.Assume(f, compute.Num(*x))
		return compute.Num(*x)
	}
	s.kappa, s.alpha = settle(kappa, spread.kappa, &s.curve.Kappa), settle(alpha, spread.alpha, &s.curve.Alpha)
}

func (s *spreadStudy) readLines(in *compute.Inputs, matrix *compute.Rows) {
	if s.separate && s.lines.List == nil {
		in.Warn("The separate form needs a Line column and the table Line correlations. Without them, lines make no difference.")
	}
	if s.separate && s.lines.List != nil && in.Has(premiumByLine) {
		mix := in.Table(premiumByLine)
		s.lines.settled = len(s.lines.List)
		s.companyMix = make([]float64, len(s.lines.List)+mix.Len())
		for row := range mix.Len() {
			s.companyMix[s.lines.number(mix.Get(row, spread.line))] += mix.Get(row, spread.knownPremium).Number
		}
		if s.companyMix = s.companyMix[:len(s.lines.List)]; slices.Max(s.companyMix) == 0 {
			in.Refuse(mix.Faultf("no line has a premium above 0; fill in Premium, or remove the table"))
		}
	}
	s.lineCorrelations = readLabelCorrelations(in, matrix, s.lines, "line")
}

func (s *spreadStudy) readShares(in *compute.Inputs, perils *compute.Rows) {
	sum := 0.0
	var last compute.Entry
	for row := range perils.Len() {
		if last = perils.Get(row, spread.share); !last.Given {
			in.Refuse(last.Faultf("the list has no Peril column, so each peril needs a Share; type one"))
			return
		}
		s.perilShares, sum = append(s.perilShares, last.Number), sum+last.Number
	}
	if math.Abs(sum-1) > 1e-6 {
		in.Refuse(last.Faultf("the shares add to %s; make them add to 100%%", compute.Percent.Digits(4).Prose(sum)))
	}
}

// readLabelCorrelations reads the matrix of lines or of perils, in the order of the labels. It gives nil if there is none.
func readLabelCorrelations(in *compute.Inputs, rows *compute.Rows, of labels, what string) *mat.SymDense {
	if rows == nil || in.Err() != nil {
		return nil
	}
	if of.List == nil {
		in.Warn("The %s correlations are not used, since the list names no %[1]s.", what)
		return nil
	}
	var listed compute.Names
	for row := range rows.Len() {
		listed.Add(rows.Table.Cell(row, 0).String())
	}
	for _, c := range rows.Table.Columns[1:] {
		if listed.Index(c.Name) < 0 {
			listed.Add(c.Name)
		}
	}
	for _, e := range of.entries[:min(len(of.entries), len(listed.List)+50)] {
		listed.Find(in, e.Cell, "in the matrix of "+what+" correlations")
	}
	if in.Err() != nil {
		return nil
	}
	entered := dependence.Read(in, rows, of.List, "a "+what+" of the list")
	if entered.Fill(in, compute.Entry{}, nil); in.Err() != nil {
		return nil
	}
	repaired, err := dependence.Repair(in.Warn, what+" correlations", entered.Linear("linear"))
	if err != nil {
		in.Refuse(rows.Faultf("%v; check the correlations", err))
	}
	return repaired.Matrix
}

// makeField gives each pair of a line and a peril a class: the line's number times the count of perils, plus the peril's.
func (s *spreadStudy) makeField(perils *compute.Rows) {
	curves := slices.Repeat([]geo.Curve{s.curve}, max(len(s.perils.List), 1))
	for row := range perils.Len() {
		if e := perils.Get(row, spread.kappa); e.Given {
			curves[row].Kappa = e.Number
		}
		if e := perils.Get(row, spread.alpha); e.Given {
			curves[row].Alpha = e.Number
		}
	}
	n, lines := len(curves), s.lineCorrelations
	if s.Curves = curves; s.separate {
		lines = nil
	} else if lines != nil {
		s.Curves = slices.Repeat(curves, len(s.lines.List))
	}
	s.Factor = func(a, b int) float64 {
		factor := 1.0
		if lines != nil {
			factor = lines.At(a/n, b/n)
		}
		if s.perilCorrelations != nil {
			factor *= s.perilCorrelations.At(a%n, b%n)
		}
		return factor
	}
}
