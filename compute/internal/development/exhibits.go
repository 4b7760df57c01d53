package development

import (
	"cmp"
	"math"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Exhibits is an analysis of one set. Its tables gain a segment column and a
// roll-up where the study has segments.
type Exhibits struct {
	*compute.Analysis
	Set *Set
	// Amount is the type of its amounts: whole, unless the triangles are of small figures.
	Amount compute.Type
}

// NewExhibits starts the analysis of a set.
func NewExhibits(run *compute.Run, set *Set) Exhibits {
	x := Exhibits{Analysis: run.Analysis(), Set: set, Amount: compute.Amount}
	x.Subject = set.Subject()
	x.Valuation = set.Date(set.Valuation())
	if set.Measure == Counts {
		x.Units = "Claim counts"
	}
	size, origins := 0.0, 0
	for _, s := range set.Series {
		for i := range s.Triangle.Origins {
			size += math.Abs(s.Triangle.Latest(i).Amount)
			origins++
		}
	}
	if size >= 200*float64(origins) {
		x.Amount = compute.Amount.Digits(0)
	}
	return x
}

func (x Exhibits) fit(t compute.Type) compute.Type {
	if t == compute.Amount {
		return x.Amount
	}
	return t
}

// Key is the key under which a method gives a product that rests on the set.
func (s *Set) Key() compute.Key {
	return compute.Key{Measure: cmp.Or(s.Restated, s.Measure.String()), Basis: s.Study.Name}
}

// OriginKey is the key column of a table by origin.
func OriginKey[T any](origin func(T) triangle.Origin) exhibit.Column[T] {
	return exhibit.Year("origin", "Origin", func(row T) compute.Value { return OriginValue(origin(row)) }).Key()
}

// AgeKey is the key column of a table by age.
func AgeKey[T any, C exhibit.Cell](age func(T) C) exhibit.Column[T] {
	return exhibit.Year("age", "Age", age).Key()
}

// OriginValue is an origin as results key it.
func OriginValue(o triangle.Origin) compute.Value {
	if o.Months == 12 {
		return compute.Int(o.Start / 12)
	}
	return compute.Str(o.String())
}

// AgeValue is an age in months as the triangle writes it.
func (s *Series) AgeValue(months int) compute.Value { return compute.Num(s.Scale.Written(months)) }

// StepKeys keys each column by its age, and labels it as the step that starts there.
func (s *Series) StepKeys() []compute.Value {
	spell := func(age int) string { return Literal(math.Round(100*s.Scale.Written(age)) / 100) }
	ages := s.Triangle.Ages
	keys := make([]compute.Value, len(ages))
	for k, age := range ages {
		to := "Ult"
		if k+1 < len(ages) {
			to = spell(ages[k+1])
		}
		keys[k] = s.AgeValue(age).Labeled(spell(age) + "–" + to)
	}
	return keys
}

// Literal spells a figure in full, as a formula needs it.
func Literal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Feature ranks the segments by the size of a column's total, for a PDF that
// cannot print them all. It gives the index of the largest in Set.Series.
func (x Exhibits) Feature(t *Segmented, column string) int {
	sizes := make([]float64, len(x.Set.Series))
	for i, s := range x.Set.Series {
		sizes[i] = math.Abs(t.Total(s.Segment, column))
	}
	order := exhibit.Largest(len(sizes), len(sizes), exhibit.At(sizes))
	if x.Set.Study.Segmented() {
		for _, i := range order {
			x.Featured = append(x.Featured, x.Set.Series[i].Segment.Name)
		}
	}
	return order[0]
}

// Titled adds a segment's name to a chart's title, where there are segments.
func (x Exhibits) Titled(title string, seg *Segment) string {
	switch {
	case !x.Set.Study.Segmented():
		return title
	case seg == nil:
		return title + ": all segments"
	}
	return title + ": " + seg.Name
}

// Across gives " over n segments" for an opening, or "".
func (x Exhibits) Across() string {
	if !x.Set.Study.Segmented() {
		return ""
	}
	return " over " + compute.Counted(len(x.Set.Series), "segment", "segments")
}
