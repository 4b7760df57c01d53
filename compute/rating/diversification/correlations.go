package diversification

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/dependence"
)

func (s *study) readCurve(in *compute.Inputs) {
	s.curve = geo.Curve{Kappa: 1.99, Alpha: 0.31}
	if in.Get(modelField).Word == "power" {
		s.curve = geo.Curve{Form: geo.Power, Kappa: 0.16, Alpha: 0.30}
	}
	kappa := in.Get(kappaField)
	alpha := in.Get(alphaField)
	perMile := 1.0
	s.unit = in.Get(unitField).Word
	if s.unit == "km" {
		perMile = geo.KilometersPerMile
	}
	s.Radius = geo.RadiusInMiles * perMile
	if alpha.Given {
		s.curve.Alpha = alpha.Number
	}
	s.curve = s.curve.InUnits(perMile)
	s.selections = in.Table(correlationSelections)
	switch {
	case in.Err() != nil:
	case s.selections.Len() == 1:
		in.Refuse(s.selections.Faultf("a curve needs at least two selections; add one, or remove the table"))
	case s.selections != nil:
		for form := range s.fits {
			f := &s.fits[form]
			f.Curve, f.sse, f.err = geo.Fit(geo.Form(form), s.selections.Numbers(distanceField),
				s.selections.Numbers(correlationField))
		}
		if fit := s.fits[s.curve.Form]; fit.err == nil {
			s.curve = fit.Curve
		} else if !kappa.Given || !alpha.Given {
			in.Refuse(s.selections.Faultf("%v; make them fall with distance, or type Kappa and Alpha", fit.err))
		}
	case !kappa.Given || !alpha.Given:
		in.Warn("The curve of correlation by distance rests on the paper's defaults, which are judgment. " +
			"Type Kappa and Alpha, or add a table Correlation selections.")
	}
	settle := func(typed compute.Entry, f *compute.Field, x *float64) compute.Value {
		if typed.Given {
			*x = typed.Number
			return typed.Value()
		}
		in.Assume(f, compute.Num(*x))
		return compute.Num(*x)
	}
	s.kappa = settle(kappa, kappaField, &s.curve.Kappa)
	s.alpha = settle(alpha, alphaField, &s.curve.Alpha)
}

// readLabelCorrelations reads the matrix of lines or of perils, in the order of the labels. It gives nil if
// there is none.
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
	entered.Fill(in, compute.Entry{}, nil)
	if in.Err() != nil {
		return nil
	}
	repaired, err := dependence.Repair(in.Warn, what+" correlations", entered.Linear("linear"))
	if err != nil {
		in.Refuse(rows.Faultf("%v; check the correlations", err))
	}
	return repaired.Matrix
}

// makeField gives each pair of a line and a peril a class: the line's number times the count of perils, plus
// the peril's.
func (s *study) makeField(perils *compute.Rows) {
	curves := slices.Repeat([]geo.Curve{s.curve}, max(len(s.perils.List), 1))
	for row := range perils.Len() {
		if e := perils.Get(row, kappaField); e.Given {
			curves[row].Kappa = e.Number
		}
		if e := perils.Get(row, alphaField); e.Given {
			curves[row].Alpha = e.Number
		}
	}
	n, lines := len(curves), s.lineCorrelations
	s.Curves = curves
	if s.separate {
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
