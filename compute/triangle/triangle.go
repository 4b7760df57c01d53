// Package triangle holds the development triangle that every reserving method
// shares: its origins and ages, the averages of its link ratios, tail curves,
// and the selected pattern.
//
// Time is counted in whole months. An origin starts at 12 × year + month - 1,
// and a cell's valuation is its origin's start plus its age, so the end of 2025
// is 12 × 2026. A figure that is unknown, or does not exist, is NaN.
package triangle

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Origin is an accident, policy or report period.
type Origin struct {
	Start  int  // its first month, as 12 × year + month - 1
	Months int  // its length: 12, 6, 3 or 1
	Index  bool // a bare index number, held as if it were a year
}

// Year gives the origin that is one calendar year.
func Year(year int) Origin { return Origin{Start: 12 * year, Months: 12} }

// String gives 2019, 2019H1, 2019Q3, 2019-07 or the index number.
func (o Origin) String() string {
	year, month := strconv.Itoa(o.Start/12), o.Start%12
	switch o.Months {
	case 6:
		return year + "H" + strconv.Itoa(month/6+1)
	case 3:
		return year + "Q" + strconv.Itoa(month/3+1)
	case 1:
		return fmt.Sprintf("%s-%02d", year, month+1)
	}
	return year
}

// Earned is the share of the period that has passed at an age.
func (o Origin) Earned(age int) float64 {
	return min(1, max(0, float64(age)/float64(o.Months)))
}

// Point is a cumulative amount at an age in months.
type Point struct {
	Age    int
	Amount float64
}

// Triangle is cumulative amounts by origin and age. It need not be square, and
// a row may end anywhere.
type Triangle struct {
	Origins   []Origin    // oldest first, all of one length
	Ages      []int       // of the columns, in months, ascending
	Cells     [][]float64 // by origin, then column; NaN where unknown or still to come
	Valuation int         // of the latest diagonal

	// OffCycle holds each origin's cells that lie between columns, youngest
	// first. They give no link ratios. It is nil where there are none.
	OffCycle [][]Point
}

// Annual makes a triangle of years at ages 12, 24, … from cumulative rows,
// oldest first. NaN marks an unknown cell.
func Annual(firstYear int, rows [][]float64) (*Triangle, error) {
	var obs []Observation
	valuation := 0
	for i, row := range rows {
		origin := Year(firstYear + i)
		for k, v := range row {
			if math.IsInf(v, 0) {
				return nil, fmt.Errorf("origin %v has an infinite amount", origin)
			}
			if !math.IsNaN(v) {
				obs = append(obs, Observation{origin, Point{12 * (k + 1), v}})
				valuation = max(valuation, origin.Start+12*(k+1))
			}
		}
	}
	if len(obs) == 0 {
		return nil, errors.New("the triangle has no figures")
	}
	return Collect(obs).Triangle(Cycle{Valuation: valuation, Step: 12}), nil
}

// Column finds the column of an age, or gives -1.
func (t *Triangle) Column(age int) int {
	if k, ok := slices.BinarySearch(t.Ages, age); ok {
		return k
	}
	return -1
}

// Row finds the row of an origin, or gives -1.
func (t *Triangle) Row(o Origin) int {
	i, ok := slices.BinarySearchFunc(t.Origins, o.Start, func(a Origin, start int) int { return a.Start - start })
	if !ok || t.Origins[i].Months != o.Months {
		return -1
	}
	return i
}

// LastColumn is the last filled column of origin i, or -1 if it has none.
func (t *Triangle) LastColumn(i int) int {
	k := len(t.Ages) - 1
	for k >= 0 && math.IsNaN(t.Cells[i][k]) {
		k--
	}
	return k
}

// Latest is the last filled cell of origin i, on the cycle or off it. An origin
// with no cells has 0 at the age that the valuation implies.
func (t *Triangle) Latest(i int) Point {
	var latest Point
	if k := t.LastColumn(i); k >= 0 {
		latest = Point{t.Ages[k], t.Cells[i][k]}
	}
	if t.OffCycle != nil {
		if n := len(t.OffCycle[i]); n > 0 && t.OffCycle[i][n-1].Age > latest.Age {
			latest = t.OffCycle[i][n-1]
		}
	}
	if latest.Age == 0 {
		latest.Age = t.Valuation - t.Origins[i].Start
	}
	return latest
}

// At is the amount of origin i at a valuation, or NaN.
func (t *Triangle) At(i, valuation int) float64 {
	age := valuation - t.Origins[i].Start
	if k := t.Column(age); k >= 0 && !math.IsNaN(t.Cells[i][k]) {
		return t.Cells[i][k]
	}
	if t.OffCycle != nil {
		for _, p := range t.OffCycle[i] {
			if p.Age == age {
				return p.Amount
			}
		}
	}
	return math.NaN()
}

// Increment is the movement of origin i into column k: the cell itself in the
// first column, and NaN beside an unknown cell.
func (t *Triangle) Increment(i, k int) float64 {
	if k == 0 {
		return t.Cells[i][0]
	}
	return t.Cells[i][k] - t.Cells[i][k-1]
}

// Diagonals lists the valuations at which there are cells, earliest first.
func (t *Triangle) Diagonals() []int {
	var all []int
	for i, o := range t.Origins {
		for k, v := range t.Cells[i] {
			if !math.IsNaN(v) {
				all = append(all, o.Start+t.Ages[k])
			}
		}
		if t.OffCycle != nil {
			for _, p := range t.OffCycle[i] {
				all = append(all, o.Start+p.Age)
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// FullDiagonals gives the triangle as of its last diagonal on the cycle,
// without the origins that began later. With no off-cycle cells that is t itself.
func (t *Triangle) FullDiagonals() *Triangle {
	if t.OffCycle == nil {
		return t
	}
	full := &Triangle{Ages: t.Ages}
	n := 0
	for i, o := range t.Origins {
		if k := t.LastColumn(i); k >= 0 {
			n, full.Valuation = i+1, max(full.Valuation, o.Start+t.Ages[k])
		}
	}
	full.Origins, full.Cells = t.Origins[:n], t.Cells[:n]
	return full
}
