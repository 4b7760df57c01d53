package limits

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/sample"
)

var (
	truncationPoint = &compute.Field{Label: "Truncation point", Type: compute.Amount, Range: compute.Above(0), Otherwise: "the largest round number with enough accidents above it",
		Help: "The data are used up to it, and the curve beyond."}
	tailCurve = &compute.Field{Label: "Curve", Type: compute.Distribution, Otherwise: "a fitted mixture of a Pareto and an exponential",
		Help: "The distribution of the amounts above the truncation point. It is rescaled to mean 1."}
	accidentFactor = &compute.Field{Label: "Accident factor", Type: compute.Factor, Range: compute.Above(0), Default: "1",
		Help: "Limits are divided by it where claims cannot be grouped into accidents; 1.1 is customary."}
	alaeRatio  = &compute.Field{Label: "ALAE ratio", Type: compute.Percent, Range: compute.AtLeast(0), Help: "Allocated expense as a share of loss, for factors that include it."}
	factorLoad = &compute.Field{Label: "Risk load", Type: compute.Percent, Range: compute.AtLeast(0), Default: "0", Help: "Added to each excess loss factor."}

	hazardGroup    = &compute.Field{Label: "Group", Also: []string{"Hazard group"}, Help: "The hazard group."}
	primaryLosses  = &compute.Field{Label: "Primary losses", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "With claims: small losses that are not listed, already adjusted."}
	meanExcess     = &compute.Field{Label: "Mean excess", Type: compute.Amount, Range: compute.Above(0), Help: "With a summary: the mean amount by which accidents pass the truncation point."}
	accidentsAbove = &compute.Field{Label: "Accidents above", Type: compute.Number, Range: compute.AtLeast(0), Help: "With a summary: how many do."}
	totalLoss      = &compute.Field{Label: "Total loss", Also: []string{"Total losses"}, Type: compute.Amount, Range: compute.Above(0), Help: "With a summary: the group's weight in the total."}
	observedRatio  = &compute.Field{Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1)}
	entryRatio     = &compute.Field{Label: "Entry ratio", Type: compute.Number, Range: compute.AtLeast(0), Help: "An amount above the truncation point, over the mean one."}

	observedTable = &compute.TableSpec{Caption: "Observed excess ratios", Help: "A summary in place of claims. It needs Truncation point, Curve and Groups.",
		Required: []*compute.Field{limit}, Key: []*compute.Field{limit}, Others: "one of excess ratios for each group, headed by its name",
		Blank: [][]string{{"Limit", "Group 1", "Group 2"}}}
	groupsTable = &compute.TableSpec{Caption: "Groups", Help: "What else is known of each group.",
		Required: []*compute.Field{hazardGroup}, Optional: []*compute.Field{primaryLosses, meanExcess, accidentsAbove, totalLoss}, Key: []*compute.Field{hazardGroup}}
	excessLimitsTable = limitList("The accident limits to report. Without it they are round numbers, or the summary's own.", false)
	entryRatiosTable  = &compute.TableSpec{Caption: "Entry ratios", Help: "Where to tabulate the curve.", Required: []*compute.Field{entryRatio}, Key: []*compute.Field{entryRatio}}
)

// ExcessRatiosMethod declares excess-ratios.
var ExcessRatiosMethod = &compute.Method{
	ID:       "excess-ratios",
	Title:    "Excess ratios",
	Question: "What share of losses lies above each accident limit, trusting the data where they are thick and a fitted curve where they thin out?",
	Source:   `Howard C. Mahler, "Workers Compensation Excess Ratios: An Alternative Method of Estimation", 1998.`,
	Params:   []*compute.Field{truncationPoint, tailCurve, accidentFactor, permissibleLossRatio, alaeRatio, factorLoad},
	Tables:   []*compute.TableSpec{accidentClaimsTable, adjustmentsTable, groupsTable, observedTable, excessLimitsTable, entryRatiosTable},
	Unasked:  "on a claim list",
	Applies:  func(in *compute.Inputs) bool { return in.Has(accidentClaimsTable) },
	Prepare:  prepareExcessRatios,
}

type excessStudy struct {
	groups      []*excessGroup
	pooled      *sample.Sample // all accidents; nil for a summary
	limits      []compute.Value
	entryRatios []float64

	truncation, curve, factor, lossRatio, alae, load compute.Entry
}

