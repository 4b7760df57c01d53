package credibility

import (
	"math"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

const (
	shiftingPaper  = `Howard C. Mahler, "Credibility with Shifting Risk Parameters, Risk Heterogeneity, and Parameter Uncertainty", 1998`
	graphicalPaper = `Howard C. Mahler, "A Graphical Illustration of Experience Rating Credibilities", 1998`
	feldblumPaper  = `Sholom Feldblum, discussion of Joseph Boor's "The Complement of Credibility", 1998`

	// mostYears bounds the equations, whose work grows as the cube of the years.
	mostYears = 500
)

var (
	unit      = compute.AtLeast(0).AtMost(1)
	yearRange = compute.AtLeast(1).AtMost(mostYears)

	scale = &compute.Field{Label: "Scale", Type: compute.Number, Range: compute.Above(0), Default: "1", Help: "The variance of true means among very large risks."}
	rho   = &compute.Field{Label: "Rho", Type: compute.Factor, Range: unit, Default: "1", Help: "The yearly persistence of the risk's own level."}
	gamma = &compute.Field{Label: "Gamma", Type: compute.Factor, Range: unit, Otherwise: "Rho", Help: "The yearly persistence of the part that comes from unlike subunits."}
	iTerm = &compute.Field{Label: "I", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The variance from unlike subunits at volume 1, over the scale."}
	jTerm = &compute.Field{Label: "J", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The variance of a yearly shock that size does not damp, over the scale."}
	kTerm = &compute.Field{Label: "K", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The process variance at volume 1, over the scale."}
	omega = &compute.Field{Label: "Omega", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The volume below which a risk counts as homogeneous."}

	lag          = &compute.Field{Label: "Lag", Type: compute.Number, Range: compute.Above(0).AtMost(1000), Default: "1", Help: "The year predicted less the latest year of data."}
	size         = &compute.Field{Label: "Size", Type: compute.Amount, Range: compute.Above(0), Help: "The volume of a risk in one year."}
	scenarioName = &compute.Field{Label: "Scenario", Help: "A name for the row."}
	typeName     = &compute.Field{Label: "Type", Also: []string{"Risk type"}, Help: "The name of a kind of insured."}
	className    = &compute.Field{Label: "Class", Also: reader.RoleRisk.Headers(), Help: "The name of the class or territory."}
	stateName    = &compute.Field{Label: "State", Help: "The state in which the experience arose."}
	homeState    = &compute.Field{Label: "Home state", Otherwise: "that of the first row", Help: "The state being priced."}
	fromReport   = &compute.Field{Label: "From", Type: compute.Year, Range: compute.AtLeast(1).AtMost(1000), Help: "The earlier report: 1 for a year's first valuation."}
)

// fraction reads text such as 2/3, with one digit above and one below.
func fraction(c reader.Cell) (float64, bool) {
	above, below, _ := strings.Cut(c.String(), "/")
	x, errAbove := strconv.Atoi(above)
	y, errBelow := strconv.Atoi(below)
	return float64(x) / float64(y), errAbove == nil && errBelow == nil && x < 10 && y > 0 && y < 10
}

// withDefault copies a field with another default.
func withDefault(f *compute.Field, value string) *compute.Field {
	c := *f
	c.Default, c.Otherwise = value, ""
	return &c
}

func sizesTable(help string) *compute.TableSpec {
	return &compute.TableSpec{Caption: "Sizes", Help: help, Required: []*compute.Field{size}, Key: []*compute.Field{size}}
}

// listed gives a column of an optional table, or else the usual figures.
func listed(rows *compute.Rows, f *compute.Field, usual ...float64) []compute.Value {
	if rows == nil {
		return compute.Nums(usual...)
	}
	values := make([]compute.Value, rows.Len())
	for row := range values {
		values[row] = rows.Get(row, f).Value()
	}
	return values
}

// numberOr gives an entry's figure, or the fallback where it has none.
func numberOr(e compute.Entry, fallback float64) float64 {
	if math.IsNaN(e.Number) {
		return fallback
	}
	return e.Number
}

// readHome gives the index of the home state among the states of a panel.
func readHome(in *compute.Inputs, data *paneltable.Data, states *compute.Names) int {
	e := in.Get(homeState)
	if !e.Given {
		if e = data.Table.Get(0, stateName); !e.Given {
			return 0
		}
		in.Assume(homeState, e.Value())
	}
	home := states.Index(e.Text())
	if home < 0 {
		in.Refuse(e.Faultf("the home state %q has no experience; type one of %s as Home state", e.Text(), compute.Some(states.List)))
	}
	return home
}

// warnOfNegativeLosses names the first of a panel's rows whose losses are below 0.
func warnOfNegativeLosses(in *compute.Inputs, data *paneltable.Data, rows []paneltable.Row, losses *compute.Field) {
	count, first := 0, math.MaxInt
	for _, r := range rows {
		if r.Losses < 0 {
			count, first = count+1, min(first, r.Source)
		}
	}
	if count > 0 {
		in.Warn("The experience has negative losses in %s, kept as they are. The first is in %s.", compute.Counted(count, "row", "rows"), data.Table.Get(first, losses).Cell.At)
	}
}
