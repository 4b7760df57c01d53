package history

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
)

// ClassColumn names a class, here and in Classes.
var ClassColumn = &compute.Field{Label: "Class", Also: []string{"Class of business"}, Help: "The name of the class."}

// What a method declares to call Read, beside the table Observations.
var (
	MeasureParam = &compute.Field{
		Label:   "Correlation measure",
		Default: "spearman",
		Help:    "The measure that gives the linear correlations, where they are estimated from past movements.",
		Choices: []compute.Choice{
			{ID: "spearman", Label: "Spearman"},
			{ID: "kendall", Label: "Kendall"},
			{ID: "pearson", Label: "Pearson"},
		},
	}

	movementColumn = &compute.Field{
		Label:   "Movement",
		Type:    compute.Amount,
		Default: "0",
		Help:    "Such as the change in incurred claims.",
	}
	MovementsTable = &compute.TableSpec{
		Caption:  "Movements",
		Required: []*compute.Field{ClassColumn, movementColumn},
		Others:   "columns that describe a movement, such as its year or region",
		Help:     "Past movements in long form, in place of Observations.",
		Blank:    [][]string{{"Year", "Region", "Class", "Movement"}},
	}

	criterionColumn = &compute.Field{Label: "Criterion", Help: "Any name. The first is the selected one."}
	groupByColumn   = &compute.Field{
		Label:     "Group by",
		Otherwise: "every descriptive column",
		Help:      "Columns of Movements, with commas. Each combination of their values is one observation.",
	}
	splitByColumn = &compute.Field{
		Label: "Split by",
		Help:  "One column. Correlations are measured within each of its values, and averaged.",
	}
	CriteriaTable = &compute.TableSpec{
		Caption:  "Criteria",
		Required: []*compute.Field{criterionColumn},
		Key:      []*compute.Field{criterionColumn},
		Optional: []*compute.Field{groupByColumn, splitByColumn},
		Help:     "The ways to add up Movements.",
	}

	splitSegment = &compute.Field{Label: "Segment", Help: "A value of a Split by column."}
	splitWeight  = &compute.Field{
		Label: "Weight",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Such as premium.",
	}
	SplitWeights = &compute.TableSpec{
		Caption:  "Weights",
		Required: []*compute.Field{splitSegment, splitWeight},
		Key:      []*compute.Field{splitSegment},
		Help:     "Weights of a split's segments, in place of their numbers of observations.",
	}
)

// History is past movements, added up in each of the ways that the user asks for.
type History struct {
	Classes  []string
	Criteria []Criterion
	Measure  CorrelationMeasure
}

// Criterion is one way to add the movements up.
type Criterion struct {
	Name     string
	Split    bool
	Segments []Movements
}

// Read reads Observations or Movements, or gives nil if there are none or they are refused.
func Read(in *compute.Inputs) *History {
	observations, movements := dependence.ReadObservations(in), in.Table(MovementsTable)
	if observations != nil && movements != nil {
		in.Refuse(movements.Faultf("there are both Observations and Movements; keep one of the tables"))
	}
	if observations == nil && movements == nil || in.Err() != nil {
		return nil
	}
	h := &History{Measure: CorrelationMeasure(in.Get(MeasureParam).Choice())}
	if observations != nil {
		h.Classes = observations.Names
		all := Movements{Values: observations.Values, Weight: math.NaN()}
		h.Criteria = []Criterion{{Name: "All", Segments: []Movements{all}}}
		return h
	}
	h.readMovements(in, movements)
	return h
}

// SharedPattern is the warning that goes with every estimate.
const SharedPattern = "A shared development pattern, or growth in volume, makes raw movements look correlated. " +
	"Take both out before relying on these figures."

// By names a criterion within a sentence, where there are several.
func (h *History) By(c Criterion) string {
	if len(h.Criteria) > 1 {
		return " by the criterion " + c.Name
	}
	return ""
}

// Measured gives a criterion's pairs, and warns of those that are missing or rest on little.
func (h *History) Measured(ctx context.Context, a *compute.Analysis, c Criterion) ([]ClassPair, error) {
	pairs, err := MeasureCorrelations(ctx, c.Segments)
	var missing, thin []string
	for _, p := range pairs {
		if name := h.Classes[p.First] + " with " + h.Classes[p.Second]; math.IsNaN(p.Spearman) {
			missing = append(missing, name)
		} else if p.Observations < 20 {
			thin = append(thin, name)
		}
	}
	if missing != nil {
		a.Warn("No correlation can be measured%s for %s, which takes three observations and some spread in both. "+
			"None is assumed.", h.By(c), compute.Some(missing))
	}
	if len(thin) == len(pairs) && len(thin) > 1 {
		thin = []string{"every pair"}
	}
	if thin != nil {
		a.Warn("Under 20 observations stand behind the correlation%s of %s, so it is very unsure.", h.By(c),
			compute.Some(thin))
	}
	return pairs, err
}

// AsEntered gives the selected linear correlations of the pairs that can be measured.
func (h *History) AsEntered(ctx context.Context, a *compute.Analysis) (dependence.Entered, error) {
	entered := dependence.None(h.Classes)
	pairs, err := h.Measured(ctx, a, h.Criteria[0])
	if err != nil {
		return entered, err
	}
	repaired, err := dependence.Repair(a.Warn, "estimated correlations", LinearMatrix(len(h.Classes), pairs, h.Measure))
	for _, p := range pairs {
		if err == nil && !math.IsNaN(p.Spearman) {
			entered.Set(p.First, p.Second, compute.Entry{Number: repaired.Matrix.At(p.First, p.Second)})
		}
	}
	a.Warn("The correlations are estimated from past movements. %s", SharedPattern)
	return entered, err
}