// excessGroup is one hazard group. From a summary it has no samples.
type excessGroup struct {
	name              string
	accidents, claims *sample.Sample
	total, above      compute.Value
	meanExcess        compute.Value
	observed          func(limit float64) float64
	typed             map[float64]compute.Value // a summary's ratios by limit
}

func prepareExcessRatios(in *compute.Inputs) (compute.Calculation, error) {
	s := &excessStudy{truncation: in.Get(truncationPoint), curve: in.Get(tailCurve), factor: in.Get(accidentFactor), lossRatio: in.Get(permissibleLossRatio)}
	if s.lossRatio.Given {
		s.alae, s.load = in.Get(alaeRatio), in.Get(factorLoad)
	}
	input.NonNegative(in, s.curve)
	if d := s.curve.Dist; d != nil && (math.IsInf(dist.Mean(d), 1) || dist.Mean(d) <= 0) {
		in.Refuse(s.curve.Faultf("the curve has no finite mean above 0; type one that has, such as a Pareto with a shape above 1"))
	}
	s.limits, s.entryRatios = readLimits(in.Table(excessLimitsTable)), slices.Sorted(slices.Values(in.Table(entryRatiosTable).Numbers(entryRatio)))
	switch {
	case in.Has(accidentClaimsTable):
		return s.run, s.readClaims(in)
	case in.Has(observedTable):
		s.readSummary(in)
	default:
		in.Missing("excess-ratios needs a table Claims with the column Loss, or a table Observed excess ratios; add one")
	}
	return s.run, nil
}

func (s *excessStudy) readSummary(in *compute.Inputs) {
	table, groups := in.Table(observedTable), in.Table(groupsTable)
	if !s.truncation.Given || !s.curve.Given || groups == nil {
		in.Missing("a summary of excess ratios needs the parameters Truncation point and Curve, and a table Groups with Mean excess; add what is missing")
	}
	if len(table.Others()) == 0 {
		in.Refuse(table.Faultf("the table has no ratios; add a column for each group"))
	}
	if in.Err() != nil {
		return
	}
	var names compute.Names
	for row := range groups.Len() {
		names.Add(groups.Get(row, hazardGroup).Text())
	}
	limits := append([]float64{0}, slices.Sorted(slices.Values(table.Numbers(limit)))...)
	if last := limits[len(limits)-1]; s.truncation.Number > last {
		in.Refuse(s.truncation.Faultf("the truncation point lies beyond the summary's last limit, %s; lower it", compute.Amount.Prose(last)))
	}
	for _, col := range table.Others() {
		column := table.Bind(col, observedRatio)
		g := &excessGroup{name: column.Label, typed: map[float64]compute.Value{}}
		if slices.ContainsFunc(s.groups, func(other *excessGroup) bool { return other.name == g.name }) {
			continue // refused by Bind
		}
		g.readObserved(in, table, column, limits)
		if row := names.Find(in, table.Table.Columns[col].Header, "a group in Groups"); row >= 0 {
			e := groups.Get(row, meanExcess)
			if !e.Given {
				in.Refuse(e.Faultf("Mean excess has no value; type the mean amount by which the group's accidents pass the truncation point"))
			}
			g.meanExcess, g.above, g.total = e.Value(), groups.Get(row, accidentsAbove).Value(), groups.Get(row, totalLoss).Value()
		}
		s.groups = append(s.groups, g)
	}
	if len(s.limits) == 0 {
		s.limits = readLimits(table)
	}
}

// readObserved interpolates a summary's ratios linearly, from 1 at a limit of 0.
func (g *excessGroup) readObserved(in *compute.Inputs, table *compute.Rows, column *compute.Field, limits []float64) {
	entries := make([]compute.Entry, len(limits))
	for row := range table.Len() {
		entries[slices.Index(limits, table.Get(row, limit).Number)] = table.Get(row, column)
	}
	ratios := []float64{1}
	for i, e := range entries[1:] {
		if e.Number > ratios[i] {
			in.Refuse(e.Faultf("the excess ratio %s is above that of the limit below; it cannot rise with the limit, so mend one of them", e.Text()))
		}
		ratios, g.typed[limits[i+1]] = append(ratios, e.Number), e.Value()
	}
	var line interp.PiecewiseLinear
	_ = line.Fit(limits, ratios) // the limits rise strictly, and it has no other error
	g.observed = func(l float64) float64 {
		if l > limits[len(limits)-1] {
			return math.NaN()
		}
		return line.Predict(l)
	}
}
