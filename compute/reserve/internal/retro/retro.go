package retro

import (
	"math"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

// Quotient is a / b, or NaN if b is 0.
func Quotient(a, b float64) float64 { return terse.Pick(b != 0, a/b, math.NaN()) }

// Fitzgibbon is the line premium ratio = Intercept + Slope × loss ratio, both to standard premium.
type Fitzgibbon struct{ Intercept, Slope, RSquared float64 }

// FitFitzgibbon fits the line to mature years by least squares.
func FitFitzgibbon(lossRatios, premiumRatios []float64) (Fitzgibbon, error) {
	fit, err := regress.Line(lossRatios, premiumRatios, nil)
	if err != nil {
		return Fitzgibbon{Intercept: math.NaN(), Slope: math.NaN(), RSquared: math.NaN()}, err
	}
	return Fitzgibbon{Intercept: fit.Coefficients[0], Slope: fit.Coefficients[1], RSquared: fit.RSquared}, nil
}

// RetroExhibits starts the analysis of a set, which may have no triangle.
func RetroExhibits(run *compute.Run, set *development.Set) development.Exhibits {
	x := development.Exhibits{Set: set, Amount: compute.Amount}
	if set.Series[0].Triangle == nil {
		x.Analysis = run.Analysis()
	} else if x = development.NewExhibits(run, set); set.Series[0].Triangle.Origins[0].Index {
		x.Valuation = ""
	}
	x.Subject = set.Study.Subject("")
	return x
}

func SegmentSetting(label string, t compute.Type, r compute.Range, usual, help string) *development.Setting {
	return development.BySegment(&compute.Field{Label: label, Type: t, Range: r, Default: usual, Help: help})
}

func MonthsSetting(label string, least float64, usual, help string) *development.Setting {
	return development.BySegment(&compute.Field{Label: label, Type: compute.Count, Unit: "months", Range: compute.AtLeast(least).AtMost(1200), Default: usual, Help: help})
}

var (
	AnyFigure, NotNegative, ZeroToOne = compute.Range{}, compute.AtLeast(0), compute.AtLeast(0).AtMost(1)
)

const Feldblum = `Sholom Feldblum, discussion of Perkins and Teng's "Estimating the Premium Asset on Retrospectively Rated Policies", PCAS LXXXV, 1998.`

// RetroTables declares the triangles as a retrospective method describes them, and the settings by segment.
func RetroTables(caption, help string, needed bool) []*compute.TableSpec {
	tables, triangles := development.DataTables(), *development.TriangleTable
	triangles.Caption, triangles.Help, triangles.Needed = caption, help, needed
	triangles.Blank = [][]string{terse.Pick(needed, triangles.Blank[0], []string{"Origin", "18", "30", "42", "54"})}
	return append([]*compute.TableSpec{&triangles}, tables[1:]...)
}

// PeriodKey keys a period in results: a year is a number.
func PeriodKey(name string) compute.Value {
	if year, err := strconv.Atoi(name); err == nil && strconv.Itoa(year) == name {
		return compute.Int(year)
	}
	return compute.Str(name)
}
