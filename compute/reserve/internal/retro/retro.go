// Package retro is what the two methods for retrospectively rated policies share of their declarations and exhibits.
package retro

import (
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// Source is the paper that both methods follow.
const Source = `Sholom Feldblum, discussion of Perkins and Teng's ` +
	`"Estimating the Premium Asset on Retrospectively Rated Policies", PCAS LXXXV, 1998.`

// MonthsSetting declares a length of time that may differ by segment.
func MonthsSetting(label string, least float64, usual, help string) *development.Setting {
	return development.BySegment(&compute.Field{
		Label:   label,
		Type:    compute.Count,
		Unit:    "months",
		Range:   compute.AtLeast(least).AtMost(1200),
		Default: usual,
		Help:    help,
	})
}

// Tables declares the triangles as a retrospective method describes them, and the settings by segment.
// Where the method can do without them, the template's ages are those of the adjustments.
func Tables(caption, help string, needed bool) []*compute.TableSpec {
	triangles := *development.TriangleTable
	triangles.Caption = caption
	triangles.Help = help
	triangles.Needed = needed
	if !needed {
		triangles.Blank = [][]string{{"Origin", "18", "30", "42", "54"}}
	}
	return append([]*compute.TableSpec{&triangles}, development.DataTables()[1:]...)
}

// NewExhibits starts the analysis of a set, which may have no triangle.
func NewExhibits(run *compute.Run, set *development.Set) development.Exhibits {
	var x development.Exhibits
	if t := set.Series[0].Triangle; t == nil {
		x = development.Exhibits{Analysis: run.Analysis(), Set: set, Amount: compute.Amount}
	} else {
		x = development.NewExhibits(run, set)
		if t.Origins[0].Index {
			x.Valuation = ""
		}
	}
	x.Subject = set.Study.Subject("")
	return x
}

// PeriodKey is the key column of a table by policy period. A year is a number, and any other name is text.
func PeriodKey[T any](name func(T) string) exhibit.Column[T] {
	return exhibit.Year("origin", "Origin", func(row T) compute.Value {
		if year, err := strconv.Atoi(name(row)); err == nil && strconv.Itoa(year) == name(row) {
			return compute.Int(year)
		}
		return compute.Str(name(row))
	}).Key()
}
