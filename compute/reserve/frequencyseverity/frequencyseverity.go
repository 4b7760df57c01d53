// Package frequencyseverity projects the number of claims and their cost apart, in two ways. The first is
//
//	ultimate = ultimate count × the chain ladder of the average claim
//
// The second spreads the claims not yet closed over the future ages by disposal rates, and pays each at the cost
// of closing a claim at that age, trended to its origin.
package frequencyseverity

import (
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/triangle"
)

// line is one segment's inputs and its two projections.
type line struct {
	*development.Line
	counts    claimcount.Counts
	exposures []development.Exposure

	// The severity is losses over claims; nil if the line lacks them.
	severity       *development.Selected
	losses, claims development.Quantity

	disposal *disposal // nil without paid losses and closed counts
}

// severities are the ratios that may serve, the best first.
var severities = [...][2]development.Quantity{
	{joint.Incurred, joint.Reported},
	{joint.Paid, joint.Closed},
	{joint.Paid, joint.Reported},
	{joint.Incurred, joint.Closed},
}

// severityTriangle gives the first that exists, over the origins and ages of its losses; or nil.
func (l *line) severityTriangle() *triangle.Triangle {
	l.losses = joint.Incurred
	if !l.Has(joint.Incurred) {
		l.losses = joint.Paid
	}
	for _, pair := range severities {
		if !l.Has(pair[:]...) {
			continue
		}
		l.losses, l.claims = pair[0], pair[1]
		t := development.Empty(l.Triangle)
		for s := range joint.Cells(l.Line) {
			t.Cells[s.I][s.K] = joint.Over(s.Of(l.losses), s.Of(l.claims))
		}
		return development.Reshape(t, l.Parts[l.losses].Triangle)
	}
	return nil
}

// hasProduct reports whether an origin has both a severity and a count to multiply.
func (l *line) hasProduct(i int) bool {
	if l.severity == nil || !(l.counts.Ultimates[i] > 0) {
		return false
	}
	row := l.severity.Triangle.Row(l.Triangle.Origins[i])
	return row >= 0 && l.severity.Triangle.LastColumn(row) >= 0
}
