package development

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

var (
	coverageColumn = &compute.Field{Label: "Coverage", Unlisted: true}

	// rateExperience is a rate filing's table, read as premium. No method lists it, so it claims nothing.
	rateExperience = &compute.TableSpec{
		Caption:  "Rate experience",
		Many:     true,
		Required: PremiumTable.Required,
		Optional: append(slices.Clone(PremiumTable.Optional), coverageColumn),
		Others:   PremiumTable.Others,
	}
)

// premiumSpec gives the table that holds the premium. Once the ratemaking methods have claimed Rate experience, it
// still serves triangles that have no Premium table, unless it is plainly of another book.
func (b *Book) premiumSpec(in *compute.Inputs) *compute.TableSpec {
	if in.Has(PremiumTable) {
		return PremiumTable
	}
	tables := in.Peek(rateExperience)
	if len(tables) == 1 && PremiumTable.Accept(tables[0]) &&
		input.ColumnOf(tables[0], OriginColumn) >= 0 && b.hasSegmentsOf(tables[0]) && b.hasLossesOf(tables[0]) {
		return rateExperience
	}
	return PremiumTable
}

func (b *Book) isSegmented() bool { return len(b.names.List) != 1 || b.names.List[0] != "" }

// segmentIn gives the segment or coverage that a row of Rate experience names, or "".
func segmentIn(t *reader.Table, row int) string {
	for _, f := range []*compute.Field{SegmentColumn, coverageColumn} {
		if col := input.ColumnOf(t, f); col >= 0 {
			return t.Cell(row, col).String()
		}
	}
	return ""
}

func (b *Book) hasSegmentsOf(t *reader.Table) bool {
	for row := range t.Len() {
		name := segmentIn(t, row)
		loneCoverage := !b.isSegmented() && input.ColumnOf(t, SegmentColumn) < 0 && name == segmentIn(t, 0)
		if name != "" && b.names.Index(name) < 0 && !loneCoverage {
			return false
		}
	}
	return true
}

// hasLossesOf reports whether the table's losses, if it has any, are within 1% of the latest in some measure.
func (b *Book) hasLossesOf(t *reader.Table) bool {
	losses, origins := t.Column("Losses"), input.ColumnOf(t, OriginColumn)
	if losses < 0 {
		return true
	}
	return slices.ContainsFunc(b.all, func(set *Set) bool {
		var typed, latest float64
		for _, series := range set.Series {
			for row := range t.Len() {
				name := segmentIn(t, row)
				if name != "" && b.isSegmented() && reader.Key(name) != reader.Key(series.Segment.Name) {
					continue
				}
				i, c := FindOrigin(series.Triangle, t.Cell(row, origins)), t.Cell(row, losses)
				if i >= 0 && c.Kind == reader.Number {
					typed += c.Number
					latest += series.Triangle.Latest(i).Amount
				}
			}
		}
		return math.Abs(typed-latest) <= 0.01*math.Abs(latest)
	})
}
