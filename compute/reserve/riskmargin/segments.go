package riskmargin

import (
	"errors"
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/reader"
)

// mostSegments bounds the segments that are taken as classes, since every pair is listed.
const mostSegments = 100

// runOnSegments takes each study's segments as the classes, on the first measure that has them.
func (m *inputs) runOnSegments(run *compute.Run, supply *compute.Supply[uncertainty.Reserves]) error {
	given, err := supply.All(run)
	if err != nil {
		return err
	}
	why := errors.New("the triangles have no segments of losses to take as classes; add a table captioned Classes")
	for _, measure := range []development.Measure{development.Paid, development.Losses, development.Incurred} {
		ran := false
		for _, g := range given {
			reserves := g.Value
			if reserves.Set.Measure != measure || !reserves.Set.Study.Segmented() {
				continue
			}
			classes := classesOf(reserves)
			if err := m.checkSegments(classNames(classes)); err != nil {
				why = err
				continue
			}
			x := &exhibits{Analysis: run.Analysis(), inputs: m, classes: classes}
			x.explain(reserves)
			entered, stray := align(m.entered, classNames(classes))
			for _, i := range stray {
				x.Note("The matrix names %s, which is not a segment and is passed over.", m.entered.Labels[i])
			}
			if err := x.write(run, entered); err != nil {
				return err
			}
			ran = true
		}
		if ran {
			return nil
		}
	}
	return why
}

// reservesLink is the name by which formulas reach the analysis that gave the reserves.
const reservesLink = "mack"

func classesOf(reserves uncertainty.Reserves) []class {
	classes := make([]class, len(reserves.Segments))
	for i, r := range reserves.Segments {
		classes[i] = class{
			Class: Class{Distribution: distributionOf(r), Limit: math.Inf(1), Factor: 1},
			name:  reserves.Set.Series[i].Segment.Name,
			mean:  compute.Num(r.Mean).Is(reservesLink + ":" + r.MeanCell),
			sd:    compute.Num(r.StandardError).Is(reservesLink + ":" + r.ErrorCell),
		}
	}
	return classes
}

func distributionOf(r uncertainty.Reserve) dist.Distribution {
	switch {
	case !(r.StandardError > 0) || !numeric.Finite(r.StandardError):
		return dist.Constant{Value: r.Mean}
	case r.Mean > 0:
		return dist.LognormalFromMean(r.Mean, r.StandardError/r.Mean)
	}
	return dist.Normal{Mean: r.Mean, SD: r.StandardError}
}

// checkSegments explains a matrix that is not of these segments, and refuses one with a misspelled label.
func (m *inputs) checkSegments(names []string) error {
	_, stray := align(m.entered, names)
	switch matched := len(m.entered.Labels) - len(stray); {
	case m.matrix != nil && matched == 0:
		return fmt.Errorf("the matrix of correlations (%s) names %s, but the segments are %s; "+
			"label it with the segments, or add a table captioned Classes",
			m.matrix.Table.At, compute.Some(m.entered.Labels), compute.Some(names))
	case len(stray) > 0 && matched < len(names):
		label, fix := m.matrix.Table.Cell(stray[0], 0), "choose from "+compute.Some(names)
		if near := reader.Nearest(label.String(), names); near != "" {
			fix = fmt.Sprintf("did you mean %q?", near)
		}
		return reader.Faultf(label.At, "%q is not a segment of the triangles; %s", label.String(), fix)
	case len(names) > mostSegments:
		return fmt.Errorf("%d segments are too many to take as classes; set Segment by to add them up into at most %d",
			len(names), mostSegments)
	}
	return nil
}

// explain links the analysis to the reserves, and says what is assumed in taking them as classes.
func (x *exhibits) explain(reserves uncertainty.Reserves) {
	x.Link(reservesLink, reserves.Analysis)
	x.Subject = reserves.Analysis.Subject
	x.Valuation = reserves.Analysis.Valuation
	x.source = " The classes are the segments, with the chain ladder reserves and Mack standard errors of " +
		reserves.Set.Noun()
	if x.Valuation != "" {
		x.source += " at " + x.Valuation
	}
	x.source += "."
	x.Note("The central estimate is the chain ladder's, not a selected reserve, and Mack's errors leave out " +
		"the risk of a wrong model. Add a table captioned Classes to set both yourself.")
	if reserves.Set.Measure == development.Incurred {
		x.Warn("The risk margin rests on incurred losses, so its central estimate and provision are IBNR alone. " +
			"Add the case reserves to both.")
	}
	var normal, certain []string
	for _, c := range x.classes {
		if !(c.sd.Float() > 0) {
			certain = append(certain, c.name)
		} else if c.Mean() <= 0 {
			normal = append(normal, c.name)
		}
	}
	exhibit.WarnOf(x.Analysis, normal,
		"The risk margin takes a normal distribution for %s, since a reserve that is not above 0 cannot be lognormal.")
	exhibit.WarnOf(x.Analysis, certain,
		"Mack gives no standard error for %s, so the risk margin takes that reserve as certain.")
}
