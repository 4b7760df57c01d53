// Package field declares the inputs that several credibility methods mean alike, and the papers that they cite.
package field

import (
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/reader"
)

// The papers.
const (
	ShiftingPaper = `Howard C. Mahler, "Credibility with Shifting Risk Parameters, Risk Heterogeneity, ` +
		`and Parameter Uncertainty", 1998`
	GraphicalPaper = `Howard C. Mahler, "A Graphical Illustration of Experience Rating Credibilities", 1998`
	FeldblumPaper  = `Sholom Feldblum, discussion of Joseph Boor's "The Complement of Credibility", 1998`
)

// MostYears bounds the equations, whose work grows as the cube of the years.
const MostYears = 500

// YearRange is that of a number of years.
var YearRange = compute.AtLeast(1).AtMost(MostYears)

// The parameters and columns.
var (
	Lag = &compute.Field{
		Label:   "Lag",
		Type:    compute.Number,
		Range:   compute.Above(0).AtMost(1000),
		Default: "1",
		Help:    "The year predicted less the latest year of data.",
	}
	Size = &compute.Field{
		Label: "Size",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "The volume of a risk in one year.",
	}
	ScenarioName = &compute.Field{Label: "Scenario", Help: "A name for the row."}
	TypeName     = &compute.Field{Label: "Type", Also: []string{"Risk type"}, Help: "The name of a kind of insured."}
	TypeMean     = &compute.Field{Label: "Mean", Type: compute.Number, Help: "The mean of a year's outcome."}
	TypeVariance = &compute.Field{
		Label: "Variance",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The variance of a year's outcome.",
	}
	ClassName = &compute.Field{
		Label: "Class",
		Also:  reader.RoleRisk.Headers(),
		Help:  "The name of the class or territory.",
	}
	StateName = &compute.Field{Label: "State", Help: "The state in which the experience arose."}
	HomeState = &compute.Field{
		Label:     "Home state",
		Otherwise: "that of the first row",
		Help:      "The state being priced.",
	}
	FromReport = &compute.Field{
		Label: "From",
		Type:  compute.Year,
		Range: compute.AtLeast(1).AtMost(1000),
		Help:  "The earlier report: 1 for a year's first valuation.",
	}
	Exponent = &compute.Field{
		Label:    "Exponent",
		Type:     compute.Factor,
		Range:    compute.Above(0),
		Default:  "0.5",
		FromText: fraction,
		Help:     "Of the partial credibility rule.",
	}
)

// fraction reads text such as 2/3, with one digit above and one below.
func fraction(c reader.Cell) (float64, bool) {
	above, below, _ := strings.Cut(c.String(), "/")
	x, errAbove := strconv.Atoi(above)
	y, errBelow := strconv.Atoi(below)
	return float64(x) / float64(y), errAbove == nil && errBelow == nil && x < 10 && y > 0 && y < 10
}

// WithDefault copies a field with another default.
func WithDefault(f *compute.Field, value string) *compute.Field {
	c := *f
	c.Default, c.Otherwise = value, ""
	return &c
}

// List declares an optional table of one column, in which no figure is repeated.
func List(caption string, f *compute.Field, help string) *compute.TableSpec {
	return &compute.TableSpec{Caption: caption, Help: help, Required: []*compute.Field{f}, Key: []*compute.Field{f}}
}

// Listed gives the figures of a List, or the usual ones if the sheet has none.
func Listed(in *compute.Inputs, list *compute.TableSpec, usual ...float64) []compute.Value {
	rows := in.Table(list)
	if rows == nil {
		return compute.Nums(usual...)
	}
	values := make([]compute.Value, rows.Len())
	for row := range values {
		values[row] = rows.Get(row, list.Required[0]).Value()
	}
	return values
}

// Or gives an entry's figure, linked to its cell, or the fallback if it is empty.
func Or(e compute.Entry, fallback float64) compute.Value {
	return compute.Num(numeric.FirstKnown(e.Number, fallback)).From(e.Cell)
}
